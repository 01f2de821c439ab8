#include "client/libGL/egl/display.h"

#include "client/libGL/egl/surface.h"
#include "client/libGL/platform/offer.h"
#include "client/libGL/platform/x11.h"
#include "client/libGL/platform/xlib_display.h"
#include "client/libGL/stream/session.h"

#include <stdatomic.h>
#include <string.h>
#include <wayland-client-core.h>

static bool is_set(const char *variable) {
    const char *value = getenv(variable);
    return value && *value;
}

static EGLenum default_platform(void) {
    if (is_set("DISPLAY"))
        return EGL_PLATFORM_X11_KHR;
    return is_set("WAYLAND_DISPLAY") ? EGL_PLATFORM_WAYLAND_KHR : EGL_PLATFORM_SURFACELESS_MESA;
}

static bool is_same_display(const void *object, const void *key) {
    const struct tgl_egl_display *a = object, *b = key;
    return a->platform == b->platform && a->native == b->native && a->screen == b->screen &&
           !tgl_handle_is_inherited(a);
}

static bool is_native_display(EGLenum platform, const void *native) {
    switch (platform) {
    case EGL_PLATFORM_X11_KHR:
    case EGL_PLATFORM_XCB_EXT:
    case EGL_PLATFORM_WAYLAND_KHR: return true;
    case EGL_PLATFORM_SURFACELESS_MESA: return native == EGL_DEFAULT_DISPLAY;
    case EGL_PLATFORM_DEVICE_EXT: return native == tgl_egl_device();
    default: return false;
    }
}

EGLDisplay tgl_egl_display_get(EGLenum platform, void *native, const EGLAttrib *attributes) {
    tgl_egl_begin("eglGetPlatformDisplay");
    if (platform == EGL_NONE)
        platform = default_platform();
    if (!is_native_display(platform, native))
        return tgl_egl_refuse(EGL_BAD_PARAMETER, "no such platform, or not a display of that platform");
    int screen = -1;
    struct tgl_egl_attributes list = TGL_EGL_WIDE(attributes);
    for (EGLAttrib name, value; tgl_egl_attributes_next(&list, &name, &value);) {
        if ((platform == EGL_PLATFORM_X11_KHR && name == EGL_PLATFORM_X11_SCREEN_KHR) ||
            (platform == EGL_PLATFORM_XCB_EXT && name == EGL_PLATFORM_XCB_SCREEN_EXT))
            screen = (int)value;
        else
            return tgl_egl_refuse(EGL_BAD_ATTRIBUTE, "the platform has no such attribute");
    }
    struct tgl_egl_display *fresh = TGL_NEW(struct tgl_egl_display);
    tgl_handle_init(fresh, TGL_HANDLE_EGL_DISPLAY, native, NULL);
    fresh->platform = platform;
    fresh->native = native;
    fresh->screen = screen;
    TGL_HELD struct tgl_egl_display *display = tgl_handle_publish_unique(fresh, is_same_display, fresh);
    return display;
}

struct tgl_egl_display *tgl_egl_display_find(const char *command, EGLDisplay display) {
    tgl_egl_begin(command);
    TGL_HELD struct tgl_egl_display *known = tgl_handle_find(TGL_HANDLE_EGL_DISPLAY, NULL, display);
    tgl_egl_concern(known);
    return known ? known : tgl_egl_refuse(EGL_BAD_DISPLAY, "no such display");
}

struct tgl_egl_display *tgl_egl_display_ready(const char *command, EGLDisplay display) {
    struct tgl_egl_display *known = tgl_egl_display_find(command, display);
    return !known || known->initialized ? known : tgl_egl_refuse(EGL_NOT_INITIALIZED, "the display is not initialized");
}

void *tgl_egl_object_hold(const struct tgl_egl_display *display, enum tgl_handle_kind kind, const void *object) {
    TGL_HELD void *known = tgl_handle_find(kind, display, object);
    if (known && !tgl_handle_is_inherited(known))
        return tgl_handle_hold(known);
    const char *cause = known ? "the object belongs to the parent process" : "the display has no such object";
    if (kind == TGL_HANDLE_EGL_CONTEXT)
        return tgl_egl_refuse(EGL_BAD_CONTEXT, cause);
    return tgl_egl_refuse(kind == TGL_HANDLE_EGL_SURFACE ? EGL_BAD_SURFACE : EGL_BAD_PARAMETER, cause);
}

void *tgl_egl_object_enter(const char *command, EGLDisplay display, enum tgl_handle_kind kind, const void *object) {
    const struct tgl_egl_display *ready = tgl_egl_display_ready(command, display);
    void *known = ready ? tgl_egl_object_hold(ready, kind, object) : NULL;
    tgl_egl_concern(known);
    return known;
}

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

static const char *display_extensions(void) {
    static const struct tgl_extension_offer offers[] = {
        {"EGL_EXT_swap_buffers_with_damage EGL_KHR_config_attribs EGL_KHR_create_context EGL_KHR_fence_sync "
         "EGL_KHR_get_all_proc_addresses EGL_KHR_no_config_context EGL_KHR_reusable_sync EGL_KHR_surfaceless_context "
         "EGL_KHR_swap_buffers_with_damage EGL_KHR_wait_sync EGL_MESA_configless_context EGL_MESA_query_driver",
         NULL},
#define AS_THE_SERVER(name) {name, name}
        AS_THE_SERVER("EGL_EXT_create_context_robustness"),
        AS_THE_SERVER("EGL_EXT_pixel_format_float"),
        AS_THE_SERVER("EGL_KHR_context_flush_control"),
        AS_THE_SERVER("EGL_KHR_create_context_no_error"),
        AS_THE_SERVER("EGL_KHR_gl_colorspace"),
        AS_THE_SERVER("EGL_KHR_gl_renderbuffer_image"),
        AS_THE_SERVER("EGL_KHR_gl_texture_2D_image"),
        AS_THE_SERVER("EGL_KHR_gl_texture_3D_image"),
        AS_THE_SERVER("EGL_KHR_gl_texture_cubemap_image"),
        AS_THE_SERVER("EGL_KHR_image_base"),
    };
    static char *_Atomic cache;
    return tgl_extensions_offered(offers, TGL_COUNT(offers), &cache);
}

const char *eglQueryString(EGLDisplay dpy, EGLint name) {
    if (dpy == EGL_NO_DISPLAY && name == EGL_EXTENSIONS)
        return "EGL_EXT_client_extensions EGL_EXT_device_base EGL_EXT_device_enumeration EGL_EXT_device_query "
               "EGL_EXT_platform_base EGL_KHR_client_get_all_proc_addresses EGL_KHR_debug " TGL_EGL_PLATFORMS;
    if (!tgl_egl_display_ready(__func__, dpy))
        return NULL;
    switch (name) {
    case EGL_VENDOR: return "TeleGL";
    case EGL_VERSION: return "1.5";
    case EGL_CLIENT_APIS: return "OpenGL OpenGL_ES";
    case EGL_EXTENSIONS: return display_extensions();
    default: return tgl_egl_refuse(EGL_BAD_PARAMETER, "no such string");
    }
}

const char *eglGetDisplayDriverName(EGLDisplay dpy) {
    return tgl_egl_display_ready(__func__, dpy) ? "telegl" : NULL;
}

/* We have no driconf options. */
char *eglGetDisplayDriverConfig(EGLDisplay dpy) {
    if (!tgl_egl_display_ready(__func__, dpy))
        return NULL;
    return tgl_checked(strdup("<?xml version=\"1.0\" standalone=\"yes\"?>\n<driinfo>\n</driinfo>\n"));
}
