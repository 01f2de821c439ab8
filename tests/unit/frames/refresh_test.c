/* The decisions about when to swap. */
#include <criterion/criterion.h>

#include "client/libGL/present/refresh.h"
#include "client/max_fps.h"

Test(refresh, has_a_rate_in_lowest_terms_or_60_hz) {
    const struct tgl_refresh ntsc = tgl_refresh_of_mode(148500000, 2200 * 1125 / 1000 * 1001);
    cr_assert_eq((int64_t)ntsc.numerator * (2200 * 1125 / 1000 * 1001), (int64_t)ntsc.denominator * 148500000);
    const struct tgl_refresh even = tgl_refresh_of_mode(297000000, 2200 * 1125);
    cr_assert(even.numerator == 120 && even.denominator == 1);
    cr_assert_eq(tgl_refresh_of_mode(0, 1000).numerator, 60);
    cr_assert_eq(tgl_refresh_of_mode(UINT32_MAX, 1).numerator, 60);
    cr_assert_gt(tgl_refresh_of_mode(UINT32_MAX, 35000003).numerator, 0);
    cr_assert_eq(tgl_refresh_count_at(even, tgl_refresh_start_ns(even, 77)), 77);
    cr_assert_eq(tgl_refresh_count_at(even, tgl_refresh_start_ns(even, 77) - 1), 76);
    cr_assert_eq(tgl_refresh_start_ns(even, INT64_MAX), UINT64_MAX);
}

Test(refresh, chooses_the_target_or_the_next_with_the_remainder) {
    cr_assert_eq(tgl_refresh_choose((struct tgl_refresh_target){20, 4, 1}, 10), 20);
    cr_assert_eq(tgl_refresh_choose((struct tgl_refresh_target){5, 0, 0}, 10), 10);
    cr_assert_eq(tgl_refresh_choose((struct tgl_refresh_target){5, 4, 3}, 10), 11);
    cr_assert_eq(tgl_refresh_choose((struct tgl_refresh_target){10, 4, 2}, 10), 14);
    cr_assert_eq(tgl_refresh_choose((struct tgl_refresh_target){0, 4, 1}, 10), 13);
}

Test(refresh, lets_the_user_overrule_the_interval) {
    const struct {
        const char *vblank_mode, *sync_to_vblank;
        int at_first, after_0, after_2;
    } cases[] = {{NULL, NULL, 1, 0, 2}, {"0", NULL, 0, 0, 0}, {"1", NULL, 0, 0, 2},
                 {"2", "0", 1, 0, 2},   {"3", NULL, 1, 1, 2}, {NULL, "0", 0, 0, 0},
                 {NULL, "1", 1, 0, 2},  {"4", "0", 0, 0, 0},  {"", "", 1, 0, 2}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const enum tgl_vblank_mode mode = tgl_vblank_mode_parse(cases[i].vblank_mode, cases[i].sync_to_vblank);
        cr_expect_eq(tgl_vblank_interval(mode, TGL_DEFAULT_INTERVAL), cases[i].at_first, "case %zu", i);
        cr_expect_eq(tgl_vblank_interval(mode, 0), cases[i].after_0, "case %zu", i);
        cr_expect_eq(tgl_vblank_interval(mode, 2), cases[i].after_2, "case %zu", i);
    }
}

Test(refresh, keeps_the_slower_of_the_interval_and_max_fps) {
    const struct tgl_refresh refresh = {50, 1};
    cr_assert_eq(tgl_swap_period_ns(refresh, 0, 0), 0);
    cr_assert_eq(tgl_swap_period_ns(refresh, 0, 200), 5000000);
    cr_assert_eq(tgl_swap_period_ns(refresh, 2, 200), 40000000);
    cr_assert_eq(tgl_swap_period_ns(refresh, 1, 10), 100000000);
    cr_assert(tgl_max_fps_parse("1") == 1 && tgl_max_fps_parse("1000") == 1000);
    const char *const bad[] = {"", "0", "1001", "-5", " 5", "5.5", "0x10", "99999999999999999999999"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        cr_expect_eq(tgl_max_fps_parse(bad[i]), 0, "%s", bad[i]);
}
