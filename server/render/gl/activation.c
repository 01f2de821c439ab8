#include "server/render/gl/activation.h"

unsigned tglr_buffers_named(GLenum buffer) {
    const bool both = buffer == GL_LEFT || buffer == GL_FRONT_AND_BACK;
    return (both || buffer == GL_FRONT || buffer == GL_FRONT_LEFT ? TGLR_FRONT : 0) |
           (both || buffer == GL_BACK || buffer == GL_BACK_LEFT ? TGLR_BACK : 0);
}

static unsigned drawn_buffers(const struct tglr_default_framebuffer *framebuffer) {
    return tglr_buffers_named(framebuffer->choice.draw[0]) | tglr_buffers_named(framebuffer->choice.draw[1]);
}

static bool bind_surfaces(struct tglr_context *context) {
    struct tglr_session *session = context->session;
    const struct tglr_default_framebuffer *framebuffer = &context->framebuffer;
    struct tglr_surface *draw = tglr_surface_find(&session->surfaces, framebuffer->draw_surface);
    struct tglr_surface *read = tglr_surface_find(&session->surfaces, framebuffer->read_surface);
    session->call.has_untouched_surface = draw && read && (draw->flip.is_untouched || read->flip.is_untouched);
    if (!draw || !read)
        return tglr_egl_bind(&session->worker, context->driver.egl, EGL_NO_SURFACE, EGL_NO_SURFACE);
    const unsigned drawn = drawn_buffers(framebuffer);
    /* With no colour buffer to draw to, it stays with the pbuffer that has the depth and stencil. */
    const bool to_front = drawn ? drawn == TGLR_FRONT : draw->depth_is_in_front;
    /* What was drawn to both goes to the front before the back moves on alone. */
    if (draw->front_follows_back && drawn != (TGLR_FRONT | TGLR_BACK))
        tglr_surface_front(&session->surfaces, draw);
    const bool from_front = tglr_buffers_named(framebuffer->choice.read) & TGLR_FRONT;
    EGLSurface draw_buffer = to_front ? tglr_surface_front(&session->surfaces, draw) : draw->back;
    EGLSurface read_buffer = from_front ? tglr_surface_front(&session->surfaces, read) : read->back;
    tglr_surface_copy_depth(&session->surfaces, draw, to_front);
    draw->depth_is_in_front = to_front && draw->front;
    draw->front_follows_back = drawn == (TGLR_FRONT | TGLR_BACK) && draw->description.double_buffered;
    return !*session->worker.failure && tglr_egl_bind(&session->worker, context->driver.egl, draw_buffer, read_buffer);
}

bool tglr_context_activate(struct tglr_context *context) {
    if (!bind_surfaces(context))
        return false;
    context->session->worker.current = &context->driver;
    return true;
}
