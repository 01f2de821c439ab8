/* The thread that decodes frames and shows them, and the views that it does so for.
 *
 * Every frame that a view was told to expect is counted as shown, in order, or else the session is lost. The thread
 * waits for a display only for a bounded time, so the waits here end whatever the display does. Any thread. */
#pragma once

#include "client/libGL/present/output.h"
#include "common/link/link.h"

/* One surface's frames on their way to its output. */
struct tgl_view;

/* What the app asked for with a frame. */
struct tgl_frame_order {
    enum tgl_update update;
    struct tgl_rectangle copied;      /* Is shown even if it has not changed. y counts from the top. */
    struct tgl_refresh_target target; /* The frame is held until then. */
};

/* Takes over the output. */
struct tgl_view *tgl_view_open(uint32_t surface, struct tgl_output *output);

/* Never waits: frames that are on their way are still shown, and the output is closed after them. */
void tgl_view_close(struct tgl_view *view);

/* Announces a frame of at most that size, and returns its sequence number. */
uint64_t tgl_view_expect(struct tgl_view *view, uint32_t width, uint32_t height, const struct tgl_frame_order *order);

/* Waits until another frame would not just queue behind those on their way. */
void tgl_view_await_room(struct tgl_view *view);

/* Waits until a period has passed since the last such call. The app's next frame begins then. */
void tgl_view_await_period(struct tgl_view *view, uint64_t period_ns);

/* Waits for the frames announced so far. In a hurry, none of them is held for its target. */
void tgl_view_wait_shown(struct tgl_view *view, bool hurry);

/* Waits until so many swaps have been shown, unless the output or the session ends first. Returns how many have been,
 * and when the last was. */
uint64_t tgl_view_await_swaps(struct tgl_view *view, uint64_t count, uint64_t *shown_ns);

/* Takes the HUD and the notice out of a picture that was read from the output. */
void tgl_view_erase_overlays(struct tgl_view *view, const struct tgl_picture *picture);

/* When a context ends: waits for the frames of windows that no thread draws to, so that they cannot erase what the app
 * draws there next. */
void tgl_present_finish_unbound(void);

/* The session calls these. */
void tgl_present_deliver(struct tgl_packet *packet); /* Loop thread. Takes over a packet that holds a FrameMessage. */
void tgl_present_show_outage(bool is_down);          /* Loop thread. Tells the user in each window. */
void tgl_present_session_lost(void);                 /* Ends every wait. */
void tgl_present_drain(void);                        /* At exit: shows what is on its way, within a bounded time. */
void tgl_present_forget(void);                       /* In the child of a fork. */
