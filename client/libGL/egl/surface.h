/* EGL surfaces and contexts. */
#pragma once

#include "client/libGL/egl/display.h"

struct tgl_egl_surface {
    struct tgl_handle handle; /* Its owner is the display. */
    struct tgl_surface *core;
    const struct tgl_fb_config *config;
    EGLint type;      /* EGL_WINDOW_BIT, EGL_PIXMAP_BIT or EGL_PBUFFER_BIT */
    uintptr_t native; /* 0 for a pbuffer. */

    /* As eglQuerySurface gives them. The size counts only for a pbuffer, which may be empty. */
    EGLint width, height, largest, colorspace, render_buffer;
    EGLint texture_format, texture_target, mipmap_texture, mipmap_level;
    _Atomic bool bound_to_texture;
};

struct tgl_egl_context {
    struct tgl_handle handle; /* Its owner is the display. */
    struct tgl_context *core;
    const struct tgl_fb_config *config; /* NULL with EGL_KHR_no_config_context. */
    Tgl__ContextCreate request;
};

/* For tgl_handle_visit. The app may close its connection next, though the surface is still current somewhere. */
void tgl_egl_surface_retire(void *surface);
/* The same, but the handle stays valid. */
void tgl_egl_surface_retire_native(void *surface);
/* For tgl_handle_visit. Ends the waits on a reusable sync. */
void tgl_egl_sync_retire(void *sync);

/* Makes these current in this thread. False if the context is current in another. */
bool tgl_egl_make_current(struct tgl_egl_context *context, struct tgl_egl_surface *draw, struct tgl_egl_surface *read);
