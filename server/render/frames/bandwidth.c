#include "server/render/frames/bandwidth.h"

#include "common/clock.h"
#include "common/link/link.h"
#include "common/util.h"

#include <math.h>

enum {
    REMEMBERED_PARTS = 128,
    REMEMBERED_NS = 300000000,
    LATE_NS = 3000000,
    LATE_FOR_NS = 100000000,
    LATE_BYTES = 16384,
    CLOCK_DRIFT = 10000, /* The clocks part by one in so many, at most. */
};

#define LEAST_RATE (0.25 * TGLR_MBIT_PER_S)
#define MOST_RATE (100000 * TGLR_MBIT_PER_S)

void tglr_bandwidth_init(struct tglr_bandwidth *bandwidth, uint64_t round_trip_ns) {
    bool nearby = round_trip_ns < TGL_NEARBY_NS;
    *bandwidth = (struct tglr_bandwidth){.rate = (nearby ? 1000 : 20) * TGLR_MBIT_PER_S,
                                         .round_trip_ns = round_trip_ns,
                                         .clock_offset_ns = -INFINITY,
                                         .expected_client_ns = -INFINITY};
}

bool tglr_bandwidth_send(struct tglr_bandwidth *bandwidth, size_t size, uint64_t now_ns) {
    bandwidth->idle_ns = TGL_MAX(bandwidth->idle_ns, now_ns) + (uint64_t)((double)size / bandwidth->rate);
    if (bandwidth->sent - bandwidth->answered >= TGLR_BANDWIDTH_PARTS - REMEMBERED_PARTS)
        return false;
    size_t place = bandwidth->sent++ % TGLR_BANDWIDTH_PARTS;
    bandwidth->parts[place].sent_ns = now_ns;
    bandwidth->parts[place].bytes_before = bandwidth->bytes_sent;
    bandwidth->parts[place].size = size;
    bandwidth->bytes_sent += size;
    return true;
}

/* The best rate that the latest parts prove, when the last of them was through the bottleneck at that time. */
static double proven_rate(const struct tglr_bandwidth *bandwidth, double through_ns) {
    double margin_ns = 50000 + (double)bandwidth->round_trip_ns / 50, best = 0;
    for (uint64_t back = 1; back <= TGL_MIN(bandwidth->answered, (uint64_t)REMEMBERED_PARTS); back++) {
        size_t place = (bandwidth->answered - back) % TGLR_BANDWIDTH_PARTS;
        double elapsed_ns = fmax(through_ns - (double)bandwidth->parts[place].sent_ns, 0) + margin_ns;
        if (back > 1 && elapsed_ns > REMEMBERED_NS)
            break;
        best = fmax(best, (double)(bandwidth->bytes_answered - bandwidth->parts[place].bytes_before) / elapsed_ns);
    }
    return fmin(fmax(best, LEAST_RATE), MOST_RATE);
}

static void judge_lateness(struct tglr_bandwidth *bandwidth, double arrival_ns, size_t size, double proven) {
    if (arrival_ns < bandwidth->expected_client_ns + LATE_NS) {
        bandwidth->expected_client_ns = fmin(bandwidth->expected_client_ns, arrival_ns);
        bandwidth->late.bytes = 0;
        return;
    }
    if (!bandwidth->late.bytes) {
        bandwidth->late.since_client_ns = arrival_ns;
        bandwidth->late.best_rate = 0;
    }
    bandwidth->late.bytes += size;
    bandwidth->late.best_rate = fmax(bandwidth->late.best_rate, proven);
    if (arrival_ns >= bandwidth->late.since_client_ns + LATE_FOR_NS && bandwidth->late.bytes >= LATE_BYTES) {
        bandwidth->rate = fmin(bandwidth->rate, bandwidth->late.best_rate);
        bandwidth->expected_client_ns = arrival_ns;
        bandwidth->late.bytes = 0;
    }
}

bool tglr_bandwidth_receive(struct tglr_bandwidth *bandwidth, uint64_t arrival_us, uint64_t now_ns,
                            uint64_t round_trip_ns) {
    if (bandwidth->answered == bandwidth->sent)
        return false;
    size_t place = bandwidth->answered++ % TGLR_BANDWIDTH_PARTS, size = bandwidth->parts[place].size;
    double arrival_ns = (double)arrival_us * 1000, sent_ns = (double)bandwidth->parts[place].sent_ns;
    bandwidth->bytes_answered += size;

    /* Our own queue lengthens the link's measure of the round trip, so only a part that travelled alone may raise it.
     */
    bool alone = bandwidth->parts[place].sent_ns >= bandwidth->last_receipt_ns;
    uint64_t longest_ns = alone ? now_ns - bandwidth->parts[place].sent_ns : bandwidth->round_trip_ns;
    bandwidth->round_trip_ns = TGL_MIN(round_trip_ns, longest_ns);

    /* The quickest receipt relates the clocks, so uploads that hold the others up do not pass for a slow link. */
    double drift_ns = (double)(now_ns - bandwidth->last_receipt_ns) / CLOCK_DRIFT;
    bandwidth->clock_offset_ns = fmax(bandwidth->clock_offset_ns - drift_ns, arrival_ns - (double)now_ns);
    bandwidth->last_receipt_ns = now_ns;
    double delay_ns = bandwidth->clock_offset_ns + (double)bandwidth->round_trip_ns;

    double proven = proven_rate(bandwidth, arrival_ns - delay_ns);
    bandwidth->rate = fmax(bandwidth->rate, proven);
    bandwidth->expected_client_ns =
        fmax(bandwidth->expected_client_ns, sent_ns + delay_ns) + (double)size / bandwidth->rate;
    judge_lateness(bandwidth, arrival_ns, size, proven);
    return true;
}

bool tglr_bandwidth_is_backed_up(const struct tglr_bandwidth *bandwidth) {
    return (double)(bandwidth->bytes_sent - bandwidth->bytes_answered) >
           bandwidth->rate * (double)(bandwidth->round_trip_ns + 30 * TGL_NS_PER_MS);
}
