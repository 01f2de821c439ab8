#include <unistd.h>

#include "common/clock.h"
#include "tests/e2e/link/rig.h"

static struct tgl_test_service server;
static const char *limited, *other;

static void serve(const char *const *quotas) {
    tgl_rig_init(NULL);
    const char *first = tgl_rig_add_tenant("limited", quotas), *second = tgl_rig_add_tenant("other", NULL);
    server = tgl_rig_serve(NULL);
    limited = tgl_rig_login(first, server.address, NULL);
    other = tgl_rig_login(second, server.address, NULL);
}

static struct tgl_test_process run_painter(const char *login, const char *const *arguments) {
    struct tgl_test_process painter = tgl_rig_painter(server.address, login, arguments);
    tgl_test_wait(&painter, TGL_TEST_PATIENCE_S);
    return painter;
}

Test(quota, of_sessions) {
    serve(TGL_LIST("--sessions", "1"));
    struct tgl_test_process first = tgl_rig_start_painting(server.address, limited);
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, limited), "its quota of 1 sessions");
    cr_assert_eq(tgl_rig_paint_once(server.address, other).status, 0);
    tgl_rig_finish_painting(&first);
    TGL_EVENTUALLY(json_array_size(tgl_rig_sessions(NULL)) == 0);
    cr_assert_eq(tgl_rig_paint_once(server.address, limited).status, 0);
}

static long hoard(struct tgl_test_process *painter, const char *login, const char *mib) {
    *painter = tgl_rig_painter(server.address, login, TGL_LIST("hoard", mib));
    const char *got = tgl_test_await(painter, "got ", TGL_TEST_PATIENCE_S);
    cr_assert(got, "%s", tgl_test_describe(painter));
    return strtol(got, NULL, 10);
}

Test(quota, of_memory_is_shared_by_a_tenants_sessions) {
    serve(TGL_LIST("--memory", "32 MiB"));
    struct tgl_test_process painters[4];
    cr_assert_eq(hoard(&painters[0], limited, "20"), 20);
    cr_assert_eq(hoard(&painters[1], limited, "20"), 11); /* The pbuffers count too. */
    cr_assert_eq(hoard(&painters[2], other, "40"), 40);
    tgl_rig_finish_painting(&painters[0]);
    TGL_EVENTUALLY(json_array_size(tgl_rig_sessions(NULL)) == 2);
    cr_assert_eq(hoard(&painters[3], limited, "20"), 20);
}

Test(quota, of_memory_has_a_backstop_for_what_no_object_counts) {
    serve(TGL_LIST("--memory", "20 MiB"));
    struct tgl_test_process modest = tgl_rig_start_painting(server.address, limited);
    tgl_rig_assert_failure(run_painter(limited, TGL_LIST("smuggle")), "far over its memory quota of 20 MiB");
    tgl_rig_finish_painting(&modest);
}

Test(quota, of_surface_size) {
    serve(TGL_LIST("--surface-size", "256"));
    cr_assert_eq(run_painter(limited, TGL_LIST("surface", "256")).status, 0);
    tgl_rig_assert_failure(run_painter(limited, TGL_LIST("surface", "257")), "surface");
    cr_assert_eq(run_painter(other, TGL_LIST("surface", "257")).status, 0);
}

Test(quota, of_time_holds_for_a_frame_that_no_call_waits_for) {
    serve(TGL_LIST("--watchdog", "3s"));
    struct tgl_test_service display = tgl_test_display_start();
    struct tgl_test_process painter = tgl_test_app_start(server.address, NULL, TGL_LIST(TGL_PAINTER, "hang-in-swap"),
                                                         TGL_LIST(limited, display.setting));
    tgl_rig_assert_lost(&painter, "the watchdog ended the session");
    tgl_test_stop(&display.process);
}

/* A lower bound on time holds on a busy machine too. */
Test(quota, of_frame_rate) {
    serve(TGL_LIST("--frame-rate", "10"));
    struct tgl_test_service display = tgl_test_display_start();
    const uint64_t start = tgl_now_ns();
    struct tgl_test_process run = tgl_test_app_run(server.address, NULL, TGL_LIST(TGL_PAINTER, "window", "1", "22"),
                                                   TGL_LIST(limited, display.setting));
    TGL_ASSERT_STATUS(run, 0);
    cr_assert_geq(tgl_now_ns() - start, 2 * TGL_NS_PER_S);
    tgl_test_stop(&display.process);
}

static uint64_t bytes_to_paint(const char *login) {
    const char *stats = tgl_test_scratch("stats.json");
    struct tgl_test_process run = tgl_test_app_run(server.address, TGL_LIST("--stats", stats),
                                                   TGL_LIST(TGL_PAINTER, "paint", "1", "20"), TGL_LIST(login));
    TGL_ASSERT_STATUS(run, 0);
    TGL_EVENTUALLY(json_array_size(tgl_rig_sessions(NULL)) == 0);
    return tgl_test_stats_read(stats).bytes_sent;
}

Test(quota, a_cache_serves_only_its_tenant) {
    serve(NULL);
    const uint64_t cold = bytes_to_paint(limited);
    TGL_EVENTUALLY(bytes_to_paint(limited) < cold / 2);
    cr_assert_gt(bytes_to_paint(other), cold * 9 / 10);
    cr_assert_eq(access(tgl_test_scratch("caches/limited/shaders"), F_OK), 0);
}

Test(quota, a_new_tenants_storage_shows_nothing_of_the_last) {
    serve(NULL);
    cr_assert_eq(run_painter(limited, TGL_LIST("paint", "1", "20")).status, 0);
    struct tgl_test_process run = run_painter(other, TGL_LIST("fresh"));
    TGL_ASSERT_STATUS(run, 0);
}
