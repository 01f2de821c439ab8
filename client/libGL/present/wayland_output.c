/* Shows frames in a Wayland surface. A surface belongs to the app's connection, so we share that, on our own queue. */
#include "client/libGL/present/output.h"
#include "client/libGL/present/shared_memory.h"
#include "common/clock.h"
#include "common/descriptor.h"
#include "common/util.h"

#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>
#include <wayland-client.h>
#include <wayland-egl-backend.h>

enum { BUFFERS = 4, POLL_MS = 5, PATIENCE_MS = 1000, COMMITS_AHEAD = 2 };

struct buffer {
    struct wl_buffer *proxy;
    struct tgl_shared_memory memory;
    struct tgl_damage behind; /* Where it differs from the canvas. */
    bool busy;
};

struct wayland_output {
    struct tgl_output base;
    struct wl_display *display;
    struct tgl_shared_memory canvas; /* Presenter thread. */

    pthread_mutex_t lock;         /* For the rest, and held while events are dispatched. */
    struct wl_egl_window *window; /* NULL once detached, and the proxies are gone with it. */
    uint32_t width, height;
    int dx, dy;
    struct wl_event_queue *queue;
    struct wl_shm *shm;
    struct wl_surface *surface;
    struct wl_callback *frame_callback;
    unsigned commits_since_callback;
    struct buffer buffers[BUFFERS];
};

static void on_global(void *user, struct wl_registry *registry, uint32_t name, const char *interface,
                      TGL_UNUSED uint32_t version) {
    struct wayland_output *output = user;
    if (!output->shm && strcmp(interface, wl_shm_interface.name) == 0)
        output->shm = wl_registry_bind(registry, name, &wl_shm_interface, 1);
}

static void on_global_removed(TGL_UNUSED void *user, TGL_UNUSED struct wl_registry *registry,
                              TGL_UNUSED uint32_t name) {}

static void on_release(void *user, TGL_UNUSED struct wl_buffer *proxy) {
    ((struct buffer *)user)->busy = false;
}

static void on_frame(void *user, struct wl_callback *callback, TGL_UNUSED uint32_t time) {
    struct wayland_output *output = user;
    wl_callback_destroy(callback);
    output->frame_callback = NULL;
    output->commits_since_callback = 0;
}

/* libwayland lets several threads read one socket, if each announces it first and then reads or cancels. */
static void read_events(struct wayland_output *output, int timeout_ms) {
    if (wl_display_prepare_read_queue(output->display, output->queue) != 0)
        return;
    wl_display_flush(output->display);
    if (poll(&(struct pollfd){.fd = wl_display_get_fd(output->display), .events = POLLIN}, 1, timeout_ms) > 0)
        wl_display_read_events(output->display);
    else
        wl_display_cancel_read(output->display);
}

/* Called with the lock. False if the window or the connection is gone. */
static bool dispatch(struct wayland_output *output) {
    if (output->window && wl_display_dispatch_queue_pending(output->display, output->queue) < 0)
        output->base.gone = true;
    return output->window && !output->base.gone;
}

/* The app expects a swap to commit its surface, and may draw no more until the frame callback that it asked for comes.
 * The picture is a round trip away, so the surface is committed now with the buffer that it has. The compositor then
 * calls back at its own rate, and the pacer bounds how far the app gets ahead.
 *
 * The app's pending state is meant for the swap's size, and might be a protocol error with a buffer of another. */
static void commit_ahead(struct wayland_output *output) {
    pthread_mutex_lock(&output->lock);
    if (dispatch(output) && (uint32_t)output->window->attached_width == output->base.surface_width &&
        (uint32_t)output->window->attached_height == output->base.surface_height)
        wl_surface_commit(output->surface);
    pthread_mutex_unlock(&output->lock);
}

static void pace(struct tgl_output *base, bool follows_display) {
    struct wayland_output *output = (struct wayland_output *)base;
    commit_ahead(output);
    /* A hidden surface gets no callbacks, and so slows down to a frame a second. */
    uint64_t until_ns = tgl_now_ns() + PATIENCE_MS * TGL_NS_PER_MS;
    for (int timeout_ms = 0; tgl_now_ns() < until_ns; timeout_ms = POLL_MS) {
        pthread_mutex_lock(&output->lock);
        bool reads =
            dispatch(output) && (!timeout_ms || (follows_display && output->commits_since_callback > COMMITS_AHEAD));
        pthread_mutex_unlock(&output->lock);
        if (!reads)
            break;
        read_events(output, timeout_ms);
    }
    /* Some apps draw only when their socket wakes them, and we may have taken the last event off it. */
    struct wl_callback *wake_up = base->gone ? NULL : wl_display_sync(output->display);
    if (wake_up) {
        wl_callback_destroy(wake_up);
        wl_display_flush(output->display);
    }
}

static void free_buffers(struct wayland_output *output) {
    for (struct buffer *buffer = output->buffers; buffer < output->buffers + BUFFERS; buffer++) {
        if (buffer->proxy)
            wl_buffer_destroy(buffer->proxy);
        tgl_shared_memory_unmap(&buffer->memory);
        memset(buffer, 0, sizeof *buffer);
    }
}

static bool make_canvas(struct tgl_output *base, uint32_t width, uint32_t height, struct tgl_picture *canvas) {
    struct wayland_output *output = (struct wayland_output *)base;
    pthread_mutex_lock(&output->lock);
    free_buffers(output);
    pthread_mutex_unlock(&output->lock);
    size_t stride = (size_t)tgl_tiles_over(width) * TGL_TILE_ROW_BYTES;
    tgl_shared_memory_unmap(&output->canvas);
    if (!tgl_shared_memory_map(&output->canvas, stride * tgl_tiles_over(height) * TGL_TILE, NULL))
        return false;
    *canvas = (struct tgl_picture){output->canvas.bytes, (ptrdiff_t)stride, width, height};
    return true;
}

static bool make_buffer(struct wayland_output *output, struct buffer *buffer, const struct tgl_picture *canvas) {
    static const struct wl_buffer_listener listener = {on_release};
    TGL_AVOID_STDIO; /* libwayland makes a copy of the descriptor. */
    int descriptor;
    if (!tgl_shared_memory_map(&buffer->memory, output->canvas.size, &descriptor))
        return false;
    struct wl_shm_pool *pool = tgl_checked(wl_shm_create_pool(output->shm, descriptor, (int32_t)output->canvas.size));
    buffer->proxy = tgl_checked(
        wl_shm_pool_create_buffer(pool, 0, (int32_t)canvas->width, (int32_t)canvas->height, (int32_t)canvas->stride,
                                  output->base.shows_alpha ? WL_SHM_FORMAT_ARGB8888 : WL_SHM_FORMAT_XRGB8888));
    wl_shm_pool_destroy(pool);
    close(descriptor);
    wl_buffer_add_listener(buffer->proxy, &listener, buffer);
    tgl_damage_add(&buffer->behind, (struct tgl_rectangle){0, 0, canvas->width, canvas->height});
    return true;
}

/* Reads from the socket only as a last resort: an app that polls it would miss the events that we took off. */
static struct buffer *await_buffer(struct wayland_output *output, const struct tgl_picture *canvas) {
    uint64_t until_ns = tgl_now_ns() + PATIENCE_MS * TGL_NS_PER_MS;
    for (; dispatch(output) && tgl_now_ns() < until_ns; read_events(output, POLL_MS))
        for (struct buffer *buffer = output->buffers; buffer < output->buffers + BUFFERS; buffer++)
            if (!buffer->busy && (buffer->proxy || make_buffer(output, buffer, canvas)))
                return buffer;
    return NULL;
}

/* The compositor may still read earlier buffers, so each has its own damage: all that changed since it was last used.
 */
static void commit(struct wayland_output *output, struct buffer *buffer, const struct tgl_picture *canvas,
                   struct tgl_damage *damage) {
    static const struct wl_callback_listener listener = {on_frame};
    uint32_t version = wl_surface_get_version(output->surface);
    /* From version 5 on, an offset in the attach is a protocol error. */
    if (version >= WL_SURFACE_OFFSET_SINCE_VERSION && (output->dx || output->dy)) {
        wl_surface_offset(output->surface, output->dx, output->dy);
        output->dx = output->dy = 0;
    }
    wl_surface_attach(output->surface, buffer->proxy, output->dx, output->dy);
    output->dx = output->dy = 0;
    struct tgl_rectangle area;
    while (tgl_damage_take(damage, canvas, &area)) {
        for (size_t i = 0; i < BUFFERS; i++)
            tgl_damage_add(&output->buffers[i].behind, area);
        if (version >= WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION)
            wl_surface_damage_buffer(output->surface, (int32_t)area.x, (int32_t)area.y, (int32_t)area.width,
                                     (int32_t)area.height);
        else
            wl_surface_damage(output->surface, 0, 0, INT32_MAX, INT32_MAX);
    }
    while (tgl_damage_take(&buffer->behind, canvas, &area)) {
        for (uint32_t y = area.y; y < area.y + area.height; y++) {
            const uint8_t *line = tgl_picture_at(canvas, area.x, y);
            memcpy(buffer->memory.bytes + (line - canvas->top), line, (size_t)area.width * 4);
        }
    }
    if (!output->frame_callback) {
        output->frame_callback = tgl_checked(wl_surface_frame(output->surface));
        wl_callback_add_listener(output->frame_callback, &listener, output);
    }
    output->commits_since_callback++;
    output->window->attached_width = (int)canvas->width;
    output->window->attached_height = (int)canvas->height;
    buffer->busy = true;
    wl_surface_commit(output->surface);
    wl_display_flush(output->display);
}

static void show(struct tgl_output *base, const struct tgl_picture *canvas, struct tgl_damage *damage,
                 TGL_UNUSED enum tgl_update update) {
    struct wayland_output *output = (struct wayland_output *)base;
    pthread_mutex_lock(&output->lock);
    /* The app may have promised the compositor its new size, and a commit of the old one would be a protocol error. */
    bool outdated = canvas->width != base->surface_width || canvas->height != base->surface_height;
    struct buffer *buffer = outdated ? NULL : await_buffer(output, canvas);
    if (buffer)
        commit(output, buffer, canvas, damage);
    pthread_mutex_unlock(&output->lock);
}

static void get_size(struct tgl_output *base, TGL_UNUSED bool ask, uint32_t *width, uint32_t *height) {
    struct wayland_output *output = (struct wayland_output *)base;
    pthread_mutex_lock(&output->lock);
    *width = output->width;
    *height = output->height;
    pthread_mutex_unlock(&output->lock);
}

static void on_resize(struct wl_egl_window *window, void *user) {
    struct wayland_output *output = user;
    pthread_mutex_lock(&output->lock);
    output->width = (uint32_t)window->width;
    output->height = (uint32_t)window->height;
    output->dx = window->dx;
    output->dy = window->dy;
    pthread_mutex_unlock(&output->lock);
    if (output->base.surface)
        output->base.on_resized(output->base.surface);
}

static void detach(struct tgl_output *base) {
    struct wayland_output *output = (struct wayland_output *)base;
    pthread_mutex_lock(&output->lock);
    if (output->window) {
        output->window->driver_private = NULL;
        output->window->resize_callback = NULL;
        output->window->destroy_window_callback = NULL;
        output->window = NULL;
        free_buffers(output);
        if (output->frame_callback)
            wl_callback_destroy(output->frame_callback);
        if (output->shm)
            wl_shm_destroy(output->shm);
        wl_proxy_wrapper_destroy(output->surface);
        wl_event_queue_destroy(output->queue);
    }
    base->gone = true;
    pthread_mutex_unlock(&output->lock);
}

static void on_window_destroyed(void *user) {
    struct tgl_output *base = user;
    if (base->surface)
        base->on_destroyed(base->surface);
    else
        detach(base);
}

static void close_output(struct tgl_output *base) {
    detach(base);
    tgl_shared_memory_unmap(&((struct wayland_output *)base)->canvas);
    free(base);
}

/* Events of objects that are made through the wrapper go to our queue, and the app never sees them. */
static void *wrap(struct wayland_output *output, void *proxy) {
    struct wl_proxy *wrapper = tgl_checked(wl_proxy_create_wrapper(proxy));
    wl_proxy_set_queue(wrapper, output->queue);
    return wrapper;
}

struct tgl_output *tgl_output_open_wayland(struct wl_display *display, struct wl_egl_window *window, bool has_alpha) {
    static const struct tgl_output_calls calls = {.get_size = get_size,
                                                  .detach = detach,
                                                  .pace = pace,
                                                  .make_canvas = make_canvas,
                                                  .show = show,
                                                  .close = close_output};
    static const struct wl_registry_listener listener = {on_global, on_global_removed};
    if (window->driver_private)
        return NULL;
    struct wayland_output *output = TGL_NEW(struct wayland_output);
    output->base =
        (struct tgl_output){.calls = &calls, .shows_alpha = has_alpha, .is_window = true, .shares_connection = true};
    output->base.refresh = tgl_refresh_of_mode(0, 0);
    output->display = display;
    output->window = window;
    pthread_mutex_init(&output->lock, NULL);
    output->queue = tgl_checked(wl_display_create_queue(display));
    output->surface = wrap(output, window->surface);

    struct wl_display *wrapper = wrap(output, display);
    struct wl_registry *registry = tgl_checked(wl_display_get_registry(wrapper));
    wl_proxy_wrapper_destroy(wrapper);
    wl_registry_add_listener(registry, &listener, output);
    wl_display_roundtrip_queue(display, output->queue);
    wl_registry_destroy(registry);
    if (!output->shm) {
        close_output(&output->base);
        return NULL;
    }
    on_resize(window, output);
    window->driver_private = output;
    window->resize_callback = on_resize;
    window->destroy_window_callback = on_window_destroyed;
    return &output->base;
}
