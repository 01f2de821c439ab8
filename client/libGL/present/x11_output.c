/* Shows frames in an X window or pixmap. Three threads meet here:
 *
 *   - The app's threads use only the app's connection, which answers even while the app holds a grab.
 *   - The presenter paints the image, and adds what changed to the job.
 *   - The display's thread takes the job, and has the painter do it through our own connection. */
#include "client/libGL/present/x11_painter.h"
#include "client/say.h"
#include "common/util.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>
#include <xcb/randr.h>

struct x11_output {
    struct tgl_output base;
    struct tgl_x11_format format;
    struct tgl_x11_painter painter;
    struct tgl_x11_task start_task, paint_task, close_task;

    /* App threads. */
    xcb_connection_t *_Atomic app_connection; /* NULL once detached. */
    struct tgl_descriptor app_socket;
    _Atomic unsigned app_sequence;  /* Of our last request there, which nothing of the app's is pending before. */
    _Atomic bool needs_whole_frame; /* The drawable may differ from the last frame in unknown places. */

    struct tgl_x11_image *image; /* Presenter thread. Held. */

    pthread_mutex_t lock; /* For the rest. It is never held during a request. */
    uint32_t width, height;
    struct tgl_x11_image *job_image; /* Held. The last that had a whole frame in it. */
    struct tgl_x11_job job;
    uint64_t frames_given, frames_done; /* Touch-ups do not count. */
    uint64_t frames_stuck;              /* Those given when the presenter last gave up waiting. */
    xcb_gcontext_t gc;                  /* Of our own connection. 0 until the next job makes one. */
};

/* NULL if the app has closed it, by whatever means. */
static xcb_connection_t *app_connection(struct x11_output *output) {
    return !output->base.gone && tgl_descriptor_number(&output->app_socket) >= 0 ? output->app_connection : NULL;
}

/* One round trip, after which the server has done all that the app has asked for so far. The caller frees the reply,
 * which is NULL if the drawable is gone. */
static xcb_get_geometry_reply_t *ask_geometry(struct x11_output *output, xcb_connection_t *connection) {
    xcb_generic_error_t *error = NULL;
    const xcb_get_geometry_cookie_t cookie = xcb_get_geometry(connection, output->painter.drawable);
    xcb_get_geometry_reply_t *geometry = xcb_get_geometry_reply(connection, cookie, &error);
    free(error);
    output->app_sequence = cookie.sequence;
    if (!geometry) {
        output->base.gone = true;
        return NULL;
    }
    pthread_mutex_lock(&output->lock);
    output->width = geometry->width;
    output->height = geometry->height;
    pthread_mutex_unlock(&output->lock);
    return geometry;
}

/* An event only says that the size is worth asking for, since it may be older than an answer that we already have. */
static void get_size(struct tgl_output *base, bool ask, uint32_t *width, uint32_t *height) {
    struct x11_output *output = (struct x11_output *)base;
    ask |= atomic_exchange(&output->painter.may_have_new_size, false);
    xcb_connection_t *connection = ask && base->is_window ? app_connection(output) : NULL;
    if (connection)
        free(ask_geometry(output, connection));
    pthread_mutex_lock(&output->lock);
    *width = output->width;
    *height = output->height;
    pthread_mutex_unlock(&output->lock);
}

/* X drawing that still waits in the app's buffer would land on top of the frame that should erase it. The number of a
 * request that does nothing tells whether the app has made any since our last, so most swaps need no round trip. */
static void await_app(struct tgl_output *base) {
    struct x11_output *output = (struct x11_output *)base;
    xcb_connection_t *connection = app_connection(output);
    if (!connection)
        return;
    const unsigned sequence = xcb_no_operation(connection).sequence;
    if (atomic_exchange(&output->app_sequence, sequence) != sequence - 1)
        free(ask_geometry(output, connection));
}

static bool read_drawable(struct tgl_output *base, const struct tgl_picture *picture) {
    struct x11_output *output = (struct x11_output *)base;
    xcb_connection_t *connection = app_connection(output);
    output->needs_whole_frame = true;
    return connection && tgl_x11_read_picture(connection, output->painter.drawable, &output->format, picture);
}

/* One round trip. Any client may free any GC, and what another has queued with it then draws nothing. */
static void free_gc(xcb_connection_t *connection, xcb_gcontext_t gc) {
    free(xcb_request_check(connection, xcb_free_gc_checked(connection, gc)));
}

/* The app waits for a frame that is stuck on our connection, most likely behind its own grab. So the frame goes through
 * the app's connection, and the stuck one is called off, lest it erase what the app draws next. */
static void settle(struct tgl_output *base) {
    struct x11_output *output = (struct x11_output *)base;
    pthread_mutex_lock(&output->lock);
    const uint64_t frame = output->frames_given;
    xcb_connection_t *connection = output->frames_done < output->frames_stuck ? app_connection(output) : NULL;
    if (!connection) {
        pthread_mutex_unlock(&output->lock);
        return;
    }
    struct tgl_x11_image *image = tgl_x11_image_hold(output->job_image);
    const xcb_gcontext_t gc = output->gc;
    output->gc = 0;
    pthread_mutex_unlock(&output->lock);

    if (gc)
        free_gc(connection, gc);
    output->needs_whole_frame = true;
    tgl_x11_image_put(image, connection, output->painter.drawable);
    tgl_x11_image_release(image);

    pthread_mutex_lock(&output->lock);
    if (output->frames_given == frame) {
        memset(&output->job, 0, sizeof output->job);
        output->frames_done = frame;
    }
    pthread_mutex_unlock(&output->lock);
}

static void detach(struct tgl_output *base) {
    ((struct x11_output *)base)->app_connection = NULL;
}

static bool make_canvas(struct tgl_output *base, uint32_t width, uint32_t height, struct tgl_picture *canvas) {
    struct x11_output *output = (struct x11_output *)base;
    tgl_x11_image_release(output->image);
    output->image =
        tgl_x11_image_new(&output->format, width, height, tgl_x11_display_may_pass_memory(output->painter.display));
    if (output->image)
        *canvas = output->image->canvas;
    return output->image != NULL;
}

/* Returns with the lock. The server knows a GC before a job is begun with it, so settle() can always call that job off.
 */
static xcb_gcontext_t lock_with_gc(struct x11_output *output) {
    pthread_mutex_lock(&output->lock);
    if (output->gc)
        return output->gc;
    pthread_mutex_unlock(&output->lock);
    xcb_connection_t *connection = tgl_x11_display_server(output->painter.display)->connection;
    const xcb_gcontext_t gc = xcb_generate_id(connection);
    xcb_create_gc(connection, gc, output->painter.drawable, XCB_GC_GRAPHICS_EXPOSURES, &(uint32_t){0});
    tgl_x11_display_sync(output->painter.display);
    pthread_mutex_lock(&output->lock);
    return output->gc = gc;
}

static void paint(void *user) {
    struct x11_output *output = user;
    const xcb_gcontext_t gc = lock_with_gc(output);
    struct tgl_x11_job job = output->job;
    memset(&output->job, 0, sizeof output->job);
    struct tgl_x11_image *image = tgl_x11_image_hold(output->job_image);
    const uint64_t frame = output->frames_given;
    pthread_mutex_unlock(&output->lock);

    tgl_x11_painter_paint(&output->painter, image, gc, &job);
    tgl_x11_image_release(image);

    pthread_mutex_lock(&output->lock);
    output->frames_done = TGL_MAX(output->frames_done, frame);
    pthread_mutex_unlock(&output->lock);
}

static void show(struct tgl_output *base, const struct tgl_picture *canvas, struct tgl_damage *damage,
                 enum tgl_update update) {
    struct x11_output *output = (struct x11_output *)base;
    struct tgl_x11_image *image = output->image;
    assert(canvas->top == image->canvas.top);
    /* Not all drawing to a pixmap is reported, since other processes may have its memory. */
    if (update != TGL_UPDATE_TOUCH_UP && (atomic_exchange(&output->needs_whole_frame, false) || !base->is_window))
        tgl_damage_add(damage, tgl_x11_image_area(image));
    if (!image->format.is_bgra) {
        struct tgl_damage changed = *damage;
        for (struct tgl_rectangle area; tgl_damage_take(&changed, canvas, &area);)
            tgl_x11_image_convert(image, area);
    }

    pthread_mutex_lock(&output->lock);
    struct tgl_x11_job *job = &output->job;
    if (output->job_image != image) { /* The first frame of a size holds every tile. */
        tgl_x11_image_release(output->job_image);
        output->job_image = tgl_x11_image_hold(image);
        memset(job, 0, sizeof *job);
    }
    tgl_damage_move(update == TGL_UPDATE_TOUCH_UP ? &job->touched_up : &job->drawn, damage, canvas->height);
    job->erases_overdraw |= update == TGL_UPDATE_SWAP;
    output->frames_given += update != TGL_UPDATE_TOUCH_UP;
    pthread_mutex_unlock(&output->lock);
    if (tgl_x11_display_run(output->painter.display, &output->paint_task))
        return;
    pthread_mutex_lock(&output->lock);
    output->frames_stuck = output->frames_given;
    pthread_mutex_unlock(&output->lock);
}

/* Tasks run in order, so this is the output's last. */
static void finish(void *user) {
    struct x11_output *output = user;
    tgl_x11_painter_stop(&output->painter);
    if (output->gc)
        xcb_free_gc(tgl_x11_display_server(output->painter.display)->connection, output->gc);
    tgl_x11_image_release(output->image);
    tgl_x11_image_release(output->job_image);
    pthread_mutex_destroy(&output->lock);
    free(output);
}

static void close_output(struct tgl_output *base) {
    struct x11_output *output = (struct x11_output *)base;
    struct tgl_x11_display *display = output->painter.display;
    tgl_x11_display_run(display, &output->close_task);
    tgl_x11_display_release(display);
}

static void start(void *user) {
    struct x11_output *output = user;
    if (xcb_connection_has_error(tgl_x11_display_server(output->painter.display)->connection))
        tgl_say("cannot open a connection for frames to the X display");
    tgl_x11_painter_start(&output->painter);
}

struct tgl_refresh tgl_x11_refresh(xcb_connection_t *connection, xcb_window_t window) {
    const xcb_query_extension_reply_t *extension = xcb_get_extension_data(connection, &xcb_randr_id);
    xcb_randr_get_screen_resources_current_reply_t *screen = NULL;
    if (extension && extension->present)
        screen = xcb_randr_get_screen_resources_current_reply(
            connection, xcb_randr_get_screen_resources_current(connection, window), NULL);
    uint64_t best_clock = 0, best_dots = 1;
    for (int i = 0; screen && i < screen->num_crtcs; i++) {
        xcb_randr_crtc_t id = xcb_randr_get_screen_resources_current_crtcs(screen)[i];
        xcb_randr_get_crtc_info_reply_t *crtc = xcb_randr_get_crtc_info_reply(
            connection, xcb_randr_get_crtc_info(connection, id, screen->config_timestamp), NULL);
        const xcb_randr_mode_info_t *modes = xcb_randr_get_screen_resources_current_modes(screen);
        for (int m = 0; crtc && m < screen->num_modes; m++) {
            const uint64_t dots = (uint64_t)modes[m].htotal * modes[m].vtotal;
            if (modes[m].id == crtc->mode && dots && modes[m].dot_clock * best_dots > best_clock * dots) {
                best_clock = modes[m].dot_clock;
                best_dots = dots;
            }
        }
        free(crtc);
    }
    free(screen);
    return tgl_refresh_of_mode((uint32_t)best_clock, (uint32_t)best_dots);
}

static bool describe_drawable(struct x11_output *output, xcb_connection_t *connection, xcb_visualid_t visual) {
    if (output->base.is_window) {
        xcb_generic_error_t *error = NULL;
        xcb_get_window_attributes_reply_t *attributes = xcb_get_window_attributes_reply(
            connection, xcb_get_window_attributes(connection, output->painter.drawable), &error);
        free(error);
        if (!attributes)
            return false;
        visual = attributes->visual;
        free(attributes);
    }
    xcb_get_geometry_reply_t *geometry = ask_geometry(output, connection);
    if (!geometry)
        return false;
    const bool usable = tgl_x11_format_find(&output->format, xcb_get_setup(connection), geometry->depth, visual);
    if (!usable)
        tgl_say("cannot show frames in a drawable of depth %u: it needs true colour in pixels of 16 or 32 bits",
                geometry->depth);
    output->base.shows_alpha = output->format.has_alpha;
    output->base.refresh = tgl_x11_refresh(connection, geometry->root);
    free(geometry);
    return usable;
}

struct tgl_output *tgl_output_open_x11(xcb_connection_t *connection, const char *display_name, uint32_t drawable,
                                       bool is_window, xcb_visualid_t pixmap_visual) {
    static const struct tgl_output_calls calls = {.get_size = get_size,
                                                  .read = read_drawable,
                                                  .await_app = await_app,
                                                  .settle = settle,
                                                  .detach = detach,
                                                  .make_canvas = make_canvas,
                                                  .show = show,
                                                  .close = close_output};
    struct x11_output *output = TGL_NEW(struct x11_output);
    output->base.calls = &calls;
    output->base.is_window = is_window;
    output->painter.output = &output->base;
    output->painter.drawable = drawable;
    output->start_task = (struct tgl_x11_task){.run = start, .user = output};
    output->paint_task = (struct tgl_x11_task){.run = paint, .user = output};
    output->close_task = (struct tgl_x11_task){.run = finish, .user = output};
    output->app_connection = connection;
    output->app_socket = tgl_descriptor_keep(xcb_get_file_descriptor(connection));
    pthread_mutex_init(&output->lock, NULL);
    if (!describe_drawable(output, connection, pixmap_visual)) {
        free(output);
        return NULL;
    }
    output->painter.display = tgl_x11_display_hold(display_name);
    tgl_x11_display_run(output->painter.display, &output->start_task);
    if (!output->base.gone)
        return &output->base;
    close_output(&output->base);
    return NULL;
}
