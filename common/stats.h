/* Counters that every process under one `telegl run` adds to, through a file that they all map.
 * New fields go at the end, so that a library of an earlier release still finds its own. */
#pragma once

#include <stdatomic.h>
#include <stdint.h>

/* Names a zero-filled file of the size of struct tgl_stats. */
#define TGL_STATS_VARIABLE "TELEGL_COUNTERS"

enum { TGL_STATS_FUNCTIONS = 256, TGL_STATS_NAME_SIZE = 64, TGL_STATS_RENDERER_SIZE = 256 };

struct tgl_function_stats {
    _Atomic uint64_t key; /* A hash of the name; 0 while the row is free. */
    _Atomic uint64_t round_trips;
    char name[TGL_STATS_NAME_SIZE];
};

struct tgl_stats {
    _Atomic uint64_t sessions;
    _Atomic uint64_t unnoticed_failures; /* Sessions that failed while their app never asked. */
    _Atomic uint64_t calls, round_trips, bytes_sent, bytes_received;
    _Atomic uint64_t frames_swapped, frames_presented;
    _Atomic uint64_t first_frame_ns, last_frame_ns; /* When presented, on CLOCK_MONOTONIC. */
    char renderer[TGL_STATS_RENDERER_SIZE];
    struct tgl_function_stats functions[TGL_STATS_FUNCTIONS];
    _Atomic uint64_t audit_differences; /* With TELEGL_AUDIT=1: answers of the client that the server contradicted. */
    _Atomic uint64_t
        late_errors; /* With `--errors auto`: errors that came after the glGetError that was due to tell. */
};
