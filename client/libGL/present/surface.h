/* A default framebuffer on the server, and the output in which its frames are shown. Any thread.
 *
 * The size that the server has, the size of the frames that the view expects, and the order of both on the wire change
 * together under one lock. So each frame that comes back has a size that its surface once had. */
#pragma once

#include "client/libGL/present/presenter.h"

struct tgl_surface;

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

/* A thread begins or ends drawing to it. Only in between is an exposed window repainted. Both take NULL. */
void tgl_surface_enter(struct tgl_surface *surface);
void tgl_surface_leave(struct tgl_surface *surface);

/* The interval that vblank_mode and __GL_SYNC_TO_VBLANK allow, for the one that the app wants or TGL_DEFAULT_INTERVAL.
 */
int tgl_swap_interval_allowed(int wanted);

/* 0 runs free; n paces swaps to every n-th refresh. It sets what is allowed. */
void tgl_surface_set_interval(struct tgl_surface *surface, int interval);

struct tgl_refresh tgl_surface_refresh(const struct tgl_surface *surface);

/* The next swap is shown at that refresh, whatever the interval, and does not wait for it. */
void tgl_surface_aim_next_swap(struct tgl_surface *surface, struct tgl_refresh_target target);
uint64_t tgl_surface_swaps_asked(const struct tgl_surface *surface);

/* Waits until the display has so many swaps, unless it never can. Returns how many it has, and when it got the last. */
uint64_t tgl_surface_await_swaps(struct tgl_surface *surface, uint64_t count, uint64_t *shown_ns);

/* Whether it is a pixmap, or X has drawn in its window in the last second. */
bool tgl_surface_is_shared_with_x(const struct tgl_surface *surface);
/* Returns once the display has every frame asked for. */
void tgl_surface_wait_shown(struct tgl_surface *surface);

/* Copies what X drew in the drawable to the front buffer. */
void tgl_surface_load_from_output(struct tgl_surface *surface);

/* True once the native window is destroyed. */
bool tgl_surface_output_gone(struct tgl_surface *surface);

/* The app's connection is closing: shows what is on its way, and never uses that connection again. */
void tgl_surface_detach_output(struct tgl_surface *surface);
