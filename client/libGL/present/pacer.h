/* Decides how far an app may run ahead of its window. It only computes: the caller gives the time, locks and waits. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { TGL_MAX_FRAMES_IN_FLIGHT = 64 };

/* All zeros is a pacer with no frames. */
struct tgl_pacer {
    uint64_t asked, shown; /* Sequence numbers. */
    uint64_t last_shown_ns, frame_ns;
    uint64_t next_refresh_ns;
};

/* Returns the frame's sequence number. */
uint64_t tgl_pacer_ask(struct tgl_pacer *pacer);

/* The oldest frame in flight has been shown. */
void tgl_pacer_show(struct tgl_pacer *pacer, uint64_t now_ns);

/* True if the app may begin another frame. */
bool tgl_pacer_has_room(const struct tgl_pacer *pacer, uint64_t round_trip_ns);

/* When a swap made now may return, if swaps are to be a period apart. */
uint64_t tgl_pacer_next_refresh(struct tgl_pacer *pacer, uint64_t now_ns, uint64_t period_ns);
