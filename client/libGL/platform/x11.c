#include "client/libGL/platform/x11.h"

#include "common/util.h"

#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>

struct tgl_visual *tgl_x11_visuals(xcb_connection_t *connection, int screen, size_t *count) {
    struct tgl_visual *visuals = NULL;
    *count = 0;
    xcb_screen_iterator_t root = xcb_setup_roots_iterator(xcb_get_setup(connection));
    for (int i = 0; i < screen && root.rem; i++)
        xcb_screen_next(&root);
    if (screen < 0 || !root.rem)
        return NULL;
    for (xcb_depth_iterator_t d = xcb_screen_allowed_depths_iterator(root.data); d.rem; xcb_depth_next(&d)) {
        for (xcb_visualtype_iterator_t v = xcb_depth_visuals_iterator(d.data); v.rem; xcb_visualtype_next(&v)) {
            if (d.data->depth < 15 || v.data->_class < XCB_VISUAL_CLASS_TRUE_COLOR)
                continue;
            visuals = tgl_checked(reallocarray(visuals, *count + 1, sizeof *visuals));
            /* The default visual goes to the front, and the others stay in the server's order. */
            size_t place = v.data->visual_id == root.data->root_visual ? 0 : *count;
            memmove(visuals + place + 1, visuals + place, (*count - place) * sizeof *visuals);
            visuals[place] = (struct tgl_visual){v.data->visual_id, d.data->depth, v.data->_class};
            ++*count;
        }
    }
    return visuals;
}

bool tgl_x11_describe(xcb_connection_t *connection, uint32_t id, struct tgl_x11_drawable *drawable) {
    /* Both requests share one round trip. Only a window has attributes, which tells it from a pixmap. */
    xcb_get_geometry_cookie_t geometry_cookie = xcb_get_geometry(connection, id);
    xcb_get_window_attributes_cookie_t window_cookie = xcb_get_window_attributes(connection, id);
    xcb_generic_error_t *errors[2] = {NULL, NULL};
    xcb_get_geometry_reply_t *geometry = xcb_get_geometry_reply(connection, geometry_cookie, &errors[0]);
    xcb_get_window_attributes_reply_t *window = xcb_get_window_attributes_reply(connection, window_cookie, &errors[1]);
    bool exists = geometry != NULL;
    if (exists) {
        *drawable = (struct tgl_x11_drawable){0, geometry->width, geometry->height, geometry->depth,
                                              window ? window->visual : 0};
        xcb_screen_iterator_t root = xcb_setup_roots_iterator(xcb_get_setup(connection));
        for (; root.rem > 1 && root.data->root != geometry->root; xcb_screen_next(&root))
            drawable->screen++;
    }
    free(geometry);
    free(window);
    free(errors[0]);
    free(errors[1]);
    return exists;
}

void tgl_x11_sync(xcb_connection_t *connection) {
    free(xcb_get_input_focus_reply(connection, xcb_get_input_focus(connection), NULL));
}

bool tgl_x11_depth_is_bgra(xcb_connection_t *connection, int depth) {
    const xcb_setup_t *setup = xcb_get_setup(connection);
    if ((depth != 24 && depth != 32) || setup->image_byte_order != XCB_IMAGE_ORDER_LSB_FIRST)
        return false;
    for (xcb_format_iterator_t format = xcb_setup_pixmap_formats_iterator(setup); format.rem; xcb_format_next(&format))
        if (format.data->depth == depth)
            return format.data->bits_per_pixel == 32;
    return false;
}

/* xcb does not keep the name, but the path of a local server's socket ends in its number. */
char *tgl_x11_display_name(xcb_connection_t *connection) {
    static const char marker[] = "/.X11-unix/X";
    struct sockaddr_un peer = {0};
    socklen_t size = sizeof peer - 1;
    if (getpeername(xcb_get_file_descriptor(connection), (struct sockaddr *)&peer, &size) || peer.sun_family != AF_UNIX)
        return NULL;
    /* An abstract socket's name begins with a NUL, so the search starts after the first byte. */
    const char *found = strstr(peer.sun_path + 1, marker);
    char *name;
    return found && asprintf(&name, ":%s", found + strlen(marker)) >= 0 ? name : NULL;
}
