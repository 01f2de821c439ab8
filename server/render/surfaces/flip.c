#include "server/render/surfaces/flip.h"

#include "server/render/session.h"
#include "server/render/surfaces/readback.h"
#include "server/render/surfaces/surface.h"

enum { DEPTH_AND_STENCIL = GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT };

static GLbitfield buffers_of(struct tgl_session *session, const struct tgl_render_surface *surface) {
    const Tgl__Config *config = tgl_surface_config(session, surface);
    return GL_COLOR_BUFFER_BIT | (config->depth_bits ? GL_DEPTH_BUFFER_BIT : 0) |
           (config->stencil_bits ? GL_STENCIL_BUFFER_BIT : 0);
}

bool tgl_flip_is_promising(struct tgl_session *session, const struct tgl_render_surface *surface) {
    return surface->description.double_buffered && !surface->description.texture_format && !surface->front &&
           surface->flip.cleared == buffers_of(session, surface);
}

void tgl_flip_touch(struct tgl_session *session, struct tgl_render_surface *surface) {
    const GLbitfield stale = surface->flip.is_stale ? buffers_of(session, surface) & ~surface->flip.cleared : 0;
    surface->flip.is_untouched = surface->flip.is_stale = false;
    if (stale)
        tgl_surface_copy_last_frame(session, surface, surface->back, stale);
}

void tgl_flip_touch_current(struct tgl_call *call) {
    struct tgl_render_context *context = call->context;
    const uint32_t ids[] = {context->framebuffer.draw_surface, context->framebuffer.read_surface};
    for (size_t i = 0; i < TGL_COUNT(ids); i++) {
        struct tgl_render_surface *surface = tgl_surface_find(call->session, ids[i]);
        if (surface)
            tgl_flip_touch(call->session, surface);
    }
    call->has_untouched_surface = false;
    if (!call->session->current)
        tgl_context_activate(context);
}

static GLint state_or(GLenum pname, GLint value_if_lacking) {
    tgl_gl.GetIntegerv(pname, &value_if_lacking);
    return value_if_lacking;
}

static bool clears_every_pixel(const struct tgl_render_surface *surface) {
    GLint box[4] = {0};
    tgl_gl.GetIntegerv(GL_SCISSOR_BOX, box);
    const bool box_covers = box[0] <= 0 && box[1] <= 0 && (int64_t)box[0] + box[2] >= surface->description.width &&
                            (int64_t)box[1] + box[3] >= surface->description.height;
    return (box_covers || !state_or(GL_SCISSOR_TEST, GL_TRUE)) && !state_or(GL_SCISSOR_TEST_EXCLUSIVE_NV, GL_FALSE) &&
           !state_or(GL_RASTERIZER_DISCARD, GL_FALSE) && state_or(GL_RENDER_MODE, GL_RENDER) == GL_RENDER;
}

static GLbitfield unmasked_buffers(void) {
    GLint channels[4] = {0};
    tgl_gl.GetIntegerv(GL_COLOR_WRITEMASK, channels);
    const bool color = channels[0] && channels[1] && channels[2] && channels[3] && state_or(GL_DRAW_BUFFER0, GL_BACK);
    const bool stencil = (state_or(GL_STENCIL_WRITEMASK, 0) & UINT8_MAX) == UINT8_MAX &&
                         state_or(GL_ACTIVE_STENCIL_FACE_EXT, GL_FRONT) == GL_FRONT;
    return (color ? GL_COLOR_BUFFER_BIT : 0) | (state_or(GL_DEPTH_WRITEMASK, GL_FALSE) ? GL_DEPTH_BUFFER_BIT : 0) |
           (stencil ? GL_STENCIL_BUFFER_BIT : 0);
}

static bool is_whole_clear(struct tgl_render_context *context, const struct tgl_render_surface *surface,
                           GLbitfield mask) {
    if (context->list.mode || context->in_primitive || context->session->renders_conditionally ||
        !tgl_framebuffer_is_default(context, TGL_BY_TARGET, GL_DRAW_FRAMEBUFFER))
        return false;
    const struct tgl_probe probe = tgl_probe_begin(context);
    const bool is_whole = !(mask & ~unmasked_buffers()) && clears_every_pixel(surface);
    tgl_probe_end(context, probe);
    return is_whole;
}

bool tgl_flip_follow_clear(struct tgl_call *call, GLbitfield mask) {
    struct tgl_session *session = call->session;
    if (!call->has_untouched_surface)
        return true;
    struct tgl_render_surface *surface = tgl_surface_find(session, call->context->framebuffer.draw_surface);
    const GLbitfield buffers = buffers_of(session, surface), cleared = mask & buffers;
    /* Drivers keep depth and stencil in one word, and are slow to copy half of it. */
    const bool splits = (cleared & DEPTH_AND_STENCIL) && (buffers & ~cleared & DEPTH_AND_STENCIL);
    if (surface->flip.is_untouched && !splits && !(mask & ~(GL_COLOR_BUFFER_BIT | DEPTH_AND_STENCIL)) &&
        is_whole_clear(call->context, surface, cleared))
        surface->flip.cleared |= cleared;
    else
        tgl_flip_touch_current(call);
    return !*session->failure;
}

/* No query tells whether it is on, and a display list may begin it. */
void tgl_flip_follow_conditional_rendering(struct tgl_call *call) {
    call->session->renders_conditionally = true;
}
