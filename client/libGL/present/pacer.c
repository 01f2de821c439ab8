#include "client/libGL/present/pacer.h"

#include "common/clock.h"
#include "common/util.h"

uint64_t tgl_pacer_ask(struct tgl_pacer *pacer) {
    return ++pacer->asked;
}

void tgl_pacer_show(struct tgl_pacer *pacer, uint64_t now_ns) {
    uint64_t interval = TGL_MIN(now_ns - pacer->last_shown_ns, 100 * TGL_NS_PER_MS);
    pacer->frame_ns = pacer->shown++ ? (pacer->frame_ns * 7 + interval) / 8 : interval;
    pacer->last_shown_ns = now_ns;
}

bool tgl_pacer_has_room(const struct tgl_pacer *pacer, uint64_t round_trip_ns) {
    uint64_t window = 2 + (pacer->frame_ns ? (round_trip_ns + 4 * TGL_NS_PER_MS) / pacer->frame_ns : 0);
    return pacer->asked - pacer->shown < TGL_MIN(window, (uint64_t)TGL_MAX_FRAMES_IN_FLIGHT);
}

uint64_t tgl_pacer_next_refresh(struct tgl_pacer *pacer, uint64_t now_ns, uint64_t period_ns) {
    /* A late frame is not held back further, and the time it lost is not made up. */
    pacer->next_refresh_ns = TGL_MAX(pacer->next_refresh_ns + period_ns, now_ns);
    return pacer->next_refresh_ns;
}
