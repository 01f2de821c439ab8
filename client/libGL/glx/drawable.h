/* GLX windows, pixmaps and pbuffers, and plain X windows that the app draws to. The X server never hears of their ids.
 *
 * An X window has at most one drawable, whichever connection or id the app names it by, and a drawable gets at most one
 * surface. So all contexts that draw to a window share its buffers. */
#pragma once

#include "client/libGL/glx/glx.h"

struct tgl_surface;

struct tgl_glx_drawable {
    struct tgl_handle handle; /* Its owner is the Display. */
    char *display_name;       /* Other connections to that server may use it too. */
    int type;                 /* GLX_WINDOW_BIT, GLX_PIXMAP_BIT or GLX_PBUFFER_BIT */
    _Atomic XID id;           /* None for a plain window. */
    XID native;               /* None for a pbuffer. */
    int width, height, depth; /* At creation. */

    /* A plain window has no config until a context is made current on it. The surface comes at that time too. */
    const struct tgl_fb_config *_Atomic config;
    struct tgl_surface *_Atomic surface;

    _Atomic int interval;
    _Atomic unsigned long event_mask;
    bool largest;
    int texture_format, texture_target;
};

/* Held, or NULL. */
struct tgl_glx_drawable *tgl_glx_drawable_find(Display *display, XID id);
/* The same, but takes on an X window that it has not seen. */
struct tgl_glx_drawable *tgl_glx_drawable_adopt(Display *display, XID id);
/* The same, with a surface. The config, which may be NULL, serves a window that has none. */
struct tgl_glx_drawable *tgl_glx_drawable_realize(Display *display, XID id, const struct tgl_fb_config *config);

/* Its config, or that of its window's visual. May be NULL. */
const struct tgl_fb_config *tgl_glx_drawable_config(Display *display, const struct tgl_glx_drawable *drawable);

/* Takes NULL. */
bool tgl_glx_drawable_has_back_buffer(const struct tgl_glx_drawable *drawable);

/* Frees what is left of windows that have been destroyed. */
void tgl_glx_drawables_sweep(void);

/* Makes sure that the drawables of this connection, and a context current on it, are let go when it closes. */
void tgl_glx_display_watch(Display *display);
