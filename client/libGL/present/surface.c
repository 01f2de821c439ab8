#include "client/libGL/present/surface.h"

#include "client/libGL/present/feedback.h"
#include "client/libGL/present/presenter.h"
#include "client/libGL/stream/session.h"
#include "client/libGL/stream/stream.h"
#include "common/clock.h"

#include <string.h>

enum { DEFAULT_REFRESH_HZ = 60 };

struct tgl_surface {
    _Atomic unsigned holds;
    unsigned generation;
    _Atomic int interval;
    struct tgl_output *output; /* The view owns it. Both are NULL for a pbuffer. */
    struct tgl_view *view;
    pthread_mutex_t lock; /* Keeps sizes and sequence numbers in order on the wire. */
    Tgl__SurfaceCreate request;
    bool has_new_size; /* No frame of this size was asked for yet. */
};

/* False in the child of a fork, where neither the server's side nor the output belongs to this process. */
static bool is_ours(const struct tgl_surface *surface) {
    return surface->generation == tgl_session_generation();
}

static bool is_shown(const struct tgl_surface *surface) {
    return surface->output && is_ours(surface);
}

static void get_output_size(struct tgl_output *output, bool ask, uint32_t *width, uint32_t *height) {
    const Tgl__Device *device = tgl_session_device();
    uint32_t most = TGL_MAX_FRAME_SIDE;
    if (device && device->max_surface_size)
        most = TGL_MIN(most, device->max_surface_size);
    output->calls->get_size(output, ask, width, height);
    *width = TGL_MAX(TGL_MIN(*width, most), 1U);
    *height = TGL_MAX(TGL_MIN(*height, most), 1U);
}

static void set_size(struct tgl_surface *surface, uint32_t width, uint32_t height) {
    surface->output->surface_width = surface->request.width = width;
    surface->output->surface_height = surface->request.height = height;
    surface->has_new_size = true;
}

struct tgl_surface *tgl_surface_create(const Tgl__SurfaceCreate *request, struct tgl_output *output) {
    struct tgl_surface *surface = TGL_NEW(struct tgl_surface);
    surface->holds = 1;
    surface->generation = tgl_session_generation();
    surface->interval = 1;
    pthread_mutex_init(&surface->lock, NULL);
    surface->request = *request;
    surface->request.surface = tgl_session_new_id();
    surface->request.shown = output != NULL;
    if (output) {
        uint32_t width, height;
        get_output_size(output, false, &width, &height);
        surface->output = output;
        output->surface = surface;
        set_size(surface, width, height);
        tgl_feedback_send_options(output->shows_alpha);
        surface->view = tgl_view_open(surface->request.surface, output);
    }
    TGL_SEND(SURFACE_CREATE, surface_create, &surface->request, NULL);
    return surface;
}

void tgl_surface_hold(struct tgl_surface *surface) {
    surface->holds++;
}

void tgl_surface_release(struct tgl_surface *surface) {
    if (--surface->holds)
        return;
    if (surface->output && surface->output->shares_connection)
        tgl_surface_detach_output(surface);
    if (surface->output)
        surface->output->surface = NULL;
    if (is_ours(surface)) {
        Tgl__SurfaceDestroy destroy = TGL__SURFACE_DESTROY__INIT;
        destroy.surface = surface->request.surface;
        TGL_SEND(SURFACE_DESTROY, surface_destroy, &destroy, NULL);
    }
    if (is_shown(surface))
        tgl_view_close(surface->view);
    free(surface);
}

const Tgl__SurfaceCreate *tgl_surface_describe(const struct tgl_surface *surface) {
    return &surface->request;
}

static void follow_size(struct tgl_surface *surface, bool ask) {
    Tgl__SurfaceResize resize = TGL__SURFACE_RESIZE__INIT;
    resize.surface = surface->request.surface;
    get_output_size(surface->output, ask, &resize.width, &resize.height);
    pthread_mutex_lock(&surface->lock);
    bool differs = resize.width != surface->request.width || resize.height != surface->request.height;
    pthread_mutex_unlock(&surface->lock);
    if (!differs)
        return;
    tgl_stream_submit_current();
    pthread_mutex_lock(&surface->lock);
    set_size(surface, resize.width, resize.height);
    TGL_SEND(SURFACE_RESIZE, surface_resize, &resize, NULL);
    pthread_mutex_unlock(&surface->lock);
}

void tgl_surface_update_size(struct tgl_surface *surface) {
    if (is_shown(surface))
        follow_size(surface, true);
}

static void present(struct tgl_surface *surface, Tgl__SurfacePresent *request) {
    if (!is_ours(surface))
        return;
    bool is_swap = request->kind == TGL__SURFACE_PRESENT__KIND__SWAP;
    tgl_stream_submit_current();
    pthread_mutex_lock(&surface->lock);
    request->surface = surface->request.surface;
    if (surface->view) {
        tgl_session_stats()->frames_swapped += is_swap;
        request->sequence = tgl_view_expect(surface->view, surface->request.width, surface->request.height, is_swap);
    }
    TGL_SEND(SURFACE_PRESENT, surface_present, request, NULL);
    bool has_new_size = surface->has_new_size;
    surface->has_new_size = false;
    pthread_mutex_unlock(&surface->lock);
    if (!surface->view)
        return;
    /* The app must not agree to yet another size before the display has this one. */
    if (has_new_size && surface->output->shares_connection)
        tgl_view_wait_shown(surface->view);
    if (surface->output->calls->pace)
        surface->output->calls->pace(surface->output, is_swap && surface->interval);
    uint64_t refresh_hz = surface->output->refresh_hz ? surface->output->refresh_hz : DEFAULT_REFRESH_HZ;
    tgl_view_pace(surface->view, is_swap ? (uint64_t)surface->interval * TGL_NS_PER_S / refresh_hz : 0);
    follow_size(surface, false);
}

void tgl_surface_swap(struct tgl_surface *surface) {
    Tgl__SurfacePresent request = TGL__SURFACE_PRESENT__INIT;
    present(surface, &request);
}

void tgl_surface_show_front(struct tgl_surface *surface) {
    Tgl__SurfacePresent request = TGL__SURFACE_PRESENT__INIT;
    request.kind = TGL__SURFACE_PRESENT__KIND__FRONT;
    present(surface, &request);
}

void tgl_surface_copy_to_front(struct tgl_surface *surface, int x, int y, int width, int height) {
    Tgl__SurfacePresent request = TGL__SURFACE_PRESENT__INIT;
    request.kind = TGL__SURFACE_PRESENT__KIND__COPY_RECTANGLE;
    request.x = x;
    request.y = y;
    request.width = (uint32_t)TGL_MAX(width, 0);
    request.height = (uint32_t)TGL_MAX(height, 0);
    present(surface, &request);
}

void tgl_surface_set_interval(struct tgl_surface *surface, int interval) {
    surface->interval = TGL_MAX(interval, 0);
}

void tgl_surface_wait_shown(struct tgl_surface *surface) {
    if (is_shown(surface))
        tgl_view_wait_shown(surface->view);
}

static void upload(uint32_t surface, const uint8_t *pixels, uint32_t width, uint32_t height) {
    size_t stride = (size_t)width * 4;
    Tgl__SurfaceUpload rows = TGL__SURFACE_UPLOAD__INIT;
    rows.surface = surface;
    rows.width = width;
    for (; rows.first_row < height; rows.first_row += rows.rows) {
        rows.rows = TGL_MIN(height - rows.first_row, (uint32_t)(TGL_MAX_PAYLOAD / stride));
        struct tgl_payload *payload = tgl_payload_new(rows.rows * stride);
        payload->size = rows.rows * stride;
        memcpy(payload->bytes, pixels + rows.first_row * stride, payload->size);
        TGL_SEND(SURFACE_UPLOAD, surface_upload, &rows, payload);
    }
}

void tgl_surface_load_from_output(struct tgl_surface *surface) {
    if (!is_shown(surface) || !surface->output->calls->read)
        return;
    tgl_stream_submit_current();
    tgl_view_wait_shown(surface->view);
    follow_size(surface, true);
    pthread_mutex_lock(&surface->lock);
    uint32_t width = surface->request.width, height = surface->request.height;
    ptrdiff_t stride = (ptrdiff_t)width * 4;
    uint8_t *pixels = tgl_checked(calloc(height, (size_t)stride));
    struct tgl_picture picture = {pixels + stride * (height - 1), -stride, width, height};
    if (surface->output->calls->read(surface->output, &picture)) {
        tgl_view_erase_hud(surface->view, &picture);
        upload(surface->request.surface, pixels, width, height);
    }
    pthread_mutex_unlock(&surface->lock);
    free(pixels);
}

bool tgl_surface_output_gone(struct tgl_surface *surface) {
    return is_shown(surface) && surface->output->gone;
}

void tgl_surface_detach_output(struct tgl_surface *surface) {
    if (!is_shown(surface))
        return;
    tgl_view_wait_shown(surface->view);
    surface->output->calls->detach(surface->output);
}
