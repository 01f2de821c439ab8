#include "server/render/gl/flip.h"

#include "server/render/gl/activation.h"
#include "server/render/gl/framebuffer.h"

enum { DEPTH_AND_STENCIL = GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT };

void tglr_flip_touch_current(struct tglr_call *call) {
    struct tglr_context *context = call->context;
    const uint32_t ids[] = {context->framebuffer.draw_surface, context->framebuffer.read_surface};
    for (size_t i = 0; i < TGL_COUNT(ids); i++) {
        struct tglr_surface *surface = tglr_surface_find(&call->session->surfaces, ids[i]);
        if (surface)
            tglr_surface_touch(&call->session->surfaces, surface);
    }
    call->has_untouched_surface = false;
    if (!call->worker->current)
        tglr_context_activate(context);
}

/* For state that the context may lack. It must be in a probe. */
static GLint state_or(GLenum pname, GLint value_if_lacking) {
    tglr_gl.GetIntegerv(pname, &value_if_lacking);
    return value_if_lacking;
}

static bool clears_every_pixel(const struct tglr_surface *surface) {
    GLint box[4] = {0};
    tglr_gl.GetIntegerv(GL_SCISSOR_BOX, box);
    const bool box_covers = box[0] <= 0 && box[1] <= 0 && (int64_t)box[0] + box[2] >= surface->description.width &&
                            (int64_t)box[1] + box[3] >= surface->description.height;
    return (box_covers || !state_or(GL_SCISSOR_TEST, GL_TRUE)) && !state_or(GL_SCISSOR_TEST_EXCLUSIVE_NV, GL_FALSE) &&
           !state_or(GL_RASTERIZER_DISCARD, GL_FALSE) && state_or(GL_RENDER_MODE, GL_RENDER) == GL_RENDER;
}

/* The buffers in which a clear would write every bit. */
static GLbitfield unmasked_buffers(void) {
    GLint channels[4] = {0};
    tglr_gl.GetIntegerv(GL_COLOR_WRITEMASK, channels);
    const bool color = channels[0] && channels[1] && channels[2] && channels[3] && state_or(GL_DRAW_BUFFER0, GL_BACK);
    const bool stencil = (state_or(GL_STENCIL_WRITEMASK, 0) & UINT8_MAX) == UINT8_MAX &&
                         state_or(GL_ACTIVE_STENCIL_FACE_EXT, GL_FRONT) == GL_FRONT;
    return (color ? GL_COLOR_BUFFER_BIT : 0) | (state_or(GL_DEPTH_WRITEMASK, GL_FALSE) ? GL_DEPTH_BUFFER_BIT : 0) |
           (stencil ? GL_STENCIL_BUFFER_BIT : 0);
}

static bool is_whole_clear(struct tglr_context *context, const struct tglr_surface *surface, GLbitfield mask) {
    if (context->driver.list_mode || context->driver.in_primitive || context->session->renders_conditionally ||
        !tglr_framebuffer_is_default(context, TGL_BY_TARGET, GL_DRAW_FRAMEBUFFER))
        return false;
    const struct tglr_probe probe = tglr_probe_begin(&context->driver);
    const bool is_whole = !(mask & ~unmasked_buffers()) && clears_every_pixel(surface);
    tglr_probe_end(&context->driver, probe);
    return is_whole;
}

bool tglr_flip_follow_clear(struct tglr_call *call, GLbitfield mask) {
    struct tglr_session *session = call->session;
    if (!call->has_untouched_surface)
        return true;
    struct tglr_surface *surface = tglr_surface_find(&session->surfaces, call->context->framebuffer.draw_surface);
    const GLbitfield buffers = tglr_surface_buffers(&session->surfaces, surface), cleared = mask & buffers;
    /* Drivers keep depth and stencil in one word, and are slow to copy half of it. */
    const bool splits = (cleared & DEPTH_AND_STENCIL) && (buffers & ~cleared & DEPTH_AND_STENCIL);
    if (surface->flip.is_untouched && !splits && !(mask & ~(GL_COLOR_BUFFER_BIT | DEPTH_AND_STENCIL)) &&
        is_whole_clear(call->context, surface, cleared))
        surface->flip.cleared |= cleared;
    else
        tglr_flip_touch_current(call);
    return !*session->worker.failure;
}

/* No query tells whether it is on, and a display list may begin it. */
void tglr_flip_follow_conditional_rendering(struct tglr_call *call) {
    call->session->renders_conditionally = true;
}
