/* Measures how fast the link carries frames, from the client's receipts. It only computes: the caller gives the times.
 *
 * Bytes sent since some moment, over the time until the last of them arrived, never overstate the rate, however busy
 * either machine is. So the estimate rises to every such figure, and falls only when parts keep arriving later than it
 * predicts. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TGLR_BANDWIDTH_PARTS = 1024 };

/* Rates are in bytes a nanosecond. */
#define TGLR_MBIT_PER_S (1.0 / 8000)

struct tglr_bandwidth {
    double rate;
    uint64_t idle_ns; /* When all that was sent will have left. */

    /* Private. Times named "client" are on its clock. */
    struct {
        uint64_t sent_ns, bytes_before;
        size_t size;
    } parts[TGLR_BANDWIDTH_PARTS];
    uint64_t sent, answered, bytes_sent, bytes_answered;
    double clock_offset_ns; /* What the client's clock is ahead by, less the way back. */
    uint64_t last_receipt_ns, round_trip_ns;
    double expected_client_ns;
    struct {
        double since_client_ns, best_rate;
        uint64_t bytes;
    } late;
};

/* Begins with a guess. */
void tglr_bandwidth_init(struct tglr_bandwidth *bandwidth, uint64_t round_trip_ns);

/* Notes a part. Returns true if it is to ask for a receipt. */
bool tglr_bandwidth_send(struct tglr_bandwidth *bandwidth, size_t size, uint64_t now_ns);

/* Any arrival time is safe. False if no receipt was due. */
bool tglr_bandwidth_receive(struct tglr_bandwidth *bandwidth, uint64_t arrival_us, uint64_t now_ns,
                            uint64_t round_trip_ns);

/* True if more is on its way than the link holds, so that the estimate must be too high. */
bool tglr_bandwidth_is_backed_up(const struct tglr_bandwidth *bandwidth);
