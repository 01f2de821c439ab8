#include "server/render/surfaces/readback.h"

#include "common/clock.h"
#include "common/frames/kernels.h"
#include "server/render/session.h"

enum { STRIP_BYTES = 128 << 10 };

static EGLSync new_fence(const struct tgl_device *device) {
    return device->has_fences ? eglCreateSync(device->display, EGL_SYNC_FENCE, NULL) : EGL_NO_SYNC;
}

/* glFinish would make Mesa's software drivers copy the whole pbuffer, as if to show it. */
static void finish(const struct tgl_device *device) {
    EGLSync fence = new_fence(device);
    if (!fence ||
        eglClientWaitSync(device->display, fence, EGL_SYNC_FLUSH_COMMANDS_BIT, EGL_FOREVER) != EGL_CONDITION_SATISFIED)
        tgl_gl.Finish();
    if (fence)
        eglDestroySync(device->display, fence);
}

static bool can_flush(const struct tgl_session *session) {
    return session->current && !session->current->in_primitive;
}

/* For when it has nothing left to flush. */
static void leave_context(struct tgl_session *session) {
    if (session->current->loses_on_reset && tgl_gl.GetGraphicsResetStatus())
        tgl_session_end(session, "the server's device was reset");
    session->current = NULL;
}

/* Contexts do not see each other's work until it is done. */
static bool bind_helper(struct tgl_session *session, EGLSurface draw, EGLSurface read) {
    if (can_flush(session)) {
        finish(session->device);
        leave_context(session);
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

EGLSync tgl_pixels_fence(struct tgl_session *session) {
    if (!can_flush(session))
        return EGL_NO_SYNC;
    EGLSync fence = new_fence(session->device);
    if (fence)
        eglClientWaitSync(session->device->display, fence, EGL_SYNC_FLUSH_COMMANDS_BIT, 0);
    else
        tgl_gl.Finish();
    leave_context(session);
    return fence;
}

static void await_drawing(struct tgl_session *session, EGLSync fence) {
    const uint64_t start_ns = tgl_now_ns();
    session->counters.drawing_since_ns = start_ns;
    eglClientWaitSync(session->device->display, fence, 0, EGL_FOREVER);
    eglDestroySync(session->device->display, fence);
    session->counters.drawing_since_ns = 0;
    session->counters.frame_ns += tgl_now_ns() - start_ns;
}

static bool read_strips(struct tgl_device *device, const struct tgl_frame_source *source,
                        struct tgl_frame_encoder *encoder) {
    /* A strip is compared while it is still in the core's cache. On a GPU, each read would be a wait for the device. */
    const size_t stride = (size_t)source->width * 4;
    const uint32_t most_rows =
        device->description.software ? (uint32_t)(STRIP_BYTES / stride / TGL_TILE + 1) * TGL_TILE : source->height;
    if (device->strip_size < stride * most_rows) {
        free(device->strip);
        /* Zeroed, since a driver may read less than it is asked to. */
        device->strip = calloc(most_rows, stride);
        device->strip_size = device->strip ? stride * most_rows : 0;
    }
    /* Where a software driver has to add alpha, RGBA takes it half the time of BGRA. */
    const bool is_rgba = device->description.software && source->alpha == TGL_NO_ALPHA;
    for (uint32_t left = source->height, rows; left && device->strip; left -= rows) {
        rows = TGL_MIN(left, most_rows);
        tgl_gl.ReadPixels(0, (GLint)(left - rows), (GLsizei)source->width, (GLsizei)rows, is_rgba ? GL_RGBA : GL_BGRA,
                          GL_UNSIGNED_BYTE, device->strip);
        const struct tgl_picture strip = {device->strip + stride * (rows - 1), -(ptrdiff_t)stride, source->width, rows};
        if (is_rgba)
            tgl_kernels()->make_bgra(device->strip, (size_t)source->width * rows, true, false);
        tgl_frame_encoder_take(encoder, &strip, source->alpha == TGL_SPARE_ALPHA);
    }
    return device->strip && tgl_gl.GetError() == GL_NO_ERROR;
}

static bool read_frame(const struct tgl_frame_source *source, struct tgl_frame_encoder *encoder) {
    struct tgl_session *session = source->reader;
    struct tgl_device *device = session->device;
    if (!device->reader) {
        const Tgl__ContextCreate request = {.es = device->helper_is_es, .major = 3};
        device->reader = tgl_device_create_context(device, &request, EGL_NO_CONTEXT);
    }
    if (source->fence)
        await_drawing(session, source->fence);
    if (!device->reader || !eglMakeCurrent(device->display, source->buffer, source->buffer, device->reader))
        return false;
    const bool is_read = read_strips(device, source, encoder);
    return eglMakeCurrent(device->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT) && is_read;
}

struct tgl_frame_source tgl_pixels_source(struct tgl_session *session, EGLSurface buffer, EGLSync drawn,
                                          struct tgl_area area, enum tgl_alpha alpha) {
    return (struct tgl_frame_source){read_frame, session, buffer, drawn, (uint32_t)area.width, (uint32_t)area.height,
                                     alpha};
}
