#include "client/libGL/egl/display.h"

#include "client/libGL/platform/offer.h"
#include "client/libGL/stream/session.h"

#include <string.h>

static bool is_set(const char *variable) {
    const char *value = getenv(variable);
    return value && *value;
}

/* For a display that names no platform, when libglvnd could not tell one either. */
static EGLenum default_platform(void) {
    if (is_set("DISPLAY"))
        return EGL_PLATFORM_X11_KHR;
    return is_set("WAYLAND_DISPLAY") ? EGL_PLATFORM_WAYLAND_KHR : EGL_PLATFORM_SURFACELESS_MESA;
}

/* EGL demands the same handle for the same arguments. */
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
    /* An equal display, if there is one, wins. Displays are never withdrawn, so the pointer outlasts the hold. */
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

/* In the child of a fork, the parent's objects are still listed, but have nothing behind them on the server. */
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

/* The first group needs nothing of the server's EGL. Each of the others is offered only if that has it. */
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
