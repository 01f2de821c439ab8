#include "client/libGL/state/patience.h"

#include "client/libGL/stream/session.h"
#include "common/clock.h"

#define NOTICEABLE_ROUND_TRIP_NS UINT64_C(800000)
#define PATIENCE_NS (100 * TGL_NS_PER_MS)
#define MOST_OWED_NS TGL_NS_PER_S
enum { TOLERATED_SHARE = 100 }; /* Waits that take less than one part in so many of the time never add up. */

/* A leaky bucket, kept as the time at which it will be empty. Only the link's share of a wait goes in, since
 * the driver's share is there locally too. */
static _Atomic uint64_t empty_at_ns;

bool tgl_server_is_distant(void) {
    return tgl_session_round_trip_ns() >= NOTICEABLE_ROUND_TRIP_NS;
}

bool tgl_patience_is_spent(void) {
    if (!tgl_server_is_distant())
        return false;
    const uint64_t now = tgl_now_ns(), empty_at = empty_at_ns;
    const uint64_t owed = empty_at > now ? (empty_at - now) / TOLERATED_SHARE : 0;
    empty_at_ns = now + TGL_MIN(owed + tgl_session_round_trip_ns(), MOST_OWED_NS) * TOLERATED_SHARE;
    return owed >= PATIENCE_NS;
}
