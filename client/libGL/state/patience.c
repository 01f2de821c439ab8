#include "client/libGL/state/patience.h"

#include "client/libGL/stream/session.h"

#define NOTICEABLE_ROUND_TRIP_NS UINT64_C(800000)
#define PATIENCE_NS UINT64_C(250000000)

/* Only the link's share of each wait counts, since the driver's share is there locally too. */
static _Atomic uint64_t waited_ns[TGL_WAIT_KINDS];

void tgl_patience_spend(enum tgl_wait_kind kind) {
    const uint64_t round_trip_ns = tgl_session_round_trip_ns();
    if (round_trip_ns >= NOTICEABLE_ROUND_TRIP_NS)
        waited_ns[kind] += round_trip_ns;
}

bool tgl_patience_is_spent(enum tgl_wait_kind kind) {
    return waited_ns[kind] >= PATIENCE_NS;
}
