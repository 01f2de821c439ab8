#include "server/render/surfaces/surface.h"

#include "common/clock.h"

#include <assert.h>
#include <string.h>

struct tglr_surface *tglr_surface_find(struct tglr_surfaces *surfaces, uint32_t id) {
    return id ? tgl_id_map_get(&surfaces->by_id, id) : NULL;
}

static const Tgl__Config *config_of(struct tglr_surfaces *surfaces, const struct tglr_surface *surface) {
    return surfaces->worker->device->description.configs[surface->description.config - 1];
}

static struct tglr_surface *find_or_end(struct tglr_surfaces *surfaces, uint32_t id) {
    struct tglr_surface *surface = tglr_surface_find(surfaces, id);
    if (!surface)
        tglr_worker_fail(surfaces->worker, "the client named surface %u, which it has not made", id);
    return surface;
}

static struct tglr_area whole(const struct tglr_surface *surface) {
    return (struct tglr_area){0, 0, (int)surface->description.width, (int)surface->description.height};
}

/* An estimate: colour, depth and stencil for each sample. */
static uint64_t pixel_size(const Tgl__Config *config) {
    const uint64_t sample = (config->red_bits > 10 ? 8 : 4) + (config->depth_bits || config->stencil_bits ? 4 : 0);
    return sample * TGL_MAX(config->samples, 1);
}

/* Counts so many more bytes for each pixel, or ends the session. */
static bool charge(struct tglr_surfaces *surfaces, struct tglr_surface *surface, uint64_t bytes_per_pixel) {
    const Tgl__SurfaceCreate *description = &surface->description;
    const uint64_t size = (uint64_t)description->width * description->height * bytes_per_pixel;
    if (!tglr_memory_allows(surfaces->worker, 0, size)) {
        tglr_worker_fail(surfaces->worker, "a surface of %ux%u is over the tenant's memory quota", description->width,
                         description->height);
        return false;
    }
    surface->counted_size += size;
    surfaces->worker->counters.memory_bytes += size;
    return true;
}

static bool is_size_allowed(struct tglr_surfaces *surfaces, const Tgl__SurfaceCreate *description) {
    const uint32_t most = surfaces->worker->device->description.max_surface_size,
                   quota = surfaces->worker->limits.surface_size;
    const uint32_t side = TGL_MAX(description->width, description->height);
    if (side <= most && (!quota || side <= quota))
        return true;
    surfaces->worker->counters.quota_refusals += side <= most;
    tglr_worker_fail(surfaces->worker, "a surface of %ux%u is over %s of %u", description->width, description->height,
                     side > most ? "the driver's limit" : "the tenant's surface size quota",
                     side > most ? most : quota);
    return false;
}

/* Cleared, so that it shows nothing of what its memory held before. */
static EGLSurface new_pbuffer(struct tglr_surfaces *surfaces, const Tgl__SurfaceCreate *description) {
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
    const struct tglr_device *device = surfaces->worker->device;
    EGLSurface buffer = eglCreatePbufferSurface(device->display, device->configs[description->config - 1], attributes);
    if (buffer)
        tglr_pixels_clear(surfaces->worker, buffer);
    else
        tglr_worker_fail(surfaces->worker, "the driver cannot make a surface of %ux%u (EGL error 0x%x)",
                         description->width, description->height, (unsigned)eglGetError());
    return buffer;
}

/* One that the app can draw to. The accumulation buffer and the encoder's copy of the frame are counted with it. */
static EGLSurface new_buffer(struct tglr_surfaces *surfaces, struct tglr_surface *surface) {
    Tgl__SurfaceCreate description = surface->description;
    const uint64_t beside = (description.accumulation ? 16 : 0) + (description.shown ? 4 : 0);
    if (!is_size_allowed(surfaces, &description) ||
        !charge(surfaces, surface, pixel_size(config_of(surfaces, surface)) + beside))
        return EGL_NO_SURFACE;
    if (surface->spare_alpha_config)
        description.config = surface->spare_alpha_config;
    return new_pbuffer(surfaces, &description);
}

/* The config with the same colour buffer and the least beside it. */
static const Tgl__Config *leanest_config(const Tgl__Device *device, const Tgl__Config *like) {
    const Tgl__Config *best = like;
    for (size_t i = 0; i < device->n_configs; i++) {
        const Tgl__Config *config = device->configs[i];
        if (config->red_bits == like->red_bits && config->green_bits == like->green_bits &&
            config->blue_bits == like->blue_bits && config->alpha_bits == like->alpha_bits &&
            config->floating_point == like->floating_point && config->srgb_capable == like->srgb_capable &&
            !config->samples && pixel_size(config) < pixel_size(best))
            best = config;
    }
    return best;
}

/* Makes what frames pass through on their way to the sender. False if the session has ended. */
static bool make_frame_buffers(struct tglr_surfaces *surfaces, struct tglr_surface *surface) {
    const struct tglr_device *device = surfaces->worker->device;
    Tgl__SurfaceCreate description = surface->description;
    if (device->takes_gpu_path) {
        const Tgl__Config *config = leanest_config(&device->description, config_of(surfaces, surface));
        description.config = config->id;
        description.texture_format = 0;
        /* The strip is a whole frame too. */
        if (charge(surfaces, surface, 2 * pixel_size(config) + 4) &&
            (surface->older_frame = new_pbuffer(surfaces, &description)))
            surface->last_frame = new_pbuffer(surfaces, &description);
    } else {
        surface->last_frame = new_buffer(surfaces, surface);
    }
    if (!surface->last_frame)
        return false;
    /* Zeroed, since a driver may read less than it is asked to. */
    surface->reader = (struct tglr_frame_reader){
        surfaces->worker, calloc(tglr_pixels_strip_size(device, description.width, description.height) + 1, 1)};
    return true;
}

/* Returns when the sender's thread has read all but so many of the latest frames, and is done with their pbuffers. */
static void await_sender_but(struct tglr_surfaces *surfaces, struct tglr_surface *surface, unsigned unread) {
    if (!surface->last_frame)
        return;
    tglr_worker_pause(surfaces->worker);
    tglr_frame_stream_wait(surface->stream, unread);
    tglr_worker_resume(surfaces->worker);
}

static void await_sender(struct tglr_surfaces *surfaces, struct tglr_surface *surface) {
    await_sender_but(surfaces, surface, 0);
}

static void free_buffer(struct tglr_surfaces *surfaces, EGLSurface buffer) {
    if (!buffer)
        return;
    if (surfaces->worker->bound.draw == buffer || surfaces->worker->bound.read == buffer)
        tglr_egl_bind(surfaces->worker, EGL_NO_CONTEXT, EGL_NO_SURFACE, EGL_NO_SURFACE);
    eglDestroySurface(surfaces->worker->device->display, buffer);
}

static void free_buffers(struct tglr_surfaces *surfaces, struct tglr_surface *surface) {
    await_sender(surfaces, surface);
    free_buffer(surfaces, surface->back);
    free_buffer(surfaces, surface->front);
    free_buffer(surfaces, surface->last_frame);
    free_buffer(surfaces, surface->older_frame);
    free(surface->reader.strip);
    free(surface->accumulation);
    surfaces->worker->counters.memory_bytes -= surface->counted_size;
    *surface = (struct tglr_surface){.description = surface->description,
                                     .spare_alpha_config = surface->spare_alpha_config,
                                     .stream = surface->stream};
}

static bool adds_alpha(const Tgl__Config *config, const Tgl__Config *to) {
    return config->alpha_bits == 8 && !to->alpha_bits && config->red_bits == 8 && to->red_bits == 8 &&
           config->depth_bits == to->depth_bits && config->stencil_bits == to->stencil_bits && !config->samples &&
           !to->samples && config->srgb_capable == to->srgb_capable && config->renderable_type == to->renderable_type;
}

/* The id of a config to use instead of the surface's own, or 0; see gl/spare_alpha.h. */
static uint32_t spare_alpha_config(struct tglr_surfaces *surfaces, const Tgl__SurfaceCreate *description) {
    const Tgl__Device *device = &surfaces->worker->device->description;
    if (surfaces->worker->device->takes_gpu_path || surfaces->could_see_spare_alpha || !description->shown ||
        description->texture_format)
        return 0;
    for (size_t i = 0; i < device->n_configs; i++)
        if (adds_alpha(device->configs[i], device->configs[description->config - 1]))
            return device->configs[i]->id;
    return 0;
}

void tglr_surface_open(struct tglr_surfaces *surfaces, const Tgl__SurfaceCreate *request) {
    if (!request->surface || tglr_surface_find(surfaces, request->surface) || !request->config ||
        request->config > surfaces->worker->device->description.n_configs) {
        tglr_worker_fail(surfaces->worker, "the client cannot make surface %u of config %u", request->surface,
                         request->config);
        return;
    }
    if (surfaces->by_id.count >= TGLR_MAX_SURFACES) {
        tglr_worker_fail(surfaces->worker, "the client has more than %d surfaces", TGLR_MAX_SURFACES);
        return;
    }
    struct tglr_surface *surface = TGL_NEW(struct tglr_surface);
    surface->description = *request;
    surface->spare_alpha_config = spare_alpha_config(surfaces, request);
    if (request->shown)
        surface->stream = tglr_frame_stream_new(surfaces->frames, request->surface);
    tgl_id_map_put(&surfaces->by_id, request->surface, surface);
    surface->back = new_buffer(surfaces, surface);
}

void tglr_surface_resize(struct tglr_surfaces *surfaces, const Tgl__SurfaceResize *request) {
    struct tglr_surface *surface = find_or_end(surfaces, request->surface);
    if (!surface)
        return;
    free_buffers(surfaces, surface);
    surface->description.width = request->width;
    surface->description.height = request->height;
    surface->back = new_buffer(surfaces, surface);
}

void tglr_surface_close(struct tglr_surfaces *surfaces, uint32_t id) {
    struct tglr_surface *surface = find_or_end(surfaces, id);
    if (!surface)
        return;
    free_buffers(surfaces, surface);
    if (surface->stream)
        tglr_frame_stream_free(surface->stream);
    free(tgl_id_map_remove(&surfaces->by_id, id));
}

static void copy_last_frame(struct tglr_surfaces *surfaces, struct tglr_surface *surface, EGLSurface to,
                            GLbitfield mask) {
    await_sender(surfaces, surface);
    tglr_pixels_copy(surfaces->worker, surface->last_frame, to, whole(surface), mask);
}

GLbitfield tglr_surface_buffers(struct tglr_surfaces *surfaces, const struct tglr_surface *surface) {
    const Tgl__Config *config = config_of(surfaces, surface);
    return GL_COLOR_BUFFER_BIT | (config->depth_bits ? GL_DEPTH_BUFFER_BIT : 0) |
           (config->stencil_bits ? GL_STENCIL_BUFFER_BIT : 0);
}

/* Whether the swap in hand may flip: the app cleared everything in this frame, so it likely will in the next. */
static bool may_flip(struct tglr_surfaces *surfaces, const struct tglr_surface *surface) {
    assert(!surface->flip.cleared || !surfaces->worker->device->takes_gpu_path); /* Clears are not followed there. */
    return surface->description.double_buffered && !surface->description.texture_format && !surface->front &&
           surface->flip.cleared == tglr_surface_buffers(surfaces, surface);
}

void tglr_surface_touch(struct tglr_surfaces *surfaces, struct tglr_surface *surface) {
    const GLbitfield stale =
        surface->flip.is_stale ? tglr_surface_buffers(surfaces, surface) & ~surface->flip.cleared : 0;
    surface->flip.is_untouched = surface->flip.is_stale = false;
    if (stale)
        copy_last_frame(surfaces, surface, surface->back, stale);
}

EGLSurface tglr_surface_front(struct tglr_surfaces *surfaces, struct tglr_surface *surface) {
    tglr_surface_touch(surfaces, surface);
    if (!surface->description.double_buffered)
        return surface->back;
    if (!surface->front && (surface->front = new_buffer(surfaces, surface)) && surface->last_frame)
        copy_last_frame(surfaces, surface, surface->front, GL_COLOR_BUFFER_BIT);
    if (surface->front && surface->front_follows_back)
        tglr_pixels_copy(surfaces->worker, surface->back, surface->front, whole(surface), GL_COLOR_BUFFER_BIT);
    surface->front_follows_back = false;
    return surface->front;
}

void tglr_surface_use_own_config(struct tglr_surfaces *surfaces, struct tglr_surface *surface) {
    if (!surface->spare_alpha_config)
        return;
    await_sender(surfaces, surface);
    surface->spare_alpha_config = 0;
    surfaces->worker->counters.memory_bytes -= surface->counted_size;
    surface->counted_size = 0;
    EGLSurface *buffers[] = {&surface->back, &surface->front, &surface->last_frame};
    for (size_t i = 0; i < TGL_COUNT(buffers); i++) {
        EGLSurface old = *buffers[i];
        if (old && (*buffers[i] = new_buffer(surfaces, surface)))
            tglr_pixels_copy(surfaces->worker, old, *buffers[i], whole(surface),
                             GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        free_buffer(surfaces, old);
    }
}

void tglr_surface_copy_depth(struct tglr_surfaces *surfaces, struct tglr_surface *surface, bool to_front) {
    if (surface->front && surface->depth_is_in_front != to_front)
        tglr_pixels_copy(surfaces->worker, to_front ? surface->back : surface->front,
                         to_front ? surface->front : surface->back, whole(surface),
                         GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

void tglr_surface_upload(struct tglr_surfaces *surfaces, const Tgl__SurfaceUpload *request, const uint8_t *rows,
                         size_t size) {
    struct tglr_surface *surface = find_or_end(surfaces, request->surface);
    /* Rows of another width were sent before the client learnt of a resize. */
    if (!surface || request->width != surface->description.width)
        return;
    if ((uint64_t)request->first_row + request->rows > surface->description.height ||
        size != (uint64_t)request->width * request->rows * 4)
        tglr_worker_fail(surfaces->worker, "the client sent rows that do not fit surface %u", request->surface);
    else
        tglr_pixels_write(surfaces->worker, tglr_surface_front(surfaces, surface),
                          (struct tglr_area){0, (int)request->first_row, (int)request->width, (int)request->rows},
                          rows);
}

static void keep_to_frame_rate(struct tglr_surfaces *surfaces) {
    if (!surfaces->worker->limits.frames_per_second)
        return;
    const struct timespec due = tgl_timespec(surfaces->next_frame_ns);
    const uint64_t period = TGL_NS_PER_S / surfaces->worker->limits.frames_per_second;
    surfaces->next_frame_ns = TGL_MAX(surfaces->next_frame_ns + period, tgl_now_ns());
    tglr_worker_pause(surfaces->worker);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
    tglr_worker_resume(surfaces->worker);
}

/* These two make `buffer` the last frame, and give the fence for that, if it is still being drawn. */
static EGLSync flip_frame(struct tglr_surfaces *surfaces, struct tglr_surface *surface, EGLSurface buffer) {
    /* The fence flushes, so the renderer works on this frame while we wait for the sender to finish the last. */
    EGLSync drawn = tglr_pixels_fence(surfaces->worker);
    await_sender(surfaces, surface);
    surface->back = surface->last_frame;
    surface->last_frame = buffer;
    return drawn;
}

static EGLSync copy_frame(struct tglr_surfaces *surfaces, struct tglr_surface *surface, EGLSurface buffer) {
    /* With two pbuffers, this holds back only an app that is two frames ahead of the device, as any driver does. */
    await_sender_but(surfaces, surface, surface->older_frame ? 1 : 0);
    if (surface->older_frame) {
        EGLSurface free_frame = surface->older_frame;
        surface->older_frame = surface->last_frame;
        surface->last_frame = free_frame;
    }
    tglr_pixels_copy(surfaces->worker, buffer, surface->last_frame, whole(surface), GL_COLOR_BUFFER_BIT);
    return tglr_pixels_fence(surfaces->worker);
}

static void send_frame(struct tglr_surfaces *surfaces, struct tglr_surface *surface, EGLSurface buffer, bool flips,
                       uint64_t sequence) {
    if (!surface->last_frame && !make_frame_buffers(surfaces, surface))
        return;
    EGLSync drawn = (flips ? flip_frame : copy_frame)(surfaces, surface, buffer);
    /* A GPU never flips. A copy costs it little, while taking back a wrong flip would wait for the sender. */
    surface->flip = (struct tglr_flip){.is_untouched = !surfaces->worker->device->takes_gpu_path, .is_stale = flips};
    const enum tglr_alpha alpha = surface->spare_alpha_config                ? TGLR_SPARE_ALPHA
                                  : config_of(surfaces, surface)->alpha_bits ? TGLR_OWN_ALPHA
                                                                             : TGLR_NO_ALPHA;
    /* The sender's thread cannot bind what this one has bound. */
    if (!*surfaces->worker->failure &&
        tglr_egl_bind(surfaces->worker, surfaces->worker->device->helper, surface->back, surface->back))
        tglr_frame_stream_submit(
            surface->stream, tglr_pixels_source(&surface->reader, surface->last_frame, drawn, whole(surface), alpha),
            sequence);
    else if (drawn)
        eglDestroySync(surfaces->worker->device->display, drawn);
}

void tglr_surface_present(struct tglr_surfaces *surfaces, const Tgl__SurfacePresent *request) {
    struct tglr_surface *surface = find_or_end(surfaces, request->surface);
    if (!surface)
        return;
    const bool is_swap = request->kind == TGL__SURFACE_PRESENT__KIND__SWAP;
    /* Until there is a front pbuffer, the last frame stands for it. */
    if (is_swap && (surface->front || !surface->stream))
        surface->front_follows_back = true;
    tglr_surface_touch(surfaces, surface);
    EGLSurface shown = !is_swap || surface->front_follows_back ? tglr_surface_front(surfaces, surface) : surface->back;
    if (request->kind == TGL__SURFACE_PRESENT__KIND__COPY_RECTANGLE && shown != surface->back) {
        /* The bounds only keep the sums in the blit from overflowing. */
        const struct tglr_area area = {TGL_MAX(TGL_MIN(request->x, UINT16_MAX), -UINT16_MAX),
                                       TGL_MAX(TGL_MIN(request->y, UINT16_MAX), -UINT16_MAX),
                                       (int)TGL_MIN(request->width, INT32_MAX / 2),
                                       (int)TGL_MIN(request->height, INT32_MAX / 2)};
        tglr_pixels_copy(surfaces->worker, surface->back, shown, area, GL_COLOR_BUFFER_BIT);
    }
    if (surface->stream && shown)
        send_frame(surfaces, surface, shown, may_flip(surfaces, surface), request->sequence);
    surfaces->worker->counters.frames++;
    keep_to_frame_rate(surfaces);
}

void tglr_surface_bind_texture(struct tglr_surfaces *surfaces, GLuint id, bool bind) {
    const struct tglr_surface *surface = tglr_surface_find(surfaces, id);
    if (surface)
        (bind ? eglBindTexImage : eglReleaseTexImage)(surfaces->worker->device->display, surface->back,
                                                      EGL_BACK_BUFFER);
}
