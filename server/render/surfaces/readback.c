#include "server/render/surfaces/readback.h"

#include "server/render/session.h"

/* glFinish would make Mesa's software drivers copy the whole pbuffer, as if to show it. */
static void finish(const struct tgl_device *device) {
    EGLSync fence = device->has_fences ? eglCreateSync(device->display, EGL_SYNC_FENCE, NULL) : EGL_NO_SYNC;
    if (!fence ||
        eglClientWaitSync(device->display, fence, EGL_SYNC_FLUSH_COMMANDS_BIT, EGL_FOREVER) != EGL_CONDITION_SATISFIED)
        tgl_gl.Finish();
    if (fence)
        eglDestroySync(device->display, fence);
}

/* Contexts do not see each other's work until it is done. */
static bool bind_helper(struct tgl_session *session, EGLSurface draw, EGLSurface read) {
    struct tgl_render_context *context = session->current;
    if (context && !context->in_primitive) {
        finish(session->device);
        if (context->loses_on_reset && tgl_gl.GetGraphicsResetStatus())
            tgl_session_end(session, "the server's device was reset");
        session->current = NULL; /* It has nothing left to flush. */
    }
    return draw && read && tgl_egl_bind(session, session->device->helper, draw, read);
}

bool tgl_pixels_read(struct tgl_session *session, EGLSurface buffer, struct tgl_area area, uint8_t *pixels) {
    if (!bind_helper(session, buffer, buffer))
        return false;
    tgl_gl.GetError();
    tgl_gl.ReadPixels(area.x, area.y, area.width, area.height, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
    const GLenum error = tgl_gl.GetError();
    if (error)
        tgl_session_end(session, "the driver cannot read a surface (GL error 0x%x)", error);
    return !error;
}

static void blit(struct tgl_session *session, struct tgl_area from, struct tgl_area to, GLbitfield mask) {
    tgl_gl.BlitFramebuffer(from.x, from.y, from.x + from.width, from.y + from.height, to.x, to.y, to.x + to.width,
                           to.y + to.height, mask, GL_NEAREST);
    finish(session->device);
}

void tgl_pixels_write(struct tgl_session *session, EGLSurface buffer, struct tgl_area area, const uint8_t *pixels) {
    if (!bind_helper(session, buffer, buffer))
        return;
    GLuint texture = 0, framebuffer = 0;
    tgl_gl.GenTextures(1, &texture);
    tgl_gl.BindTexture(GL_TEXTURE_2D, texture);
    /* A blit to several samples must have the same rectangle on both sides. */
    const GLint format = session->device->helper_is_es ? GL_BGRA : GL_RGBA8;
    tgl_gl.TexImage2D(GL_TEXTURE_2D, 0, format, area.x + area.width, area.y + area.height, 0, GL_BGRA, GL_UNSIGNED_BYTE,
                      NULL);
    tgl_gl.TexSubImage2D(GL_TEXTURE_2D, 0, area.x, area.y, area.width, area.height, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
    tgl_gl.GenFramebuffers(1, &framebuffer);
    tgl_gl.BindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    tgl_gl.FramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    blit(session, area, area, GL_COLOR_BUFFER_BIT);
    tgl_gl.DeleteFramebuffers(1, &framebuffer);
    tgl_gl.DeleteTextures(1, &texture);
}

void tgl_pixels_copy(struct tgl_session *session, EGLSurface from, EGLSurface to, struct tgl_area area,
                     GLbitfield mask) {
    if (bind_helper(session, to, from))
        blit(session, area, area, mask);
}

void tgl_pixels_clear(struct tgl_session *session, EGLSurface buffer) {
    if (!bind_helper(session, buffer, buffer))
        return;
    tgl_gl.Clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    finish(session->device);
}

bool tgl_pixels_hand_over(struct tgl_session *session, EGLSurface from, EGLSurface to, struct tgl_area area) {
    tgl_pixels_copy(session, from, to, area, GL_COLOR_BUFFER_BIT);
    return !*session->failure && tgl_egl_bind(session, session->device->helper, from, from);
}

static bool read_frame(const struct tgl_frame_source *source, uint8_t *pixels) {
    struct tgl_device *device = source->reader;
    if (!device->reader) {
        const Tgl__ContextCreate request = {.es = device->helper_is_es, .major = 3};
        device->reader = tgl_device_create_context(device, &request, EGL_NO_CONTEXT);
    }
    if (!device->reader || !eglMakeCurrent(device->display, source->buffer, source->buffer, device->reader))
        return false;
    tgl_gl.ReadPixels(0, 0, (GLsizei)source->width, (GLsizei)source->height, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
    const bool is_read = tgl_gl.GetError() == GL_NO_ERROR;
    return eglMakeCurrent(device->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT) && is_read;
}

struct tgl_frame_source tgl_pixels_source(struct tgl_session *session, EGLSurface buffer, struct tgl_area area) {
    return (struct tgl_frame_source){read_frame, session->device, buffer, (uint32_t)area.width, (uint32_t)area.height};
}
