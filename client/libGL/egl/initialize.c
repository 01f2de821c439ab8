/* eglInitialize and eglTerminate: connecting a display to its window system and to the server, and ending its objects.
 *
 * Terminating only withdraws handles. What is current in some thread lives on until it is released, as EGL demands, and
 * the configs and connections stay for the next eglInitialize. */
#include "client/libGL/egl/surface.h"
#include "client/libGL/platform/x11.h"
#include "client/libGL/platform/xlib_display.h"
#include "client/libGL/stream/session.h"

#include <stdatomic.h>
#include <string.h>
#include <wayland-client-core.h>

/* The app is closing its Display. The EGL handles stay valid, but nothing is shown any more. */
static void lose_connection(void *object) {
    struct tgl_egl_display *display = object;
    display->x11 = NULL;
    tgl_handle_visit(TGL_HANDLE_EGL_SURFACE, display, tgl_egl_surface_retire_native);
}

static void close_xlib_display(Display *native) {
    tgl_handle_visit(TGL_HANDLE_EGL_DISPLAY, native, lose_connection);
}

/* Gives the number of the default screen, or -1 on failure. */
static int connect_x11(struct tgl_egl_display *display) {
    int screen = 0;
    if (display->native && display->platform == EGL_PLATFORM_X11_KHR) {
        Display *native = display->native;
        tgl_xlib_watch(native, TGL_XLIB_EGL, close_xlib_display);
        free(display->x11_name);
        display->x11_name = tgl_checked(strdup(DisplayString(native)));
        display->x11 = XGetXCBConnection(native);
        return DefaultScreen(native);
    }
    if (display->native) {
        free(display->x11_name);
        display->x11_name = tgl_x11_display_name(display->native);
        display->x11 = display->native;
    } else if (tgl_descriptor_number(&display->own_socket) < 0) {
        TGL_AVOID_STDIO;
        xcb_connection_t *connection = xcb_connect(NULL, &screen);
        if (xcb_connection_has_error(connection)) {
            xcb_disconnect(connection);
            return -1;
        }
        display->x11 = connection;
        display->own_socket = tgl_descriptor_keep(xcb_get_file_descriptor(connection));
    }
    return xcb_connection_has_error(display->x11) ? -1 : screen;
}

static void connect_wayland(struct tgl_egl_display *display) {
    TGL_AVOID_STDIO;
    if (!display->wayland)
        display->wayland = display->native ? display->native : wl_display_connect(NULL);
}

/* EGL lets a config draw to any window, so the first visual of each depth will do. */
static struct tgl_config_list *list_x11_configs(const Tgl__Device *device, xcb_connection_t *connection, int screen) {
    size_t count, kept = 0;
    struct tgl_visual *visuals = tgl_x11_visuals(connection, screen, &count);
    bool depth_kept[UINT8_MAX + 1] = {false};
    for (size_t i = 0; i < count; i++) {
        uint8_t depth = visuals[i].depth;
        if (!depth_kept[depth])
            visuals[kept++] = visuals[i];
        depth_kept[depth] = true;
    }
    struct tgl_config_list *list = tgl_egl_configs_new(device, visuals, kept);
    free(visuals);
    return list;
}

/* The app may hold pointers to configs for good, so the first list stays. */
static void keep_configs(struct tgl_egl_display *display, struct tgl_config_list *list) {
    const struct tgl_config_list *none = NULL;
    if (!atomic_compare_exchange_strong(&display->configs, &none, list)) {
        free(list->configs);
        free(list);
    }
}

/* Gives the cause of a failure, or NULL. */
static const char *open_platform(struct tgl_egl_display *display, const Tgl__Device *device) {
    if (display->platform == EGL_PLATFORM_X11_KHR || display->platform == EGL_PLATFORM_XCB_EXT) {
        int screen = connect_x11(display);
        if (screen < 0)
            return "cannot reach the X server";
        if (display->screen >= xcb_setup_roots_length(xcb_get_setup(display->x11)))
            return "the X server has no such screen";
        keep_configs(display, list_x11_configs(device, display->x11, display->screen < 0 ? screen : display->screen));
    } else if (display->platform == EGL_PLATFORM_WAYLAND_KHR) {
        connect_wayland(display);
        if (!display->wayland)
            return "cannot reach the Wayland compositor";
        keep_configs(display, tgl_egl_configs_new(device, &(struct tgl_visual){.depth = 24}, 1));
    } else {
        keep_configs(display, tgl_egl_configs_new(device, NULL, 0));
    }
    return NULL;
}

EGLBoolean eglInitialize(EGLDisplay dpy, EGLint *major, EGLint *minor) {
    struct tgl_egl_display *display = tgl_egl_display_find(__func__, dpy);
    if (!display)
        return EGL_FALSE;
    /* A new Display may have come to the address of one that was closed. */
    if (!display->initialized || (display->platform == EGL_PLATFORM_X11_KHR && !display->x11)) {
        const Tgl__Device *device = tgl_session_device();
        const char *cause = device ? open_platform(display, device) : "cannot reach the render server";
        if (cause)
            return tgl_egl_fail(EGL_NOT_INITIALIZED, cause);
        display->initialized = true;
    }
    if (major)
        *major = 1;
    if (minor)
        *minor = 5;
    return EGL_TRUE;
}

EGLBoolean eglTerminate(EGLDisplay dpy) {
    struct tgl_egl_display *display = tgl_egl_display_find(__func__, dpy);
    if (!display)
        return EGL_FALSE;
    display->initialized = false;
    tgl_handle_visit(TGL_HANDLE_EGL_SYNC, display, tgl_egl_sync_retire);
    tgl_handle_visit(TGL_HANDLE_EGL_IMAGE, display, tgl_handle_withdraw);
    tgl_handle_visit(TGL_HANDLE_EGL_SURFACE, display, tgl_egl_surface_retire);
    tgl_handle_visit(TGL_HANDLE_EGL_CONTEXT, display, tgl_handle_withdraw);
    return EGL_TRUE;
}
