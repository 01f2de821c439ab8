#include "server/render/gl/default_framebuffer.h"

#include "server/render/gl/activation.h"
#include "server/render/gl/framebuffer.h"
#include "server/render/gl/list.h"

enum { MAX_LISTED_BUFFERS = 16, ACCUMULATION_BITS = 16 };

void tglr_framebuffer_init(struct tglr_context *context) {
    GLint native = GL_BACK;
    if (!context->driver.is_es)
        tglr_gl.GetIntegerv(GL_DRAW_BUFFER, &native);
    context->framebuffer.native = tglr_buffers_named((GLenum)native) == TGLR_FRONT ? GL_FRONT : GL_BACK;
    context->framebuffer.most_depth =
        TGL_MIN(tglr_driver_integer(&context->driver, GL_MAX_ATTRIB_STACK_DEPTH), TGLR_ATTRIBUTE_STACK);
}

void tglr_framebuffer_attach(struct tglr_context *context, uint32_t draw_surface, uint32_t read_surface) {
    struct tglr_default_framebuffer *framebuffer = &context->framebuffer;
    const struct tglr_surface *draw = tglr_surface_find(&context->session->surfaces, draw_surface);
    framebuffer->draw_surface = draw_surface;
    framebuffer->read_surface = read_surface;
    if (!draw || framebuffer->had_surface)
        return;
    const GLenum first =
        draw->description.double_buffered || draw->description.single_buffer_is_back || context->driver.is_es
            ? GL_BACK
            : GL_FRONT;
    framebuffer->choice = (struct tglr_buffer_choice){.draw = {first}, .read = first};
    framebuffer->had_surface = true;
    if (tglr_context_activate(context)) {
        tglr_gl.Viewport(0, 0, (GLsizei)draw->description.width, (GLsizei)draw->description.height);
        tglr_gl.Scissor(0, 0, (GLsizei)draw->description.width, (GLsizei)draw->description.height);
        /* Drivers differ in what they first call a pbuffer's one buffer. */
        if (draw->description.single_buffer_is_back && !context->driver.is_es &&
            tglr_framebuffer_is_default(context, TGL_BY_TARGET, GL_READ_FRAMEBUFFER)) {
            GLint read = GL_BACK;
            tglr_gl.GetIntegerv(GL_READ_BUFFER, &read);
            framebuffer->choice.read = (GLenum)read;
        }
    }
}

bool tglr_framebuffer_prepare_read(struct tglr_call *call) {
    struct tglr_context *context = call->context;
    struct tglr_surface *read = tglr_surface_find(&call->session->surfaces, context->framebuffer.read_surface);
    if (!read || !read->front || context->driver.in_primitive)
        return true;
    tglr_surface_copy_depth(&call->session->surfaces, read,
                            tglr_buffers_named(context->framebuffer.choice.read) & TGLR_FRONT);
    return tglr_context_activate(context);
}

static void run_prepare_read(struct tglr_call *call, TGL_UNUSED const struct tglr_list_step *step) {
    tglr_framebuffer_prepare_read(call);
}

bool tglr_framebuffer_prepare_copy(struct tglr_call *call) {
    tglr_list_perform(call, (struct tglr_list_step){.run = run_prepare_read});
    return !*call->worker->failure;
}

bool tglr_framebuffer_state(struct tglr_context *context, GLenum pname, GLuint *value) {
    const struct tglr_default_framebuffer *framebuffer = &context->framebuffer;
    const struct tglr_surface *draw = tglr_surface_find(&context->session->surfaces, framebuffer->draw_surface);
    if (!draw || context->driver.is_es)
        return false;
    const struct tglr_buffer_choice *choice = &framebuffer->choice;
    const GLuint output = pname == GL_DRAW_BUFFER ? 0 : pname - GL_DRAW_BUFFER0;
    if (output < MAX_LISTED_BUFFERS) {
        *value = output == choice->outputs[0]   ? choice->draw[0]
                 : output == choice->outputs[1] ? choice->draw[1]
                                                : GL_NONE;
        return true;
    }
    switch (pname) {
    case GL_DOUBLEBUFFER: *value = draw->description.double_buffered; return true;
    case GL_READ_BUFFER: *value = choice->read; return true;
    default:
        *value = draw->description.accumulation ? ACCUMULATION_BITS : 0;
        return pname >= GL_ACCUM_RED_BITS && pname <= GL_ACCUM_ALPHA_BITS;
    }
}

/* Whether the call is about the default framebuffer, in an API that has a front buffer. */
static bool is_virtual(struct tglr_context *context, enum tgl_addressing addressing, GLuint which, GLenum target) {
    return !context->driver.is_es && !context->driver.in_primitive &&
           tglr_framebuffer_is_default(context, addressing, addressing == TGL_BY_TARGET ? target : which);
}

static GLenum native_left(const struct tglr_context *context) {
    return context->framebuffer.native == GL_FRONT ? GL_FRONT_LEFT : GL_BACK_LEFT;
}

/* The driver gets the call with its own name for the buffer, so it raises whatever error is due. */
static void select_one(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLenum buffer,
                       bool reading) {
    struct tglr_context *context = call->context;
    const bool is_ours = is_virtual(context, addressing, which, reading ? GL_READ_FRAMEBUFFER : GL_DRAW_FRAMEBUFFER);
    const GLenum given = is_ours && tglr_buffers_named(buffer) ? context->framebuffer.native : buffer;
    tglr_errors_collect(&context->driver);
    if (addressing == TGL_BY_TARGET)
        (reading ? tglr_gl.ReadBuffer : tglr_gl.DrawBuffer)(given);
    else if (addressing == TGL_BY_NAME)
        (reading ? tglr_gl.NamedFramebufferReadBuffer : tglr_gl.NamedFramebufferDrawBuffer)(which, given);
    else
        (reading ? tglr_gl.FramebufferReadBufferEXT : tglr_gl.FramebufferDrawBufferEXT)(which, given);
    if (!is_ours || tglr_errors_collect(&context->driver))
        return;
    if (reading)
        context->framebuffer.choice.read = buffer;
    else
        context->framebuffer.choice =
            (struct tglr_buffer_choice){.draw = {buffer}, .read = context->framebuffer.choice.read};
    tglr_context_activate(context);
}

static void run_draw_buffer(struct tglr_call *call, const struct tglr_list_step *step) {
    select_one(call, TGL_BY_TARGET, 0, step->argument, false);
}

static void run_read_buffer(struct tglr_call *call, const struct tglr_list_step *step) {
    select_one(call, TGL_BY_TARGET, 0, step->argument, true);
}

void tglr_framebuffer_draw_buffer(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLenum buffer) {
    if (addressing == TGL_BY_TARGET)
        tglr_list_perform(call,
                          (struct tglr_list_step){.run = run_draw_buffer, .argument = buffer, .is_barrier = true});
    else
        select_one(call, addressing, which, buffer, false);
}

void tglr_framebuffer_read_buffer(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLenum buffer) {
    if (addressing == TGL_BY_TARGET)
        tglr_list_perform(call,
                          (struct tglr_list_step){.run = run_read_buffer, .argument = buffer, .is_barrier = true});
    else
        select_one(call, addressing, which, buffer, true);
}

void tglr_framebuffer_draw_buffers(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLsizei count,
                                   const GLenum *buffers) {
    struct tglr_context *context = call->context;
    const bool is_compiled = context->driver.list_mode && addressing == TGL_BY_TARGET;
    /* A list can hold a choice of one buffer as a step. Any other is left to the driver. */
    if (is_compiled && count == 1 && buffers && (*buffers == GL_FRONT_LEFT || *buffers == GL_BACK_LEFT)) {
        tglr_framebuffer_draw_buffer(call, addressing, which, *buffers);
        return;
    }
    const bool is_ours = !is_compiled && count >= 0 && count <= MAX_LISTED_BUFFERS && (buffers || !count) &&
                         is_virtual(context, addressing, which, GL_DRAW_FRAMEBUFFER);
    GLenum given[MAX_LISTED_BUFFERS];
    struct tglr_buffer_choice chosen = {.read = context->framebuffer.choice.read};
    const struct tglr_surface *draw = tglr_surface_find(&call->session->surfaces, context->framebuffer.draw_surface);
    const bool has_two = draw && draw->description.double_buffered;
    /* The second of the two buffers has no place of its own. One that is named twice stays the driver's error, as do
     * both names for a surface's only buffer. */
    for (GLsizei i = 0; is_ours && i < count; i++) {
        given[i] = buffers[i];
        if (buffers[i] != GL_FRONT_LEFT && buffers[i] != GL_BACK_LEFT && buffers[i] != GL_BACK)
            continue;
        const bool is_second = has_two && chosen.draw[0] && chosen.draw[0] != buffers[i];
        chosen.draw[is_second] = buffers[i];
        chosen.outputs[is_second] = (GLuint)i;
        if (buffers[i] != GL_BACK)
            given[i] = is_second ? GL_NONE : native_left(context);
    }
    tglr_errors_collect(&context->driver);
    if (addressing == TGL_BY_TARGET)
        tglr_gl.DrawBuffers(count, is_ours ? given : buffers);
    else
        (addressing == TGL_BY_NAME ? tglr_gl.NamedFramebufferDrawBuffers
                                   : tglr_gl.FramebufferDrawBuffersEXT)(which, count, is_ours ? given : buffers);
    if (!is_ours || tglr_errors_collect(&context->driver))
        return;
    context->framebuffer.choice = chosen;
    tglr_context_activate(context);
}

static void follow_push(struct tglr_call *call, const struct tglr_list_step *step) {
    struct tglr_default_framebuffer *framebuffer = &call->context->framebuffer;
    if (framebuffer->depth >= framebuffer->most_depth || call->driver->in_primitive)
        return;
    framebuffer->stack[framebuffer->depth++] =
        (struct tglr_pushed_attributes){step->argument, framebuffer->choice, call->context->list_base};
}

static void follow_pop(struct tglr_call *call, TGL_UNUSED const struct tglr_list_step *step) {
    struct tglr_default_framebuffer *framebuffer = &call->context->framebuffer;
    if (!framebuffer->depth || call->driver->in_primitive)
        return;
    const GLbitfield mask = framebuffer->stack[--framebuffer->depth].mask;
    const struct tglr_buffer_choice *saved = &framebuffer->stack[framebuffer->depth].choice;
    if (mask & GL_LIST_BIT)
        call->context->list_base = framebuffer->stack[framebuffer->depth].list_base;
    if (!memcmp(saved, &framebuffer->choice, sizeof *saved) ||
        !tglr_framebuffer_is_default(call->context, TGL_BY_TARGET, GL_FRAMEBUFFER))
        return;
    const GLenum read = (mask & GL_PIXEL_MODE_BIT ? saved : &framebuffer->choice)->read;
    if (mask & GL_COLOR_BUFFER_BIT)
        framebuffer->choice = *saved;
    framebuffer->choice.read = read;
    tglr_context_activate(call->context);
}

void tglr_framebuffer_push_attributes(struct tglr_call *call, GLbitfield mask) {
    tglr_gl.PushAttrib(mask);
    call->context->list.attribute_depth++;
    tglr_list_follow(call, (struct tglr_list_step){.run = follow_push, .argument = mask});
}

void tglr_framebuffer_pop_attributes(struct tglr_call *call) {
    struct tglr_list_compiler *compiler = &call->context->list;
    const struct tglr_list_step step = {.run = follow_pop};
    tglr_gl.PopAttrib();
    const bool is_matched = compiler->attribute_depth > 0;
    compiler->attribute_depth -= is_matched;
    if (tglr_list_take_back(call, follow_push)) {
        /* Nothing that the worker keeps has changed since the push, so the list needs neither. */
        if (call->driver->list_mode != GL_COMPILE)
            follow_pop(call, &step);
    } else if (is_matched && !compiler->list.is_cut) {
        tglr_list_follow(call, step);
    } else {
        /* This may restore another choice of buffers, which the rest of the list must find bound. */
        tglr_list_perform(call, step);
    }
}

void tglr_framebuffer_attachment_parameter(struct tglr_call *call, enum tgl_addressing addressing, GLuint which,
                                           GLenum attachment, GLenum pname, GLint *values) {
    if ((attachment == GL_FRONT_LEFT || attachment == GL_BACK_LEFT) &&
        is_virtual(call->context, addressing, which, which))
        attachment = native_left(call->context);
    tglr_framebuffer_ask(addressing, which, attachment, pname, values);
}
