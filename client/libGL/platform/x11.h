/* Questions to an X server over the app's connection. A failure never reaches the app's event queue or error handler.
 */
#pragma once

#include "client/libGL/platform/config.h"

#include <xcb/xcb.h>

/* The screen's visuals that can show frames, by tgl_x11_visual_rank() and then in the server's order. The caller frees
 * them. */
struct tgl_visual *tgl_x11_visuals(xcb_connection_t *connection, int screen, size_t *count);

struct tgl_x11_drawable {
    int screen, width, height, depth;
    uint32_t visual; /* 0 for a pixmap. */
};

/* False if there is no such window or pixmap. */
bool tgl_x11_describe(xcb_connection_t *connection, uint32_t id, struct tgl_x11_drawable *drawable);

/* Returns once the server has done all that was asked of it. */
void tgl_x11_sync(xcb_connection_t *connection);

/* The name under which a second connection reaches the same server, or NULL for $DISPLAY. The caller frees it. */
char *tgl_x11_display_name(xcb_connection_t *connection);
