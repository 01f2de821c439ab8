/* An output is the place where a surface's frames are shown: an X window or pixmap, or a Wayland surface. Each kind
 * begins with struct tgl_output, and reaches the modules above it only through the callbacks in there. */
#pragma once

#include "client/libGL/present/refresh.h"
#include "common/frames/damage.h"

#include <stdatomic.h>
#include <xcb/xcb.h>

struct tgl_output_calls;
struct tgl_surface;
struct wl_display;
struct wl_egl_window;

struct tgl_output {
    const struct tgl_output_calls *calls;
    bool shows_alpha, is_window;
    bool shares_connection; /* With the app, so nothing may be shown once the app has let go of the surface. */
    struct tgl_refresh refresh;
    _Atomic bool gone;             /* The window or the connection has ended, and frames are discarded. */
    _Atomic bool exposed;          /* The display has lost pixels, and `show` would mend them. */
    _Atomic uint64_t overdrawn_ns; /* When X last drew in it, or 0. */
    _Atomic bool hides_overdraw;   /* The X server does not report that. */

    /* The presenter sets this. The output calls it, on any thread, after it has set `exposed`. */
    void (*_Atomic on_exposed)(void);

    /* The surface sets the rest, and clears `surface` when it ends. */
    struct tgl_surface *surface;
    void (*on_resized)(struct tgl_surface *surface);   /* App threads. The app has resized the window. */
    void (*on_destroyed)(struct tgl_surface *surface); /* App threads. The app is destroying the window. */
    _Atomic uint32_t surface_width, surface_height;    /* Frames of another size were asked for before a resize. */
    _Atomic unsigned bindings; /* Threads that draw to it. With none, the window is the app's. */
};

/* Why a picture is shown, which decides what becomes of whatever the app drew in the window with X. */
enum tgl_update {
    TGL_UPDATE_SWAP,     /* The picture replaces all of the window. */
    TGL_UPDATE_FRONT,    /* GL drew in the front buffer. The picture replaces the damaged part. */
    TGL_UPDATE_TOUCH_UP, /* The app asked for nothing: tiles were made exact, or exposed. Its drawing stays. */
};

struct tgl_output_calls {
    /* App threads. Without `ask`, it may go by the events so far. */
    void (*get_size)(struct tgl_output *output, bool ask, uint32_t *width, uint32_t *height);
    /* App threads; may be NULL. Fills the picture with what the drawable holds; false if it cannot be read. */
    bool (*read)(struct tgl_output *output, const struct tgl_picture *picture);
    /* App threads; may be NULL. Before a swap: returns once the display has done what the app asked of it so far. */
    void (*await_app)(struct tgl_output *output);
    /* App threads; may be NULL. After each frame; waits while the display wants no more, if it is to be followed. */
    void (*pace)(struct tgl_output *output, bool follows_display);
    /* App threads; may be NULL. Gets the picture to the display now, if `show` had to give up waiting for that. */
    void (*settle)(struct tgl_output *output);
    /* App threads. The app's connection may not be used from now on. */
    void (*detach)(struct tgl_output *output);

    /* Presenter thread. Memory for a picture, in whole tiles, that replaces the one before. False if there is none. */
    bool (*make_canvas)(struct tgl_output *output, uint32_t width, uint32_t height, struct tgl_picture *canvas);
    /* Presenter thread. Takes the damage out, and returns once the display has it, or after a bounded time in which
     * the display did not answer. The canvas may then change. */
    void (*show)(struct tgl_output *output, const struct tgl_picture *canvas, struct tgl_damage *damage,
                 enum tgl_update update);

    /* Once nothing else uses the output. */
    void (*close)(struct tgl_output *output);
};

/* The connection is the app's: it is used only from inside the app's own calls, and no error reaches the app. Frames go
 * through a connection of our own to display_name. NULL if there is no such drawable. A pixmap has no visual to
 * give its pixels a meaning, so it takes that of its config. */
struct tgl_output *tgl_output_open_x11(xcb_connection_t *connection, const char *display_name, uint32_t drawable,
                                       bool is_window, xcb_visualid_t pixmap_visual);

/* The highest rate among the lit outputs of the window's screen. A few round trips on the app's connection. */
struct tgl_refresh tgl_x11_refresh(xcb_connection_t *connection, xcb_window_t window);

/* Frames go through wl_shm, on an event queue of our own. Sets the window's driver_private and callbacks, and follows
 * wl_egl_window_resize(). NULL if the window already has an output, or if the compositor has no wl_shm. */
struct tgl_output *tgl_output_open_wayland(struct wl_display *display, struct wl_egl_window *window, bool has_alpha);
