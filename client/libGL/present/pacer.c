#include "client/libGL/present/pacer.h"

#include "common/clock.h"
#include "common/util.h"

#include <assert.h>

enum {
    SMOOTHED_FRAMES = 16,
    SMOOTHED_NS = 300000000,    /* Slow frames are smoothed over fewer. */
    STALL_NS = 10000000,        /* A frame counts as at most three frame times and this. */
    OTHER_STAGES_NS = 12000000, /* What the stages besides the slowest take at most, for a short frame. */
    WAKE_UPS_NS = 1500000,
    BOUND_NS = 10000000, /* The bound on lag is the round trip, three frame times and this. */
    EXTRA_STEPS = 16,    /* In a frame time. */
    STEPS_WHEN_LATE = 16,
    USUAL_FRAMES = 64,
};

uint64_t tgl_pacer_ask(struct tgl_pacer *pacer, uint64_t now_ns) {
    if (pacer->started_ns && pacer->started_ns <= now_ns) {
        /* It falls at once and rises slowly, so that one pause of the app does not lengthen the queue. */
        uint64_t app_ns = now_ns - pacer->started_ns;
        pacer->app_ns = TGL_MIN(app_ns, (3 * pacer->app_ns + app_ns) / 4);
    }
    pacer->started_ns = 0;
    pacer->asked_ns[++pacer->asked % TGL_MAX_FRAMES_IN_FLIGHT] = now_ns;
    return pacer->asked;
}

/* More than one stage may be slow, as when a frame's calls take long to upload. Then frames find the server idle, and
 * the room for the other stages grows. It shrinks again when they queue there, and quickly when their lag comes near
 * its bound. The steps down are so much larger that only a few frames in a hundred do. */
static void adapt_room(struct tgl_pacer *pacer, uint64_t lag_ns, uint64_t queued_ns) {
    const uint64_t frame_ns = pacer->frame_ns, step_ns = frame_ns / EXTRA_STEPS;
    /* The slow frames of a scene that varies must keep to the bound of its usual ones. */
    const uint64_t weight = TGL_MIN(pacer->shown, (uint64_t)USUAL_FRAMES);
    pacer->usual_frame_ns = (pacer->usual_frame_ns * (weight - 1) + frame_ns) / weight;
    const uint64_t bound_ns = pacer->round_trip_ns + 3 * TGL_MIN(frame_ns, pacer->usual_frame_ns) + BOUND_NS;
    if (lag_ns > bound_ns - bound_ns / 16)
        pacer->extra_ns -= TGL_MIN(pacer->extra_ns, STEPS_WHEN_LATE * step_ns);
    else if (queued_ns > frame_ns / 3)
        pacer->extra_ns -= TGL_MIN(pacer->extra_ns, step_ns);
    else
        pacer->extra_ns += step_ns;
    pacer->extra_ns = TGL_MIN(pacer->extra_ns, frame_ns / 2 + BOUND_NS / 2);
}

uint64_t tgl_pacer_show(struct tgl_pacer *pacer, uint64_t now_ns, uint64_t round_trip_ns, uint64_t queued_ns) {
    assert(pacer->shown < pacer->asked);
    uint64_t asked_ns = pacer->asked_ns[++pacer->shown % TGL_MAX_FRAMES_IN_FLIGHT];
    /* On a full link our own queue lengthens the measured round trip, and a window that followed it would lengthen the
     * queue in turn. So only a frame that travelled alone may raise it. */
    bool alone = asked_ns >= pacer->last_shown_ns;
    round_trip_ns = pacer->round_trip_ns = TGL_MIN(round_trip_ns, alone ? now_ns - asked_ns : pacer->round_trip_ns);
    /* A frame's time counts from when it could first have come: after the one before, and a round trip after it was
     * asked for. So the estimate does not depend on how many frames are in flight. */
    uint64_t possible_ns = TGL_MIN(TGL_MAX(pacer->last_shown_ns, asked_ns + round_trip_ns), now_ns);
    /* One stall, as when a shader is compiled, must hold the app back for a few frames only. */
    uint64_t taken_ns = TGL_MIN(now_ns - possible_ns, 3 * TGL_MAX(pacer->frame_ns, pacer->last_frame_ns) + STALL_NS);
    /* A running mean, over fewer frames at the start and when they are slow. */
    uint64_t weight =
        TGL_MIN(TGL_MIN(pacer->shown, (uint64_t)SMOOTHED_FRAMES), 2 + SMOOTHED_NS / (pacer->frame_ns + 1));
    pacer->frame_ns = (pacer->frame_ns * (weight - 1) + taken_ns) / weight;
    pacer->last_frame_ns = taken_ns;
    pacer->last_shown_ns = now_ns;
    adapt_room(pacer, now_ns - asked_ns, queued_ns);
    return now_ns - asked_ns;
}

uint64_t tgl_pacer_next_start(const struct tgl_pacer *pacer) {
    uint64_t in_flight = pacer->asked - pacer->shown, frame_ns = pacer->frame_ns;
    /* Until a frame time is known, two frames may be in flight. */
    if (!in_flight || !frame_ns)
        return in_flight < 2 ? 0 : UINT64_MAX;
    /* The lag to aim at has room for the slowest stage, for the others, and for the wake-ups between them. */
    uint64_t others_ns = TGL_MIN(frame_ns, OTHER_STAGES_NS + frame_ns / 4) + WAKE_UPS_NS;
    uint64_t lag_ns = pacer->round_trip_ns + frame_ns + others_ns + pacer->extra_ns;
    /* The first frames tell little of the rest, so their number at most doubles in a round trip. */
    if (in_flight >= TGL_MIN(2 + pacer->shown, (uint64_t)TGL_MAX_FRAMES_IN_FLIGHT) ||
        (in_flight > 1 && in_flight * frame_ns + frame_ns / 4 >= lag_ns))
        return UINT64_MAX;
    /* The next frame will be shown after all those in flight. It is to be asked for one lag before that, and begun as
     * much earlier as the app takes to draw it. */
    uint64_t oldest_ns = pacer->asked_ns[(pacer->shown + 1) % TGL_MAX_FRAMES_IN_FLIGHT];
    uint64_t next_shown_ns =
        TGL_MAX(pacer->last_shown_ns, oldest_ns + pacer->round_trip_ns) + (in_flight + 1) * frame_ns;
    uint64_t ask_ns = next_shown_ns - TGL_MIN(next_shown_ns, lag_ns);
    /* Frames that leave in a bunch wait for one another, and come back in a bunch. */
    if (in_flight > 1)
        ask_ns = TGL_MAX(ask_ns, pacer->asked_ns[pacer->asked % TGL_MAX_FRAMES_IN_FLIGHT] + frame_ns * 4 / 5);
    return ask_ns - TGL_MIN(ask_ns, pacer->app_ns);
}

void tgl_pacer_start(struct tgl_pacer *pacer, uint64_t now_ns) {
    pacer->started_ns = now_ns;
}

uint64_t tgl_pacer_next_refresh(struct tgl_pacer *pacer, uint64_t now_ns, uint64_t period_ns) {
    /* A late frame is not held back further, and the time it lost is not made up. */
    pacer->next_refresh_ns = TGL_MAX(pacer->next_refresh_ns + period_ns, now_ns);
    return pacer->next_refresh_ns;
}
