#pragma once

#include <errno.h>
#include <stdint.h>
#include <time.h>

#define TGL_NS_PER_MS UINT64_C(1000000)
#define TGL_NS_PER_S UINT64_C(1000000000)

static inline uint64_t tgl_now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * TGL_NS_PER_S + (uint64_t)now.tv_nsec;
}

static inline struct timespec tgl_timespec(uint64_t ns) {
    return (struct timespec){(time_t)(ns / TGL_NS_PER_S), (long)(ns % TGL_NS_PER_S)};
}

/* Signals do not cut it short. */
static inline void tgl_sleep_until(uint64_t ns) {
    const struct timespec until = tgl_timespec(ns);
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &until, NULL) == EINTR)
        continue;
}
