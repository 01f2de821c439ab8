/* Where an X drawable no longer holds our picture, because the app drew there with X, or the server cleared it.
 *
 * The DAMAGE extension reports all drawing, ours too. An event bears the number of the last request of ours that the
 * server had begun, so the first report that bears the number of one of our images is that image, and every other one
 * is overdraw. A window that nothing else draws in costs one event for each rectangle that we send.
 *
 * Overdraw is kept twice. `tiles` is coarse, and says what a swap must send again. `region` is exact, lives in the
 * server, and says what a touch-up must leave alone. Without the extension, a swap sends everything, and a touch-up
 * spares nothing. Display thread only. */
#pragma once

#include "client/libGL/present/x11_display.h"
#include "common/frames/damage.h"

struct tgl_x11_overdraw {
    const struct tgl_x11_server *server;
    xcb_drawable_t drawable;
    uint32_t width, height; /* Of our picture. */
    struct tgl_damage tiles;

    /* Ids in the server; all 0 without the extension. */
    uint32_t reporter, latecomers; /* Damage objects. The second exists only during a touch-up. */
    uint32_t region, clip, scratch;
    unsigned rectangles; /* Added to the region since it was last empty. */

    uint32_t *own_requests; /* Images whose reports may still come, oldest first. */
    size_t own_count, own_seen, own_capacity;
};

void tgl_x11_overdraw_start(struct tgl_x11_overdraw *overdraw, const struct tgl_x11_server *server,
                            xcb_drawable_t drawable);
void tgl_x11_overdraw_stop(struct tgl_x11_overdraw *overdraw);

/* A picture of this size is about to be sent whole. */
void tgl_x11_overdraw_resize(struct tgl_x11_overdraw *overdraw, uint32_t width, uint32_t height);

/* Takes any event, and heeds the drawable's DamageNotify. Returns whether it told of overdraw. */
bool tgl_x11_overdraw_take_event(struct tgl_x11_overdraw *overdraw, const xcb_generic_event_t *event);

/* The area has lost its contents. It is ours to repaint, or else the app's. */
void tgl_x11_overdraw_expose(struct tgl_x11_overdraw *overdraw, const xcb_expose_event_t *event, bool is_ours);

/* That request sent an image. Once the server's events for all such requests have been taken, they can be forgotten. */
void tgl_x11_overdraw_note_request(struct tgl_x11_overdraw *overdraw, uint32_t sequence);
void tgl_x11_overdraw_forget_requests(struct tgl_x11_overdraw *overdraw);

/* We are drawing over this area. */
void tgl_x11_overdraw_cover(struct tgl_x11_overdraw *overdraw, struct tgl_rectangle area);
/* We are drawing over all overdraw: moves its tiles to the damage. */
void tgl_x11_overdraw_cover_all(struct tgl_x11_overdraw *overdraw, struct tgl_damage *damage);

/* A touch-up is: begin, a round trip that takes the events so far, a clip before each image, and end. The clip is made
 * in the server, so it also spares what the app drew too late for us to have heard of it. */
void tgl_x11_overdraw_begin_touch_up(struct tgl_x11_overdraw *overdraw);
void tgl_x11_overdraw_clip(struct tgl_x11_overdraw *overdraw, xcb_gcontext_t gc, struct tgl_rectangle area);
void tgl_x11_overdraw_end_touch_up(struct tgl_x11_overdraw *overdraw, xcb_gcontext_t gc);
