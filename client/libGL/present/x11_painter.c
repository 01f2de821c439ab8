#include "client/libGL/present/x11_painter.h"

#include "common/clock.h"

#include <stdlib.h>
#include <xcb/shm.h>

static xcb_connection_t *connection_of(const struct tgl_x11_painter *painter) {
    return tgl_x11_display_server(painter->display)->connection;
}

/* A local driver repaints nothing, and leaves exposures to the app. We repaint, since the app's next frame is a round
 * trip away, but only while a context draws to the window. */
static void take_exposure(struct tgl_x11_painter *painter, const xcb_expose_event_t *event) {
    struct tgl_output *output = painter->output;
    const bool is_ours = output->bindings > 0 && painter->image;
    tgl_x11_overdraw_expose(&painter->overdraw, event, is_ours);
    painter->needs_repaint |= is_ours;
    if (painter->needs_repaint && !event->count) { /* The count is of the events that follow. */
        output->exposed = true;
        output->on_exposed();
    }
}

static void on_event(void *user, const xcb_generic_event_t *event) {
    struct tgl_x11_painter *painter = user;
    if (!event) {
        painter->output->gone = true;
        return;
    }
    const xcb_generic_error_t *error = (const void *)event;
    /* Events that a window manager made up have the top bit set, and match none of these. */
    switch (event->response_type) {
    case 0:
        if ((error->error_code == XCB_DRAWABLE || error->error_code == XCB_WINDOW) &&
            error->resource_id == painter->drawable)
            painter->output->gone = true;
        break;
    case XCB_CONFIGURE_NOTIFY:
        if (((const xcb_configure_notify_event_t *)event)->window == painter->drawable)
            painter->may_have_new_size = true;
        break;
    case XCB_DESTROY_NOTIFY:
        if (((const xcb_destroy_notify_event_t *)event)->window == painter->drawable)
            painter->output->gone = true;
        break;
    case XCB_EXPOSE:
        if (((const xcb_expose_event_t *)event)->window == painter->drawable)
            take_exposure(painter, (const xcb_expose_event_t *)event);
        break;
    default:
        if (tgl_x11_overdraw_take_event(&painter->overdraw, event))
            painter->output->overdrawn_ns = tgl_now_ns();
    }
}

void tgl_x11_painter_start(struct tgl_x11_painter *painter) {
    painter->listener = (struct tgl_x11_listener){.on_event = on_event, .user = painter};
    tgl_x11_display_listen(painter->display, &painter->listener);
    /* Each client has its own mask, so the app's is not touched. */
    if (painter->output->is_window)
        xcb_change_window_attributes(connection_of(painter), painter->drawable, XCB_CW_EVENT_MASK,
                                     &(uint32_t){XCB_EVENT_MASK_EXPOSURE | XCB_EVENT_MASK_STRUCTURE_NOTIFY});
    tgl_x11_overdraw_start(&painter->overdraw, tgl_x11_display_server(painter->display), painter->drawable);
    painter->output->hides_overdraw = !painter->overdraw.reporter;
    tgl_x11_display_sync(painter->display);
    painter->may_have_new_size = true; /* No event tells of a resize before now. */
}

static void drop_image(struct tgl_x11_painter *painter) {
    if (painter->segment)
        xcb_shm_detach(connection_of(painter), painter->segment);
    painter->segment = 0;
    tgl_x11_image_release(painter->image);
    painter->image = NULL;
}

void tgl_x11_painter_stop(struct tgl_x11_painter *painter) {
    drop_image(painter);
    tgl_x11_overdraw_stop(&painter->overdraw);
    tgl_x11_display_unlisten(painter->display, &painter->listener);
}

static void take_image(struct tgl_x11_painter *painter, struct tgl_x11_image *image) {
    drop_image(painter);
    painter->image = tgl_x11_image_hold(image);
    tgl_x11_overdraw_resize(&painter->overdraw, image->canvas.width, image->canvas.height);
    const int descriptor = tgl_descriptor_number(&image->descriptor);
    if (descriptor < 0 || !tgl_x11_display_server(painter->display)->passes_memory) {
        tgl_descriptor_close(&image->descriptor);
        return;
    }
    image->descriptor = (struct tgl_descriptor){0}; /* xcb closes it. */
    xcb_connection_t *connection = connection_of(painter);
    const xcb_shm_seg_t segment = xcb_generate_id(connection);
    const xcb_void_cookie_t attach = xcb_shm_attach_fd_checked(connection, segment, descriptor, true);
    tgl_x11_display_sync(painter->display); /* So that the check need not wait. It may replace the connection. */
    xcb_generic_error_t *error = xcb_request_check(connection_of(painter), attach);
    painter->segment = error ? 0 : segment;
    free(error);
}

static void put(struct tgl_x11_painter *painter, xcb_gcontext_t gc, struct tgl_rectangle area) {
    const struct tgl_x11_image *image = painter->image;
    while (area.height && tgl_x11_display_proceed(painter->display)) {
        xcb_connection_t *connection = connection_of(painter);
        xcb_void_cookie_t cookie;
        tgl_x11_overdraw_clip(&painter->overdraw, gc, area);
        if (painter->segment) {
            cookie = xcb_shm_put_image(connection, painter->drawable, gc, (uint16_t)image->padded_width,
                                       (uint16_t)image->padded_height, (uint16_t)area.x, (uint16_t)area.y,
                                       (uint16_t)area.width, (uint16_t)area.height, (int16_t)area.x, (int16_t)area.y,
                                       image->format.depth, XCB_IMAGE_FORMAT_Z_PIXMAP, false, painter->segment, 0);
            area.height = 0;
        } else {
            cookie = tgl_x11_image_put_rows(image, connection, painter->drawable, gc, &area);
            xcb_discard_reply(connection, cookie.sequence);
        }
        tgl_x11_overdraw_note_request(&painter->overdraw, cookie.sequence);
    }
}

static void await_server(struct tgl_x11_painter *painter) {
    tgl_x11_display_sync(painter->display);
    tgl_x11_overdraw_forget_requests(&painter->overdraw);
}

/* Returns whether there was anything to draw. */
static bool draw(struct tgl_x11_painter *painter, xcb_gcontext_t gc, struct tgl_damage *damage) {
    bool any = false;
    for (struct tgl_rectangle area; tgl_damage_take(damage, &painter->image->canvas, &area); any = true) {
        tgl_x11_overdraw_cover(&painter->overdraw, area);
        put(painter, gc, area);
    }
    return any;
}

/* The report of what the app drew just before its swap may not have been read yet. It comes with the round trip that
 * ends the frame anyway, and only then is a second one needed. */
static void draw_swap(struct tgl_x11_painter *painter, xcb_gcontext_t gc, struct tgl_damage *damage) {
    if (!painter->overdraw.reporter)
        tgl_damage_add(damage, tgl_x11_image_area(painter->image));
    for (int pass = 0; pass < 2; pass++) {
        tgl_x11_overdraw_cover_all(&painter->overdraw, damage);
        painter->needs_repaint = false;
        if (draw(painter, gc, damage) || pass == 0)
            await_server(painter);
    }
}

static void touch_up(struct tgl_x11_painter *painter, xcb_gcontext_t gc, struct tgl_damage *damage) {
    tgl_x11_overdraw_begin_touch_up(&painter->overdraw);
    await_server(painter);
    if (painter->needs_repaint) {
        /* A copy, since the tiles that hold the app's drawing are still to be erased by the next swap. */
        struct tgl_damage exposed = painter->overdraw.tiles;
        tgl_damage_move(damage, &exposed, painter->image->canvas.height);
    }
    painter->needs_repaint = false;
    for (struct tgl_rectangle area; tgl_damage_take(damage, &painter->image->canvas, &area);)
        put(painter, gc, area);
    tgl_x11_overdraw_end_touch_up(&painter->overdraw, gc);
    await_server(painter);
}

void tgl_x11_painter_paint(struct tgl_x11_painter *painter, struct tgl_x11_image *image, xcb_gcontext_t gc,
                           struct tgl_x11_job *job) {
    if (image != painter->image)
        take_image(painter, image);
    if (job->erases_overdraw)
        draw_swap(painter, gc, &job->drawn);
    else if (draw(painter, gc, &job->drawn))
        await_server(painter);
    if (painter->needs_repaint || !tgl_damage_is_empty(&job->touched_up, image->canvas.height))
        touch_up(painter, gc, &job->touched_up);
}
