/* An installed copy finds its own parts, wherever its prefix is. */
#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/scenario.h"

TGL_SCENARIO_APP(install, app) {
    tgl_test_clear(GREEN);
    CHECK_PIXEL(8, 8, GREEN);
    CHECK(strstr(tgl_test_read_file("/proc/self/maps"), "/moved prefix/"));
    CHECK(!strstr(tgl_test_read_file("/proc/self/maps"), TGL_BUILD_DIR "/client/"));
}

static void check_runs(const char *prefix, const char *server_setting) {
    const char *const *app = TGL_SCENARIO_COMMAND("install/app");
    const struct tgl_test_process run =
        tgl_test_run(TGL_LIST(tgl_test_format("%s/bin/telegl", prefix), "run", "--", "env",
                              "LD_LIBRARY_PATH=/opt/app/lib", app[0], app[1], app[2]),
                     tgl_test_app_settings(TGL_LIST(server_setting)), TGL_TEST_PATIENCE_S);
    cr_assert(run.status == 0 && strstr(run.out, "through TeleGL"), "%s", tgl_test_describe(&run));
}

Test(install, works_from_a_prefix_away_from_the_checkout) {
    const char *stage = tgl_test_scratch("stage"), *prefix = tgl_test_scratch("moved prefix");
    const struct tgl_test_process install =
        tgl_test_run(TGL_LIST("meson", "install", "-C", TGL_BUILD_DIR, "--no-rebuild", "--destdir", stage), NULL,
                     TGL_TEST_PATIENCE_S);
    cr_assert_eq(install.status, 0, "%s", tgl_test_describe(&install));
    const struct tgl_test_process find =
        tgl_test_run(TGL_LIST("find", stage, "-path", "*/bin/telegl"), NULL, TGL_TEST_PATIENCE_S);
    char *programs = strstr(find.out, "/bin/telegl\n");
    cr_assert_not_null(programs, "%s", install.out);
    *programs = '\0';
    cr_assert_eq(rename(find.out, prefix), 0);

    check_runs(prefix, "TELEGL_SERVER");
    struct tgl_test_service server =
        tgl_test_server_start_command(TGL_LIST(tgl_test_format("%s/bin/telegld", prefix), "--listen", "127.0.0.1:0",
                                               "--config", "/dev/null", "--admin-socket", "none", "--cache", "0"));
    check_runs(prefix, server.setting);
    tgl_test_stop(&server.process);
}
