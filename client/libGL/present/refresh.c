#include "client/libGL/present/refresh.h"

#include "common/clock.h"
#include "common/util.h"

#include <assert.h>
#include <string.h>

enum { DEFAULT_HZ = 60, MAX_HZ = 2000 };

struct tgl_refresh tgl_refresh_of_mode(uint32_t dots_per_second, uint32_t dots_per_frame) {
    if (!dots_per_frame || dots_per_second < dots_per_frame || dots_per_second / dots_per_frame > MAX_HZ)
        return (struct tgl_refresh){DEFAULT_HZ, 1};
    if (dots_per_second > INT32_MAX) { /* GLX gives the rate in signed numbers. */
        dots_per_second /= 2;
        dots_per_frame /= 2;
    }
    uint32_t divisor = dots_per_second;
    for (uint32_t rest = dots_per_frame, next; rest; divisor = rest, rest = next) /* Euclid's algorithm. */
        next = divisor % rest;
    return (struct tgl_refresh){(int32_t)(dots_per_second / divisor), (int32_t)(dots_per_frame / divisor)};
}

uint64_t tgl_refresh_period_ns(struct tgl_refresh refresh) {
    assert(refresh.numerator > 0 && refresh.denominator > 0);
    return TGL_NS_PER_S * (uint64_t)refresh.denominator / (uint64_t)refresh.numerator;
}

uint64_t tgl_refresh_count_at(struct tgl_refresh refresh, uint64_t time_ns) {
    return time_ns / tgl_refresh_period_ns(refresh);
}

uint64_t tgl_refresh_start_ns(struct tgl_refresh refresh, uint64_t count) {
    uint64_t start_ns;
    return __builtin_mul_overflow(count, tgl_refresh_period_ns(refresh), &start_ns) ? UINT64_MAX : start_ns;
}

uint64_t tgl_refresh_choose(struct tgl_refresh_target target, uint64_t current) {
    if (current < target.count)
        return target.count;
    if (!target.divisor)
        return current;
    assert(target.remainder < target.divisor);
    const uint64_t in_this_round = current - current % target.divisor + target.remainder;
    return in_this_round > current ? in_this_round : in_this_round + target.divisor;
}

static bool is_digit_up_to(const char *text, char most) {
    return text && strlen(text) == 1 && *text >= '0' && *text <= most;
}

enum tgl_vblank_mode tgl_vblank_mode_parse(const char *vblank_mode, const char *sync_to_vblank) {
    if (is_digit_up_to(vblank_mode, '3'))
        return (enum tgl_vblank_mode)(*vblank_mode - '0');
    return is_digit_up_to(sync_to_vblank, '0') ? TGL_VBLANK_NEVER : TGL_VBLANK_DEFAULT_ON;
}

int tgl_vblank_interval(enum tgl_vblank_mode mode, int wanted) {
    if (mode == TGL_VBLANK_NEVER)
        return 0;
    if (wanted == TGL_DEFAULT_INTERVAL)
        return mode == TGL_VBLANK_DEFAULT_OFF ? 0 : 1;
    return mode == TGL_VBLANK_ALWAYS ? TGL_MAX(wanted, 1) : wanted;
}

uint64_t tgl_swap_period_ns(struct tgl_refresh refresh, int interval, unsigned max_fps) {
    assert(interval >= 0);
    const uint64_t by_interval = (uint64_t)interval * tgl_refresh_period_ns(refresh);
    return max_fps ? TGL_MAX(by_interval, TGL_NS_PER_S / max_fps) : by_interval;
}
