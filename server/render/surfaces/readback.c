#include "server/render/surfaces/readback.h"

#include "common/clock.h"
#include "common/frames/kernels.h"

#include <assert.h>

enum { STRIP_BYTES = 128 << 10 };

/* A driver may learn of a reset only from the work that it then loses, so that work is done a second time. */
enum { TRIES_AFTER_RESET = 2 };

/* Whether one of the app's contexts is current, and may be given calls. */
static bool can_flush(const struct tglr_worker *worker) {
    return worker->current && !worker->current->in_primitive;
}

/* Says that the current context has nothing left to flush. It is also the place to notice a reset of the device. */
static void leave_context(struct tglr_worker *worker) {
    tglr_driver_check_reset(worker->current, false);
    worker->current = NULL;
}

static bool bind_helper(struct tglr_worker *worker, EGLSurface draw, EGLSurface read) {
    if (can_flush(worker)) {
        tglr_egl_hand_over(worker);
        leave_context(worker);
    }
    return draw && read && tglr_egl_bind(worker, worker->device->helper, draw, read);
}

/* After the helper's work. The app's contexts may outlive a reset, or be newer than it, so the helper looks after
 * itself: it keeps nothing, and is simply replaced. */
static bool must_redo(struct tglr_worker *worker, int *tries) {
    struct tglr_device *device = worker->device;
    if (!tglr_device_own_context_is_lost(device))
        return false;
    EGLContext helper = tglr_device_create_own_context(device);
    if (!helper) {
        tglr_worker_fail(worker, "the server's device was reset, and makes no new context");
        return false;
    }
    tglr_egl_bind(worker, EGL_NO_CONTEXT, EGL_NO_SURFACE, EGL_NO_SURFACE);
    eglDestroyContext(device->display, device->helper);
    device->helper = helper;
    return ++*tries < TRIES_AFTER_RESET;
}

bool tglr_pixels_read(struct tglr_worker *worker, EGLSurface buffer, struct tglr_area area, uint8_t *pixels) {
    GLenum error;
    int tries = 0;
    do {
        if (!bind_helper(worker, buffer, buffer))
            return false;
        tglr_gl.GetError();
        tglr_gl.ReadPixels(area.x, area.y, area.width, area.height, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
        error = tglr_gl.GetError();
    } while (must_redo(worker, &tries));
    if (error)
        tglr_worker_fail(worker, "the driver cannot read a surface (GL error 0x%x)", error);
    return !error;
}

static void blit(struct tglr_worker *worker, struct tglr_area from, struct tglr_area to, GLbitfield mask) {
    tglr_gl.BlitFramebuffer(from.x, from.y, from.x + from.width, from.y + from.height, to.x, to.y, to.x + to.width,
                            to.y + to.height, mask, GL_NEAREST);
    tglr_egl_hand_over(worker);
}

/* Core contexts and ES have no glDrawPixels, so the pixels go into a texture and are blitted from there. */
static void draw_pixels(struct tglr_worker *worker, struct tglr_area area, const uint8_t *pixels) {
    GLuint texture = 0, framebuffer = 0;
    tglr_gl.GenTextures(1, &texture);
    tglr_gl.BindTexture(GL_TEXTURE_2D, texture);
    /* A blit to several samples must have the same rectangle on both sides. */
    const GLint format = worker->device->helper_is_es ? GL_BGRA : GL_RGBA8;
    tglr_gl.TexImage2D(GL_TEXTURE_2D, 0, format, area.x + area.width, area.y + area.height, 0, GL_BGRA,
                       GL_UNSIGNED_BYTE, NULL);
    tglr_gl.TexSubImage2D(GL_TEXTURE_2D, 0, area.x, area.y, area.width, area.height, GL_BGRA, GL_UNSIGNED_BYTE, pixels);
    tglr_gl.GenFramebuffers(1, &framebuffer);
    tglr_gl.BindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    tglr_gl.FramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    blit(worker, area, area, GL_COLOR_BUFFER_BIT);
    tglr_gl.DeleteFramebuffers(1, &framebuffer);
    tglr_gl.DeleteTextures(1, &texture);
}

void tglr_pixels_write(struct tglr_worker *worker, EGLSurface buffer, struct tglr_area area, const uint8_t *pixels) {
    for (int tries = 0; bind_helper(worker, buffer, buffer);) {
        draw_pixels(worker, area, pixels);
        if (!must_redo(worker, &tries))
            break;
    }
}

void tglr_pixels_copy(struct tglr_worker *worker, EGLSurface from, EGLSurface to, struct tglr_area area,
                      GLbitfield mask) {
    for (int tries = 0; bind_helper(worker, to, from);) {
        blit(worker, area, area, mask);
        if (!must_redo(worker, &tries))
            break;
    }
}

void tglr_pixels_clear(struct tglr_worker *worker, EGLSurface buffer) {
    for (int tries = 0; bind_helper(worker, buffer, buffer);) {
        tglr_gl.Clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        tglr_egl_hand_over(worker);
        if (!must_redo(worker, &tries))
            break;
    }
}

EGLSync tglr_pixels_fence(struct tglr_worker *worker) {
    if (!can_flush(worker)) {
        /* Only on the GPU path may the helper have work left, and by then it has waited for all other contexts'. */
        const bool is_busy = worker->handed_over && worker->bound.context == worker->device->helper;
        return is_busy ? tglr_egl_fence(worker) : EGL_NO_SYNC;
    }
    assert(!worker->device->takes_gpu_path); /* Which copies each frame, and so has left the app's context. */
    EGLSync fence = tglr_egl_fence(worker);
    leave_context(worker);
    return fence;
}

/* A strip is compared while it is still in the core's cache. On a GPU, each read would be a wait for the device. */
static uint32_t strip_rows(const struct tglr_device *device, uint32_t width, uint32_t height) {
    const uint32_t cached_rows = (STRIP_BYTES / 4 / TGL_MAX(width, 1) / TGL_TILE + 1) * TGL_TILE;
    return device->takes_gpu_path ? height : TGL_MIN(cached_rows, height);
}

size_t tglr_pixels_strip_size(const struct tglr_device *device, uint32_t width, uint32_t height) {
    return (size_t)width * 4 * strip_rows(device, width, height);
}

static void await_drawing(struct tglr_worker *worker, EGLSync fence) {
    const uint64_t start_ns = tgl_now_ns();
    worker->counters.drawing_since_ns = start_ns;
    eglClientWaitSync(worker->device->display, fence, 0, EGL_FOREVER);
    eglDestroySync(worker->device->display, fence);
    worker->counters.drawing_since_ns = 0;
    worker->counters.frame_ns += tgl_now_ns() - start_ns;
}

static bool bind_reader(struct tglr_device *device, EGLSurface buffer) {
    if (!device->reader)
        device->reader = tglr_device_create_own_context(device);
    return device->reader && eglMakeCurrent(device->display, buffer, buffer, device->reader);
}

static bool read_rows(struct tglr_device *device, EGLSurface buffer, struct tglr_area area, GLenum format,
                      uint8_t *pixels) {
    for (int tries = 0; tries < TRIES_AFTER_RESET; tries++) {
        tglr_gl.ReadPixels(area.x, area.y, area.width, area.height, format, GL_UNSIGNED_BYTE, pixels);
        if (!tglr_device_own_context_is_lost(device))
            return true;
        eglDestroyContext(device->display, device->reader);
        device->reader = EGL_NO_CONTEXT;
        if (!bind_reader(device, buffer))
            break;
    }
    return false;
}

static bool read_strips(struct tglr_device *device, const struct tglr_frame_source *source, uint8_t *pixels,
                        struct tgl_frame_encoder *encoder) {
    const size_t stride = (size_t)source->width * 4;
    const uint32_t most_rows = strip_rows(device, source->width, source->height);
    /* Where a software driver has to add alpha, RGBA takes it half the time of BGRA. */
    const bool is_rgba = !device->takes_gpu_path && source->alpha == TGLR_NO_ALPHA;
    for (uint32_t left = source->height, rows; left; left -= rows) {
        rows = TGL_MIN(left, most_rows);
        const struct tglr_area area = {0, (int)(left - rows), (int)source->width, (int)rows};
        if (!read_rows(device, source->buffer, area, is_rgba ? GL_RGBA : GL_BGRA, pixels))
            return false;
        const struct tgl_picture strip = {pixels + stride * (rows - 1), -(ptrdiff_t)stride, source->width, rows};
        if (is_rgba)
            tgl_kernels()->swap_red_and_blue(pixels, (size_t)source->width * rows);
        tgl_frame_encoder_take(encoder, &strip, source->alpha == TGLR_SPARE_ALPHA);
    }
    return tglr_gl.GetError() == GL_NO_ERROR;
}

/* On the sender's thread. */
static bool read_frame(const struct tglr_frame_source *source, struct tgl_frame_encoder *encoder) {
    const struct tglr_frame_reader *reader = source->reader;
    struct tglr_device *device = reader->worker->device;
    if (source->fence)
        await_drawing(reader->worker, source->fence);
    if (!reader->strip || !bind_reader(device, source->buffer))
        return false;
    const bool is_read = read_strips(device, source, reader->strip, encoder);
    return eglMakeCurrent(device->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT) && is_read;
}

struct tglr_frame_source tglr_pixels_source(struct tglr_frame_reader *reader, EGLSurface buffer, EGLSync drawn,
                                            struct tglr_area area, enum tglr_alpha alpha) {
    return (struct tglr_frame_source){read_frame, reader, buffer, drawn, (uint32_t)area.width, (uint32_t)area.height,
                                      alpha};
}
