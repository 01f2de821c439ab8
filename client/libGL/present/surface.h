/* A default framebuffer on the server, and the place where its frames are shown. Any thread, unless it says otherwise.
 */
#pragma once

#include "common/link/link.h"

#include <xcb/xcb.h>

struct tgl_surface;
struct wl_display;
struct wl_egl_window;

/* Where frames go. */
struct tgl_output;

/* The connection is the app's: it is used only for checked requests, from inside the app's own calls. Frames go
 * through a connection of our own to display_name. NULL if there is no such drawable. */
struct tgl_output *tgl_output_open_x11(xcb_connection_t *connection, const char *display_name, uint32_t drawable,
                                       bool is_window);

/* Frames go through wl_shm, on an event queue of our own. Sets the window's driver_private and callbacks, and follows
 * wl_egl_window_resize(). NULL if the window already has an output, or if the compositor has no wl_shm. */
struct tgl_output *tgl_output_open_wayland(struct wl_display *display, struct wl_egl_window *window, bool has_alpha);

/* Never waits for the server. Takes over the output, which gives the size; without one, the request gives it. The
 * surface starts with one hold. */
struct tgl_surface *tgl_surface_create(const Tgl__SurfaceCreate *request, struct tgl_output *output);
void tgl_surface_hold(struct tgl_surface *surface);
void tgl_surface_release(struct tgl_surface *surface);

/* The request as sent, with the id, and the size that the server has now. */
const Tgl__SurfaceCreate *tgl_surface_describe(const struct tgl_surface *surface);

/* Asks the display for the size, and resizes the server's side after this thread's calls so far. */
void tgl_surface_update_size(struct tgl_surface *surface);

/* Each submits this thread's calls first, and waits only while too many frames are on their way. */
void tgl_surface_swap(struct tgl_surface *surface);
void tgl_surface_show_front(struct tgl_surface *surface);
void tgl_surface_copy_to_front(struct tgl_surface *surface, int x, int y, int width, int height);

/* 0 runs free; n paces swaps to every n-th refresh. */
void tgl_surface_set_interval(struct tgl_surface *surface, int interval);

/* Returns once the display has every frame asked for. */
void tgl_surface_wait_shown(struct tgl_surface *surface);

/* Copies what X drew in the drawable to the front buffer. */
void tgl_surface_load_from_output(struct tgl_surface *surface);

/* True once the native window is destroyed. */
bool tgl_surface_output_gone(struct tgl_surface *surface);

/* The app's connection is closing: shows what is on its way, and never uses that connection again. */
void tgl_surface_detach_output(struct tgl_surface *surface);

/* The session calls these. */
void tgl_present_deliver(struct tgl_packet *packet); /* Loop thread. Takes over a packet that holds a FrameMessage. */
void tgl_present_session_lost(void);                 /* Ends every wait. */
void tgl_present_drain(void);                        /* At exit: shows what is on its way, within a bounded time. */
void tgl_present_forget(void);                       /* In the child of a fork. */
