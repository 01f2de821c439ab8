/* GLX_OML_sync_control, and what the user says about the rate of swaps. The local llvmpipe has none of these. Each
 * bound on time is a lower one, which a busy machine cannot break. */
#include "tests/e2e/platform/x11_checks.h"

#include "common/clock.h"

#include <string.h>

#define WINDOW_SCENARIO .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW, .telegl_only = true
#define DRAWABLE context->x_display, context->window

static const struct tgl_test_context *const context = &tgl_scenario_context;

struct counters {
    int64_t ust, msc, sbc;
};
#define INTO(counters) &(counters).ust, &(counters).msc, &(counters).sbc

TGL_SCENARIO(sync_control, counts_swaps_as_the_display_gets_them, WINDOW_SCENARIO, .round_trip_ms = 30) {
    struct counters now;
    CHECK(strstr(glXQueryExtensionsString(context->x_display, 0), "GLX_OML_sync_control"));
    CHECK(GLX(glXGetSyncValuesOML)(DRAWABLE, INTO(now)));
    CHECK_EQ(now.sbc, 0);
    for (int64_t swap = 1; swap <= 3; swap++) {
        tgl_test_clear(swap % 2 ? RED : GREEN);
        CHECK_EQ(GLX(glXSwapBuffersMscOML)(DRAWABLE, 0, 0, 0), swap);
        CHECK(GLX(glXWaitForSbcOML)(DRAWABLE, swap, INTO(now)));
        CHECK_EQ(now.sbc, swap);
        CHECK_EQ(tgl_test_x_pixel(DRAWABLE, 5, 5), (swap % 2 ? RED : GREEN) >> 8);
    }
    glXSwapBuffers(DRAWABLE);
    CHECK(GLX(glXWaitForSbcOML)(DRAWABLE, 0, INTO(now)));
    CHECK_EQ(now.sbc, 4);
}

TGL_SCENARIO(sync_control, waits_for_refreshes, WINDOW_SCENARIO) {
    struct counters first, later;
    int32_t numerator, denominator;
    CHECK(GLX(glXGetMscRateOML)(DRAWABLE, &numerator, &denominator));
    CHECK(GLX(glXGetSyncValuesOML)(DRAWABLE, INTO(first)));
    CHECK(GLX(glXWaitForMscOML)(DRAWABLE, first.msc + 3, 0, 0, INTO(later)));
    CHECK_AT_MOST(first.msc + 3, later.msc);
    CHECK_AT_MOST(later.ust, tgl_now_ns() / 1000);
    CHECK_AT_MOST(llabs(later.ust - first.ust - (later.msc - first.msc) * 1000000 * denominator / numerator), 2);
    CHECK(GLX(glXWaitForMscOML)(DRAWABLE, 0, 4, 3, INTO(first)));
    CHECK(first.msc > later.msc && first.msc % 4 == 3);
}

TGL_SCENARIO(sync_control, holds_a_swap_until_its_refresh, WINDOW_SCENARIO) {
    struct counters first, shown;
    CHECK(GLX(glXGetSyncValuesOML)(DRAWABLE, INTO(first)));
    tgl_test_clear(RED);
    for (int swap = 1; swap <= 3; swap++)
        CHECK_EQ(GLX(glXSwapBuffersMscOML)(DRAWABLE, first.msc + 15, 0, 0), swap);
    CHECK(GLX(glXWaitForSbcOML)(DRAWABLE, 3, INTO(shown)));
    CHECK_AT_MOST(first.msc + 17, shown.msc);

    /* Neither the swap nor the end of the app waits for one that is a day away. */
    tgl_test_clear(GREEN);
    CHECK_EQ(GLX(glXSwapBuffersMscOML)(DRAWABLE, shown.msc + 5000000, 0, 0), 4);
    CHECK(GLX(glXWaitForMscOML)(DRAWABLE, shown.msc + 10, 0, 0, INTO(shown)));
    CHECK_EQ(shown.sbc, 3);
    CHECK_EQ(tgl_test_x_pixel(DRAWABLE, 5, 5), RED >> 8);
}

TGL_SCENARIO(sync_control, refuses_bad_arguments, WINDOW_SCENARIO) {
    const int64_t bad[][3] = {{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}, {0, 2, 2}};
    struct counters now;
    for (size_t i = 0; i < TGL_COUNT(bad); i++) {
        CHECK_EQ(GLX(glXSwapBuffersMscOML)(DRAWABLE, bad[i][0], bad[i][1], bad[i][2]), -1);
        CHECK(!GLX(glXWaitForMscOML)(DRAWABLE, bad[i][0], bad[i][1], bad[i][2], INTO(now)));
    }
    CHECK(!GLX(glXWaitForSbcOML)(DRAWABLE, -1, INTO(now)));
    CHECK(!GLX(glXGetSyncValuesOML)(context->x_display, context->window + 1000, INTO(now)));
    tgl_test_context_unbind(context);
    CHECK_EQ(GLX(glXSwapBuffersMscOML)(DRAWABLE, 0, 0, 0), -1);
}

static void check_intervals(int at_first, int after_0, int after_2) {
    CHECK_EQ(GLX(glXGetSwapIntervalMESA)(), at_first);
    GLX(glXSwapIntervalEXT)(DRAWABLE, 0);
    CHECK_EQ(GLX(glXGetSwapIntervalMESA)(), after_0);
    GLX(glXSwapIntervalEXT)(DRAWABLE, 2);
    CHECK_EQ(GLX(glXGetSwapIntervalMESA)(), after_2);
}

TGL_SCENARIO(swap_rate, follows_vblank_mode, WINDOW_SCENARIO, .settings = {"vblank_mode=1"}) {
    check_intervals(0, 0, 2);
}

TGL_SCENARIO(swap_rate, follows_sync_to_vblank, WINDOW_SCENARIO, .settings = {"vblank_mode", "__GL_SYNC_TO_VBLANK=0"}) {
    check_intervals(0, 0, 0);
}

/* The first swap need not wait. */
static void check_swaps_take(int periods, int per_second) {
    CHECK(eglSwapInterval(context->egl_display, 0));
    const uint64_t start_ns = tgl_now_ns();
    for (int swap = 0; swap <= periods; swap++)
        tgl_test_context_swap(context);
    CHECK_AT_MOST(TGL_NS_PER_S / per_second * periods, tgl_now_ns() - start_ns);
}

TGL_SCENARIO(swap_rate, may_be_forced_to_the_refresh_in_egl, .surface = TGL_EGL_WINDOW, .telegl_only = true,
             .settings = {"vblank_mode=3"}) {
    check_swaps_take(20, 60);
}

TGL_SCENARIO(swap_rate, keeps_below_max_fps, .surface = TGL_EGL_WINDOW, .telegl_only = true,
             .run_options = {"--max-fps", "10"}) {
    check_swaps_take(4, 10);
}

Test(swap_rate, a_bad_max_fps_is_refused) {
    const struct tgl_test_process run = tgl_test_app_run(NULL, TGL_LIST("--max-fps", "6o"), TGL_LIST("true"), NULL);
    cr_assert(run.status == 2 && strstr(run.err, "--max-fps is a whole number from 1 to 1000"), "%s",
              tgl_test_describe(&run));
}
