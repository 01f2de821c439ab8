#include "client/libGL/present/pacer.h"

#include "common/clock.h"
#include "common/util.h"

enum {
    SMOOTHED_FRAMES = 16,
    STALL_NS = 12000000,
    SPARE_FRAMES = 2,   /* One being rendered, and one being sent or shown. */
    SPARE_NS = 2000000, /* Covers the wake-ups on the way, which count when frames are quick. */
};

uint64_t tgl_pacer_ask(struct tgl_pacer *pacer, uint64_t now_ns) {
    pacer->asked_ns[++pacer->asked % TGL_MAX_FRAMES_IN_FLIGHT] = now_ns;
    return pacer->asked;
}

uint64_t tgl_pacer_show(struct tgl_pacer *pacer, uint64_t now_ns, uint64_t round_trip_ns) {
    uint64_t asked_ns = pacer->asked_ns[++pacer->shown % TGL_MAX_FRAMES_IN_FLIGHT];
    /* On a full link our own queue lengthens the measured round trip, and a window that followed it would lengthen the
     * queue in turn. So only a frame that travelled alone may raise it. */
    bool alone = asked_ns >= pacer->last_shown_ns;
    round_trip_ns = pacer->round_trip_ns = TGL_MIN(round_trip_ns, alone ? now_ns - asked_ns : pacer->round_trip_ns);
    /* Time in which no frame could have come is left out, so a window that is too small shows what a larger would do.
     */
    uint64_t possible_ns = TGL_MIN(TGL_MAX(pacer->last_shown_ns, asked_ns + round_trip_ns), now_ns);
    /* One stall, as when a shader is compiled, is to close the window for a few frames only. */
    uint64_t taken_ns = TGL_MIN(now_ns - possible_ns, 3 * round_trip_ns + STALL_NS);
    uint64_t weight = TGL_MIN(pacer->shown, (uint64_t)SMOOTHED_FRAMES);
    pacer->frame_ns = (pacer->frame_ns * (weight - 1) + taken_ns) / weight;
    pacer->last_shown_ns = now_ns;
    return now_ns - asked_ns;
}

/* Lag is the number of frames in flight times the frame time, so this window keeps it near the round trip. */
bool tgl_pacer_has_room(const struct tgl_pacer *pacer) {
    uint64_t window = SPARE_FRAMES +
                      (pacer->frame_ns ? (pacer->round_trip_ns + SPARE_NS + pacer->frame_ns / 2) / pacer->frame_ns : 0);
    return pacer->asked - pacer->shown < TGL_MIN(window, (uint64_t)TGL_MAX_FRAMES_IN_FLIGHT);
}

uint64_t tgl_pacer_next_refresh(struct tgl_pacer *pacer, uint64_t now_ns, uint64_t period_ns) {
    /* A late frame is not held back further, and the time it lost is not made up. */
    pacer->next_refresh_ns = TGL_MAX(pacer->next_refresh_ns + period_ns, now_ns);
    return pacer->next_refresh_ns;
}
