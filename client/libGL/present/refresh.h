/* When swaps happen: the display's refreshes as a clock, and the user's say in the swap interval. It only computes.
 *
 * No vertical blank is observed. Refresh n begins at n periods on CLOCK_MONOTONIC, so the count, which
 * GLX_OML_sync_control calls the MSC, never goes back and is the same in every process. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Refreshes a second, in lowest terms. */
struct tgl_refresh {
    int32_t numerator, denominator;
};

/* From a mode's dot clock and the dots in its frame. Gives 60 Hz if those are 0, or make no rate from 1 to 2000 Hz. */
struct tgl_refresh tgl_refresh_of_mode(uint32_t dots_per_second, uint32_t dots_per_frame);
uint64_t tgl_refresh_period_ns(struct tgl_refresh refresh);
uint64_t tgl_refresh_count_at(struct tgl_refresh refresh, uint64_t time_ns);
/* UINT64_MAX if the clock does not reach that far. */
uint64_t tgl_refresh_start_ns(struct tgl_refresh refresh, uint64_t count);

/* The refresh that a swap or a wait is for. Each is at most INT64_MAX, and the remainder is below a divisor that is not
 * 0. All zeros is at once. */
struct tgl_refresh_target {
    uint64_t count, divisor, remainder;
};

static inline bool tgl_refresh_target_is_set(struct tgl_refresh_target target) {
    return target.count || target.divisor;
}

/* The target's count if that is still to come. Else the current one, or with a divisor the next with that remainder. */
uint64_t tgl_refresh_choose(struct tgl_refresh_target target, uint64_t current);

/* The values of Mesa's vblank_mode. */
enum tgl_vblank_mode { TGL_VBLANK_NEVER, TGL_VBLANK_DEFAULT_OFF, TGL_VBLANK_DEFAULT_ON, TGL_VBLANK_ALWAYS };

/* From the texts of vblank_mode and __GL_SYNC_TO_VBLANK, which may be NULL. The first that is valid counts. */
enum tgl_vblank_mode tgl_vblank_mode_parse(const char *vblank_mode, const char *sync_to_vblank);

/* The interval of a drawable whose app has not set one. */
enum { TGL_DEFAULT_INTERVAL = -1 };

/* The swap interval that an app gets when it asks for this one. */
int tgl_vblank_interval(enum tgl_vblank_mode mode, int wanted);

/* The least time between two swaps. A max_fps of 0 is no limit. */
uint64_t tgl_swap_period_ns(struct tgl_refresh refresh, int interval, unsigned max_fps);
