#include "client/libGL/present/surface.h"

#include "client/libGL/present/feedback.h"
#include "client/libGL/stream/session.h"
#include "client/libGL/stream/stream.h"
#include "client/max_fps.h"
#include "common/clock.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>

struct tgl_surface {
    _Atomic unsigned holds;
    unsigned generation;
    _Atomic int interval;
    unsigned max_fps; /* 0 for no limit. */
    _Atomic uint64_t swaps_asked;
    struct tgl_output *output; /* The view owns it. Both are NULL for a pbuffer. */
    struct tgl_view *view;
    pthread_mutex_t lock; /* Keeps sizes and sequence numbers in order on the wire. */
    Tgl__SurfaceCreate request;
    struct tgl_refresh_target next_target;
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

static unsigned read_max_fps(void) {
    static atomic_bool complained;
    const char *text = getenv(TGL_MAX_FPS_VARIABLE);
    if (!text || !*text)
        return 0;
    const unsigned max_fps = tgl_max_fps_parse(text);
    if (!max_fps && !atomic_exchange(&complained, true))
        tgl_say(TGL_MAX_FPS_VARIABLE " must be " TGL_MAX_FPS_RULE ", not \"%s\"; using no limit", text);
    return max_fps;
}

int tgl_swap_interval_allowed(int wanted) {
    return tgl_vblank_interval(tgl_vblank_mode_parse(getenv("vblank_mode"), getenv("__GL_SYNC_TO_VBLANK")), wanted);
}

struct tgl_surface *tgl_surface_create(const Tgl__SurfaceCreate *request, struct tgl_output *output) {
    struct tgl_surface *surface = TGL_NEW(struct tgl_surface);
    surface->holds = 1;
    surface->generation = tgl_session_generation();
    surface->interval = tgl_swap_interval_allowed(TGL_DEFAULT_INTERVAL);
    surface->max_fps = read_max_fps();
    pthread_mutex_init(&surface->lock, NULL);
    surface->request = *request;
    surface->request.surface = tgl_session_new_id();
    surface->request.shown = output != NULL;
    if (output) {
        uint32_t width, height;
        get_output_size(output, false, &width, &height);
        surface->output = output;
        output->on_resized = tgl_surface_update_size;
        output->on_destroyed = tgl_surface_detach_output;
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
    /* The calls so far were made for the old size. */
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

/* The part of a copied rectangle that lies in the surface, with y turned from GL's direction to the display's. */
static struct tgl_rectangle copied_area(const Tgl__SurfacePresent *request, int64_t width, int64_t height) {
    const int64_t left = TGL_MAX(request->x, 0), right = TGL_MIN((int64_t)request->x + request->width, width);
    const int64_t bottom = TGL_MAX(request->y, 0), top = TGL_MIN((int64_t)request->y + request->height, height);
    if (left >= right || bottom >= top)
        return (struct tgl_rectangle){0};
    return (struct tgl_rectangle){left, height - top, right - left, top - bottom};
}

/* Holds the app back after it has asked for a frame: for the display, for the frames on their way, and for the rate. */
static void pace(struct tgl_surface *surface, const struct tgl_frame_order *order) {
    struct tgl_output *output = surface->output;
    const bool is_swap = order->update == TGL_UPDATE_SWAP, is_aimed = tgl_refresh_target_is_set(order->target);
    const int interval = is_swap && !is_aimed ? surface->interval : 0;
    if (output->calls->pace)
        output->calls->pace(output, interval > 0);
    if (!is_aimed)
        tgl_view_await_room(surface->view);
    tgl_view_await_period(surface->view, tgl_swap_period_ns(output->refresh, interval, is_swap ? surface->max_fps : 0));
}

static void present(struct tgl_surface *surface, Tgl__SurfacePresent *request) {
    if (!is_ours(surface))
        return;
    const bool is_swap = request->kind == TGL__SURFACE_PRESENT__KIND__SWAP;
    if (is_swap)
        tgl_session_report_if_taken();
    struct tgl_frame_order order = {.update = is_swap ? TGL_UPDATE_SWAP : TGL_UPDATE_FRONT};
    tgl_stream_submit_current();
    if (request->kind != TGL__SURFACE_PRESENT__KIND__FRONT && surface->output && surface->output->calls->await_app)
        surface->output->calls->await_app(surface->output);

    pthread_mutex_lock(&surface->lock);
    const uint32_t width = surface->request.width, height = surface->request.height;
    order.copied = copied_area(request, width, height);
    if (is_swap) {
        surface->swaps_asked++;
        order.target = surface->next_target;
        surface->next_target = (struct tgl_refresh_target){0};
    }
    request->surface = surface->request.surface;
    if (surface->view) {
        tgl_session_stats()->frames_swapped += is_swap;
        request->sequence = tgl_view_expect(surface->view, width, height, &order);
    }
    TGL_SEND(SURFACE_PRESENT, surface_present, request, NULL);
    const bool has_new_size = surface->has_new_size;
    surface->has_new_size = false;
    pthread_mutex_unlock(&surface->lock);
    if (!surface->view)
        return;
    /* The app must not agree to yet another size before the display has this one. */
    if (has_new_size && surface->output->shares_connection)
        tgl_view_wait_shown(surface->view, false);
    pace(surface, &order);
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

void tgl_surface_enter(struct tgl_surface *surface) {
    if (surface && is_shown(surface))
        surface->output->bindings++;
}

void tgl_surface_leave(struct tgl_surface *surface) {
    if (!surface || !is_shown(surface))
        return;
    assert(surface->output->bindings > 0);
    surface->output->bindings--;
}

void tgl_surface_set_interval(struct tgl_surface *surface, int interval) {
    surface->interval = tgl_swap_interval_allowed(TGL_MAX(interval, 0));
}

struct tgl_refresh tgl_surface_refresh(const struct tgl_surface *surface) {
    return surface->output ? surface->output->refresh : tgl_refresh_of_mode(0, 0);
}

void tgl_surface_aim_next_swap(struct tgl_surface *surface, struct tgl_refresh_target target) {
    pthread_mutex_lock(&surface->lock);
    surface->next_target = target;
    pthread_mutex_unlock(&surface->lock);
}

uint64_t tgl_surface_swaps_asked(const struct tgl_surface *surface) {
    return surface->swaps_asked;
}

static void settle(struct tgl_output *output) {
    if (output->calls->settle)
        output->calls->settle(output);
}

uint64_t tgl_surface_await_swaps(struct tgl_surface *surface, uint64_t count, uint64_t *shown_ns) {
    if (!is_shown(surface)) { /* No display sees a pbuffer, so its swaps are done as soon as they are asked for. */
        *shown_ns = tgl_now_ns();
        return surface->swaps_asked;
    }
    const uint64_t shown = tgl_view_await_swaps(surface->view, count, shown_ns);
    settle(surface->output);
    return shown;
}

bool tgl_surface_is_shared_with_x(const struct tgl_surface *surface) {
    const struct tgl_output *output = surface->output;
    const uint64_t overdrawn_ns = output ? output->overdrawn_ns : 0;
    return output && (!output->is_window || output->hides_overdraw ||
                      (overdrawn_ns && tgl_now_ns() - overdrawn_ns < TGL_NS_PER_S));
}

void tgl_surface_wait_shown(struct tgl_surface *surface) {
    if (!is_shown(surface))
        return;
    tgl_view_wait_shown(surface->view, false);
    settle(surface->output);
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
    tgl_surface_wait_shown(surface);
    follow_size(surface, true);
    pthread_mutex_lock(&surface->lock);
    uint32_t width = surface->request.width, height = surface->request.height;
    ptrdiff_t stride = (ptrdiff_t)width * 4;
    uint8_t *pixels = tgl_checked(calloc(height, (size_t)stride));
    /* GL has the bottom row first, so the picture runs backwards through the memory. */
    struct tgl_picture picture = {pixels + stride * (height - 1), -stride, width, height};
    if (surface->output->calls->read(surface->output, &picture)) {
        tgl_view_erase_overlays(surface->view, &picture);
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
    tgl_view_wait_shown(surface->view, true);
    settle(surface->output);
    surface->output->calls->detach(surface->output);
}
