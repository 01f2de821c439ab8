/* Decides how far an app may run ahead of its window. It only computes: the caller gives the time, locks and waits.
 *
 * A frame passes through stages: the renderer, the encoder, the link and the display. Too few frames in flight leave
 * the slowest stage idle, and too many queue before it and add lag. So the pacer measures that stage's time for a
 * frame, and lets the app begin when its frame would reach that stage just as it falls free. docs/frames.md has the
 * formula.
 *
 * Frames are shown in the order in which they were asked for, so shown <= asked always. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { TGL_MAX_FRAMES_IN_FLIGHT = 64 };

/* All zeros is a pacer with no frames. */
struct tgl_pacer {
    uint64_t asked, shown; /* Sequence numbers. */
    uint64_t asked_ns[TGL_MAX_FRAMES_IN_FLIGHT];
    uint64_t last_shown_ns, round_trip_ns;
    uint64_t frame_ns, last_frame_ns; /* What the slowest stage takes for a frame, smoothed and not. */
    uint64_t usual_frame_ns;          /* The same, smoothed over longer. */
    uint64_t started_ns, app_ns;      /* When the app last began a frame, and how long it takes to ask for one. */
    uint64_t extra_ns;                /* The room that the other stages have been found to need, beyond the usual. */
    uint64_t next_refresh_ns;
};

/* Returns the frame's sequence number. Fewer than TGL_MAX_FRAMES_IN_FLIGHT must be in flight. */
uint64_t tgl_pacer_ask(struct tgl_pacer *pacer, uint64_t now_ns);

/* The oldest frame in flight has been shown, after it queued for so long at the server. Returns how long ago it was
 * asked for. */
uint64_t tgl_pacer_show(struct tgl_pacer *pacer, uint64_t now_ns, uint64_t round_trip_ns, uint64_t queued_ns);

/* When the app may begin another frame, unless one is shown first. UINT64_MAX if only then. */
uint64_t tgl_pacer_next_start(const struct tgl_pacer *pacer);
void tgl_pacer_start(struct tgl_pacer *pacer, uint64_t now_ns);

/* When a swap made now may return, if swaps are to be a period apart. */
uint64_t tgl_pacer_next_refresh(struct tgl_pacer *pacer, uint64_t now_ns, uint64_t period_ns);
