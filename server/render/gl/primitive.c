#include "server/render/gl/primitive.h"

#include "server/render/gl/client_arrays.h"
#include "server/render/gl/list.h"

static bool will_be_accepted(struct tglr_call *call, GLenum mode) {
    struct tglr_context *context = call->context;
    if (call->seen & TGLR_NEUTRAL) {
        context->accepted_modes = 0;
        call->seen &= ~(unsigned)TGLR_NEUTRAL;
    }
    if (mode > GL_PATCHES)
        return false;
    if (!(context->accepted_modes >> mode & 1)) {
        const struct tglr_probe probe = tglr_probe_begin(call->driver);
        /* A strip is valid wherever a loop is. Mesa adds a vertex to close even an empty loop. */
        tglr_gl.Begin(mode == GL_LINE_LOOP ? GL_LINE_STRIP : mode);
        tglr_gl.End();
        context->accepted_modes |= (uint32_t)!tglr_probe_end(call->driver, probe) << mode;
    }
    return context->accepted_modes >> mode & 1;
}

static void follow_begin(struct tglr_call *call, TGL_UNUSED const struct tglr_list_step *step) {
    call->driver->in_primitive = true;
}

static void follow_end(struct tglr_call *call, TGL_UNUSED const struct tglr_list_step *step) {
    call->driver->in_primitive = false;
}

void tglr_primitive_begin(struct tglr_call *call, GLenum mode) {
    struct tglr_driver_context *driver = call->driver;
    tglr_arrays_prepare_elements(call);
    if (!driver->list_mode && !driver->in_primitive)
        driver->in_primitive = !driver->is_core && !driver->is_es && will_be_accepted(call, mode);
    tglr_gl.Begin(mode);
    if (!driver->list_mode || mode > GL_PATCHES)
        return;
    struct tglr_list_compiler *compiler = &call->context->list;
    compiler->list.begins_first |= !compiler->has_primitive_calls;
    compiler->has_primitive_calls = compiler->list.opens_primitive = true;
    tglr_list_take_back(call, follow_begin); /* A second glBegin is an error, and one glEnd closes both. */
    tglr_list_follow(call, (struct tglr_list_step){.run = follow_begin});
}

void tglr_primitive_end(struct tglr_call *call) {
    struct tglr_list_compiler *compiler = &call->context->list;
    tglr_gl.End();
    if (call->driver->list_mode != GL_COMPILE)
        call->driver->in_primitive = false;
    if (TGL_UNLIKELY(compiler->may_have_ended))
        tglr_list_check_end(call);
    if (!call->driver->list_mode)
        return;
    compiler->has_primitive_calls = true;
    compiler->list.opens_primitive = false;
    if (!tglr_list_take_back(call, follow_begin))
        tglr_list_follow(call, (struct tglr_list_step){.run = follow_end});
}

bool tglr_primitive_prepare_for_lists(struct tglr_call *call) {
    /* Once the primitive is open, neither of these can be done. */
    if (call->context->group->lists.opening) {
        tglr_arrays_prepare_elements(call);
        tglr_errors_collect(call->driver);
    }
    return true;
}

void tglr_primitive_check(struct tglr_call *call) {
    if (call->driver->in_primitive)
        tglr_driver_check_primitive(call->driver);
}
