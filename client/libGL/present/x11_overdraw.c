#include "client/libGL/present/x11_overdraw.h"

#include "common/util.h"

#include <assert.h>
#include <string.h>
#include <xcb/damage.h>
#include <xcb/xfixes.h>

enum {
    MAX_RECTANGLES = 1024, /* After these the whole drawable counts as overdrawn, which bounds the server's work. */
    MORE_FOLLOW = 0x80,    /* In the level of a DamageNotify: the next event is part of the same report. */
};

static xcb_rectangle_t to_x(struct tgl_rectangle area) {
    return (xcb_rectangle_t){(int16_t)area.x, (int16_t)area.y, (uint16_t)area.width, (uint16_t)area.height};
}

static uint32_t new_region(xcb_connection_t *connection) {
    const uint32_t region = xcb_generate_id(connection);
    xcb_xfixes_create_region(connection, region, 0, NULL);
    return region;
}

void tgl_x11_overdraw_start(struct tgl_x11_overdraw *overdraw, const struct tgl_x11_server *server,
                            xcb_drawable_t drawable) {
    overdraw->server = server;
    overdraw->drawable = drawable;
    if (!server->damage_event)
        return;
    overdraw->region = new_region(server->connection);
    overdraw->clip = new_region(server->connection);
    overdraw->scratch = new_region(server->connection);
    overdraw->reporter = xcb_generate_id(server->connection);
    xcb_damage_create(server->connection, overdraw->reporter, drawable, XCB_DAMAGE_REPORT_LEVEL_RAW_RECTANGLES);
}

void tgl_x11_overdraw_stop(struct tgl_x11_overdraw *overdraw) {
    xcb_connection_t *connection = overdraw->server->connection;
    free(overdraw->own_requests);
    if (!overdraw->reporter)
        return;
    xcb_damage_destroy(connection, overdraw->reporter);
    xcb_xfixes_destroy_region(connection, overdraw->region);
    xcb_xfixes_destroy_region(connection, overdraw->clip);
    xcb_xfixes_destroy_region(connection, overdraw->scratch);
}

void tgl_x11_overdraw_resize(struct tgl_x11_overdraw *overdraw, uint32_t width, uint32_t height) {
    overdraw->width = width;
    overdraw->height = height;
    memset(&overdraw->tiles, 0, sizeof overdraw->tiles);
}

/* Reports also cover the window's border, and parts that a resize has added. */
static void add_tiles(struct tgl_x11_overdraw *overdraw, xcb_rectangle_t area) {
    const int left = TGL_MAX(area.x, 0), right = TGL_MIN(area.x + area.width, (int)overdraw->width);
    const int top = TGL_MAX(area.y, 0), bottom = TGL_MIN(area.y + area.height, (int)overdraw->height);
    if (left < right && top < bottom)
        tgl_damage_add(&overdraw->tiles, (struct tgl_rectangle){left, top, right - left, bottom - top});
}

static void add_to_region(struct tgl_x11_overdraw *overdraw, xcb_rectangle_t area) {
    if (!overdraw->region || overdraw->rectangles == MAX_RECTANGLES)
        return;
    if (++overdraw->rectangles == MAX_RECTANGLES)
        area = (xcb_rectangle_t){0, 0, TGL_MAX_FRAME_SIDE, TGL_MAX_FRAME_SIDE};
    xcb_xfixes_set_region(overdraw->server->connection, overdraw->scratch, 1, &area);
    xcb_xfixes_union_region(overdraw->server->connection, overdraw->region, overdraw->scratch, overdraw->region);
}

static void take_from_region(struct tgl_x11_overdraw *overdraw, xcb_rectangle_t area) {
    if (!overdraw->rectangles)
        return;
    if (overdraw->rectangles == MAX_RECTANGLES) /* It is one rectangle by now, and no longer covers everything. */
        overdraw->rectangles = 1;
    xcb_xfixes_set_region(overdraw->server->connection, overdraw->scratch, 1, &area);
    xcb_xfixes_subtract_region(overdraw->server->connection, overdraw->region, overdraw->scratch, overdraw->region);
}

static bool is_own_report(struct tgl_x11_overdraw *overdraw, uint32_t sequence, bool is_last_part) {
    /* An image that was wholly hidden has no report. The difference is signed, since the numbers wrap. */
    while (overdraw->own_seen < overdraw->own_count &&
           (int32_t)(overdraw->own_requests[overdraw->own_seen] - sequence) < 0)
        overdraw->own_seen++;
    const bool is_own =
        overdraw->own_seen < overdraw->own_count && overdraw->own_requests[overdraw->own_seen] == sequence;
    overdraw->own_seen += is_own && is_last_part;
    return is_own;
}

bool tgl_x11_overdraw_take_event(struct tgl_x11_overdraw *overdraw, const xcb_generic_event_t *event) {
    const xcb_damage_notify_event_t *report = (const void *)event;
    if (!overdraw->reporter || event->response_type != overdraw->server->damage_event ||
        report->damage != overdraw->reporter ||
        is_own_report(overdraw, event->full_sequence, !(report->level & MORE_FOLLOW)))
        return false;
    add_tiles(overdraw, report->area);
    add_to_region(overdraw, report->area);
    return true;
}

/* The server reports painting the background before it sends Expose, so this has the last word on the area. */
void tgl_x11_overdraw_expose(struct tgl_x11_overdraw *overdraw, const xcb_expose_event_t *event, bool is_ours) {
    const xcb_rectangle_t area = {(int16_t)event->x, (int16_t)event->y, event->width, event->height};
    add_tiles(overdraw, area);
    if (is_ours)
        take_from_region(overdraw, area);
    else
        add_to_region(overdraw, area);
}

void tgl_x11_overdraw_note_request(struct tgl_x11_overdraw *overdraw, uint32_t sequence) {
    if (overdraw->own_count == overdraw->own_capacity) {
        overdraw->own_capacity = 2 * overdraw->own_capacity + 16;
        overdraw->own_requests =
            tgl_checked(reallocarray(overdraw->own_requests, overdraw->own_capacity, sizeof *overdraw->own_requests));
    }
    overdraw->own_requests[overdraw->own_count++] = sequence;
}

void tgl_x11_overdraw_forget_requests(struct tgl_x11_overdraw *overdraw) {
    overdraw->own_count = overdraw->own_seen = 0;
}

void tgl_x11_overdraw_cover(struct tgl_x11_overdraw *overdraw, struct tgl_rectangle area) {
    take_from_region(overdraw, to_x(area));
}

void tgl_x11_overdraw_cover_all(struct tgl_x11_overdraw *overdraw, struct tgl_damage *damage) {
    tgl_damage_move(damage, &overdraw->tiles, overdraw->height);
    if (overdraw->rectangles)
        xcb_xfixes_set_region(overdraw->server->connection, overdraw->region, 0, NULL);
    overdraw->rectangles = 0;
}

void tgl_x11_overdraw_begin_touch_up(struct tgl_x11_overdraw *overdraw) {
    xcb_connection_t *connection = overdraw->server->connection;
    assert(!overdraw->latecomers);
    if (!overdraw->reporter)
        return;
    overdraw->latecomers = xcb_generate_id(connection);
    xcb_damage_create(connection, overdraw->latecomers, overdraw->drawable, XCB_DAMAGE_REPORT_LEVEL_NON_EMPTY);
    /* A new damage object starts with the whole window. */
    xcb_damage_subtract(connection, overdraw->latecomers, XCB_NONE, XCB_NONE);
}

void tgl_x11_overdraw_clip(struct tgl_x11_overdraw *overdraw, xcb_gcontext_t gc, struct tgl_rectangle area) {
    xcb_connection_t *connection = overdraw->server->connection;
    if (!overdraw->latecomers)
        return;
    /* The clip is the area, less the overdraw that we know of, less what has been drawn in it since the begin. */
    const xcb_rectangle_t whole = to_x(area);
    xcb_xfixes_set_region(connection, overdraw->clip, 1, &whole);
    xcb_xfixes_subtract_region(connection, overdraw->clip, overdraw->region, overdraw->clip);
    xcb_damage_subtract(connection, overdraw->latecomers, overdraw->clip, overdraw->scratch);
    xcb_xfixes_subtract_region(connection, overdraw->clip, overdraw->scratch, overdraw->clip);
    xcb_xfixes_set_gc_clip_region(connection, gc, overdraw->clip, 0, 0);
}

void tgl_x11_overdraw_end_touch_up(struct tgl_x11_overdraw *overdraw, xcb_gcontext_t gc) {
    if (!overdraw->latecomers)
        return;
    xcb_xfixes_set_gc_clip_region(overdraw->server->connection, gc, XCB_NONE, 0, 0);
    xcb_damage_destroy(overdraw->server->connection, overdraw->latecomers);
    overdraw->latecomers = 0;
}
