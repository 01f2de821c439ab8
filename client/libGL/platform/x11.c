#include "client/libGL/platform/x11.h"

#include "client/libGL/present/x11_image.h"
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
    for (int rank = TGL_X11_DEFAULT_VISUAL; rank <= TGL_X11_OTHER_MASKS; rank++) {
        for (xcb_depth_iterator_t d = xcb_screen_allowed_depths_iterator(root.data); d.rem; xcb_depth_next(&d)) {
            for (xcb_visualtype_iterator_t v = xcb_depth_visuals_iterator(d.data); v.rem; xcb_visualtype_next(&v)) {
                const xcb_visualtype_t *type = v.data;
                if (d.data->depth < 15 || (int)tgl_x11_visual_rank(root.data, type) != rank)
                    continue;
                visuals = tgl_checked(reallocarray(visuals, *count + 1, sizeof *visuals));
                visuals[(*count)++] = (struct tgl_visual){
                    type->visual_id, d.data->depth, type->_class, {type->red_mask, type->green_mask, type->blue_mask}};
            }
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
