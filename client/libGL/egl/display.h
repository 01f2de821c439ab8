/* EGL displays. They last as long as the process, so they need no holding. */
#pragma once

#include "client/libGL/egl/egl.h"
#include "client/libGL/platform/config.h"
#include "common/descriptor.h"

#include <xcb/xcb.h>

struct tgl_egl_display {
    struct tgl_handle handle;
    EGLenum platform;
    void *native; /* As the app gave it. */
    int screen;   /* -1 for the default. */
    _Atomic bool initialized;
    const struct tgl_config_list *_Atomic configs; /* Made at the first eglInitialize, and then kept. */

    /* The app's connection, or one of our own that stays open. NULL once the app has closed it. */
    xcb_connection_t *_Atomic x11;
    struct tgl_descriptor own_socket; /* If the app closes it, the next eglInitialize connects anew. */
    char *x11_name;
    struct wl_display *wayland;
};

EGLDisplay tgl_egl_display_get(EGLenum platform, void *native, const EGLAttrib *attributes);

/* These begin a call. Each returns NULL after it has set the error. */
struct tgl_egl_display *tgl_egl_display_find(const char *command, EGLDisplay display);
struct tgl_egl_display *tgl_egl_display_ready(const char *command, EGLDisplay display);
/* Held. */
void *tgl_egl_object_enter(const char *command, EGLDisplay display, enum tgl_handle_kind kind, const void *object);

/* The same for a further object of the call. */
void *tgl_egl_object_hold(const struct tgl_egl_display *display, enum tgl_handle_kind kind, const void *object);

/* Held, or NULL. An image goes by its id, not by its address. */
struct tgl_handle *tgl_egl_image_hold(const struct tgl_egl_display *display, EGLImage image);

/* With no visuals, the configs have pbuffers only. */
struct tgl_config_list *tgl_egl_configs_new(const Tgl__Device *device, const struct tgl_visual *visuals, size_t count);

/* NULL after it has set the error. */
const struct tgl_fb_config *tgl_egl_config_check(const struct tgl_egl_display *display, EGLConfig config);
int tgl_egl_config_attribute(const struct tgl_fb_config *config, int name);

/* The one device: the server's. */
EGLDeviceEXT tgl_egl_device(void);

enum { TGL_EGL_MAX_SWAP_INTERVAL = 1000 };

#define TGL_EGL_PLATFORMS                                                                                              \
    "EGL_EXT_platform_device EGL_EXT_platform_wayland EGL_EXT_platform_x11 EGL_EXT_platform_xcb "                      \
    "EGL_KHR_platform_wayland EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless"
