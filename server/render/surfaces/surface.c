#include "server/render/surfaces/surface.h"

#include "common/clock.h"
#include "server/render/frames/frame_sender.h"
#include "server/render/session.h"
#include "server/render/surfaces/readback.h"
#include "server/render/surfaces/spare_alpha.h"

struct tgl_render_surface *tgl_surface_find(struct tgl_session *session, uint32_t id) {
    return id ? tgl_id_map_get(&session->surfaces, id) : NULL;
}

const Tgl__Config *tgl_surface_config(struct tgl_session *session, const struct tgl_render_surface *surface) {
    return session->device->description.configs[surface->description.config - 1];
}

static struct tgl_render_surface *find_or_end(struct tgl_session *session, uint32_t id) {
    struct tgl_render_surface *surface = tgl_surface_find(session, id);
    if (!surface)
        tgl_session_end(session, "the client named surface %u, which it has not made", id);
    return surface;
}

static struct tgl_area whole(const struct tgl_render_surface *surface) {
    return (struct tgl_area){0, 0, (int)surface->description.width, (int)surface->description.height};
}

static uint64_t buffer_size(struct tgl_session *session, const struct tgl_render_surface *surface) {
    const Tgl__SurfaceCreate *description = &surface->description;
    const Tgl__Config *config = tgl_surface_config(session, surface);
    const uint64_t sample = (config->red_bits > 10 ? 8 : 4) + (config->depth_bits || config->stencil_bits ? 4 : 0);
    const uint64_t beside = (description->accumulation ? 16 : 0) + (description->shown ? 4 : 0);
    return (uint64_t)description->width * description->height * (sample * TGL_MAX(config->samples, 1) + beside);
}

/* Cleared, so that it shows nothing of what its memory held before. */
static EGLSurface new_buffer(struct tgl_session *session, struct tgl_render_surface *surface) {
    const Tgl__SurfaceCreate *description = &surface->description;
    const uint32_t most = session->device->description.max_surface_size, quota = session->limits.surface_size;
    const uint32_t side = TGL_MAX(description->width, description->height);
    if (side > most || (quota && side > quota)) {
        session->counters.quota_refusals += side <= most;
        tgl_session_end(session, "a surface of %ux%u is over %s of %u", description->width, description->height,
                        side > most ? "the driver's limit" : "the tenant's surface size quota",
                        side > most ? most : quota);
        return EGL_NO_SURFACE;
    }
    if (!tgl_memory_allows(session, 0, buffer_size(session, surface))) {
        tgl_session_end(session, "a surface of %ux%u is over the tenant's memory quota", description->width,
                        description->height);
        return EGL_NO_SURFACE;
    }
    EGLint attributes[16] = {EGL_WIDTH, (EGLint)TGL_MAX(description->width, 1), EGL_HEIGHT,
                             (EGLint)TGL_MAX(description->height, 1)};
    EGLint *next = attributes + 4;
    if (description->srgb)
        next = mempcpy(next, (EGLint[]){EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB}, 2 * sizeof *next);
    if (description->texture_format)
        next = mempcpy(next,
                       (EGLint[]){EGL_TEXTURE_FORMAT, (EGLint)description->texture_format, EGL_TEXTURE_TARGET,
                                  EGL_TEXTURE_2D, EGL_MIPMAP_TEXTURE, description->mipmap_texture},
                       6 * sizeof *next);
    *next = EGL_NONE;
    const uint32_t config = surface->spare_alpha_config ? surface->spare_alpha_config : description->config;
    EGLSurface buffer =
        eglCreatePbufferSurface(session->device->display, session->device->configs[config - 1], attributes);
    if (!buffer) {
        tgl_session_end(session, "the driver cannot make a surface of %ux%u (EGL error 0x%x)", description->width,
                        description->height, (unsigned)eglGetError());
        return EGL_NO_SURFACE;
    }
    surface->counted_size += buffer_size(session, surface);
    session->counters.memory_bytes += buffer_size(session, surface);
    tgl_pixels_clear(session, buffer);
    return buffer;
}

/* The sender's thread is done with the last frame's pbuffer on return. */
static void await_sender(struct tgl_session *session, struct tgl_render_surface *surface) {
    if (!surface->last_frame)
        return;
    tgl_session_pause_work(session);
    tgl_frame_stream_wait(surface->stream);
    tgl_session_resume_work(session);
}

static void free_buffer(struct tgl_session *session, EGLSurface buffer) {
    if (!buffer)
        return;
    if (session->bound.draw == buffer || session->bound.read == buffer)
        tgl_egl_bind(session, EGL_NO_CONTEXT, EGL_NO_SURFACE, EGL_NO_SURFACE);
    eglDestroySurface(session->device->display, buffer);
}

static void free_buffers(struct tgl_session *session, struct tgl_render_surface *surface) {
    await_sender(session, surface);
    free_buffer(session, surface->back);
    free_buffer(session, surface->front);
    free_buffer(session, surface->last_frame);
    free(surface->accumulation);
    session->counters.memory_bytes -= surface->counted_size;
    *surface = (struct tgl_render_surface){.description = surface->description,
                                           .spare_alpha_config = surface->spare_alpha_config,
                                           .stream = surface->stream};
}

void tgl_surface_open(struct tgl_session *session, const Tgl__SurfaceCreate *request) {
    if (!request->surface || tgl_surface_find(session, request->surface) || !request->config ||
        request->config > session->device->description.n_configs) {
        tgl_session_end(session, "the client cannot make surface %u of config %u", request->surface, request->config);
        return;
    }
    if (session->surfaces.count >= TGL_MAX_SURFACES) {
        tgl_session_end(session, "the client has more than %d surfaces", TGL_MAX_SURFACES);
        return;
    }
    struct tgl_render_surface *surface = TGL_NEW(struct tgl_render_surface);
    surface->description = *request;
    surface->spare_alpha_config = tgl_spare_alpha_config(session, request);
    if (request->shown)
        surface->stream = tgl_frame_stream_new(session->frames, request->surface);
    tgl_id_map_put(&session->surfaces, request->surface, surface);
    surface->back = new_buffer(session, surface);
}

void tgl_surface_resize(struct tgl_session *session, const Tgl__SurfaceResize *request) {
    struct tgl_render_surface *surface = find_or_end(session, request->surface);
    if (!surface)
        return;
    free_buffers(session, surface);
    surface->description.width = request->width;
    surface->description.height = request->height;
    surface->back = new_buffer(session, surface);
}

void tgl_surface_close(struct tgl_session *session, uint32_t id) {
    struct tgl_render_surface *surface = find_or_end(session, id);
    if (!surface)
        return;
    free_buffers(session, surface);
    if (surface->stream)
        tgl_frame_stream_free(surface->stream);
    free(tgl_id_map_remove(&session->surfaces, id));
}

void tgl_surface_copy_last_frame(struct tgl_session *session, struct tgl_render_surface *surface, EGLSurface to,
                                 GLbitfield mask) {
    await_sender(session, surface);
    tgl_pixels_copy(session, surface->last_frame, to, whole(surface), mask);
}

EGLSurface tgl_surface_front(struct tgl_session *session, struct tgl_render_surface *surface) {
    tgl_flip_touch(session, surface);
    if (!surface->description.double_buffered)
        return surface->back;
    if (!surface->front && (surface->front = new_buffer(session, surface)) && surface->last_frame)
        tgl_surface_copy_last_frame(session, surface, surface->front, GL_COLOR_BUFFER_BIT);
    if (surface->front && surface->front_follows_back)
        tgl_pixels_copy(session, surface->back, surface->front, whole(surface), GL_COLOR_BUFFER_BIT);
    surface->front_follows_back = false;
    return surface->front;
}

void tgl_surface_use_own_config(struct tgl_session *session, struct tgl_render_surface *surface) {
    if (!surface->spare_alpha_config)
        return;
    await_sender(session, surface);
    surface->spare_alpha_config = 0;
    session->counters.memory_bytes -= surface->counted_size;
    surface->counted_size = 0;
    EGLSurface *buffers[] = {&surface->back, &surface->front, &surface->last_frame};
    for (size_t i = 0; i < TGL_COUNT(buffers); i++) {
        EGLSurface old = *buffers[i];
        if (old && (*buffers[i] = new_buffer(session, surface)))
            tgl_pixels_copy(session, old, *buffers[i], whole(surface),
                            GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        free_buffer(session, old);
    }
}

void tgl_surface_copy_depth(struct tgl_session *session, struct tgl_render_surface *surface, bool to_front) {
    if (surface->front && surface->depth_is_in_front != to_front)
        tgl_pixels_copy(session, to_front ? surface->back : surface->front, to_front ? surface->front : surface->back,
                        whole(surface), GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

void tgl_surface_upload(struct tgl_session *session, const Tgl__SurfaceUpload *request, const uint8_t *rows,
                        size_t size) {
    struct tgl_render_surface *surface = find_or_end(session, request->surface);
    if (!surface || request->width != surface->description.width)
        return;
    if ((uint64_t)request->first_row + request->rows > surface->description.height ||
        size != (uint64_t)request->width * request->rows * 4)
        tgl_session_end(session, "the client sent rows that do not fit surface %u", request->surface);
    else
        tgl_pixels_write(session, tgl_surface_front(session, surface),
                         (struct tgl_area){0, (int)request->first_row, (int)request->width, (int)request->rows}, rows);
}

static void keep_to_frame_rate(struct tgl_session *session) {
    if (!session->limits.frames_per_second)
        return;
    const struct timespec due = tgl_timespec(session->next_frame_ns);
    const uint64_t period = TGL_NS_PER_S / session->limits.frames_per_second;
    session->next_frame_ns = TGL_MAX(session->next_frame_ns + period, tgl_now_ns());
    tgl_session_pause_work(session);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
    tgl_session_resume_work(session);
}

static void send_frame(struct tgl_session *session, struct tgl_render_surface *surface, EGLSurface buffer, bool flips,
                       uint64_t sequence) {
    if (!surface->last_frame && !(surface->last_frame = new_buffer(session, surface)))
        return;
    /* This sets the renderer going before the wait. */
    EGLSync drawn = flips ? tgl_pixels_fence(session) : EGL_NO_SYNC;
    await_sender(session, surface);
    if (flips) {
        surface->back = surface->last_frame;
        surface->last_frame = buffer;
    } else {
        tgl_pixels_copy(session, buffer, surface->last_frame, whole(surface), GL_COLOR_BUFFER_BIT);
    }
    surface->flip = (struct tgl_flip){.is_untouched = true, .is_stale = flips};
    const enum tgl_alpha alpha = surface->spare_alpha_config                        ? TGL_SPARE_ALPHA
                                 : tgl_surface_config(session, surface)->alpha_bits ? TGL_OWN_ALPHA
                                                                                    : TGL_NO_ALPHA;
    /* The sender's thread cannot bind what this one has bound. */
    if (!*session->failure && tgl_egl_bind(session, session->device->helper, surface->back, surface->back))
        tgl_frame_stream_submit(
            surface->stream, tgl_pixels_source(session, surface->last_frame, drawn, whole(surface), alpha), sequence);
}

void tgl_surface_present(struct tgl_session *session, const Tgl__SurfacePresent *request) {
    struct tgl_render_surface *surface = find_or_end(session, request->surface);
    if (!surface)
        return;
    const bool is_swap = request->kind == TGL__SURFACE_PRESENT__KIND__SWAP;
    /* Until there is a front pbuffer, the last frame stands for it. */
    if (is_swap && (surface->front || !surface->stream))
        surface->front_follows_back = true;
    tgl_flip_touch(session, surface);
    EGLSurface shown = !is_swap || surface->front_follows_back ? tgl_surface_front(session, surface) : surface->back;
    if (request->kind == TGL__SURFACE_PRESENT__KIND__COPY_RECTANGLE && shown != surface->back) {
        const struct tgl_area area = {TGL_MAX(TGL_MIN(request->x, UINT16_MAX), -UINT16_MAX),
                                      TGL_MAX(TGL_MIN(request->y, UINT16_MAX), -UINT16_MAX),
                                      (int)TGL_MIN(request->width, INT32_MAX / 2),
                                      (int)TGL_MIN(request->height, INT32_MAX / 2)};
        tgl_pixels_copy(session, surface->back, shown, area, GL_COLOR_BUFFER_BIT);
    }
    if (surface->stream && shown)
        send_frame(session, surface, shown, tgl_flip_is_promising(session, surface), request->sequence);
    session->counters.frames++;
    keep_to_frame_rate(session);
}

void tgl_surface_bind_texture(struct tgl_call *call, GLuint id, GLboolean bind) {
    const struct tgl_render_surface *surface = tgl_surface_find(call->session, id);
    if (surface)
        (bind ? eglBindTexImage : eglReleaseTexImage)(call->session->device->display, surface->back, EGL_BACK_BUFFER);
}
