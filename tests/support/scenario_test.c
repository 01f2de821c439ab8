/* The side of a scenario that runs under Criterion: it starts both runs and compares them. */
#include <string.h>

#include "tests/support/scenario.h"

/* Checks that the run passed where it was meant to run, and cuts that report off its observations. */
static void require_pass(const struct tgl_scenario *scenario, struct tgl_test_process *run, const char *where) {
    char *report = strstr(run->out, tgl_test_format("%s ran to its end %s\n", scenario->name, where));
    cr_assert(run->status == 0 && report, "failed %s: %s", where, tgl_test_describe(run));
    *report = '\0';
}

static void require_agreement(const char *local, const char *remote) {
    enum { MAX_SHOWN = 20 };
    const char *shown = "";
    int differences = 0;
    while (*local || *remote) {
        const int local_length = (int)strcspn(local, "\n"), remote_length = (int)strcspn(remote, "\n");
        const bool same = *local && *remote && local_length == remote_length && !memcmp(local, remote, local_length);
        if (!same && differences++ < MAX_SHOWN)
            shown =
                tgl_test_format("%s\n local: %.*s\nTeleGL: %.*s", shown, local_length, local, remote_length, remote);
        local += local_length + (local[local_length] != '\0');
        remote += remote_length + (remote[remote_length] != '\0');
    }
    cr_assert_eq(differences, 0, "%d observations differ:%s", differences, shown);
}

void tgl_scenario_test(const struct tgl_scenario *scenario) {
    struct tgl_test_service display = {.setting = "DISPLAY"}, link = {.address = tgl_test_shared_server()};
    if (scenario->display || scenario->surface >= TGL_GLX_WINDOW)
        display = tgl_test_display_start();
    if (scenario->round_trip_ms)
        link = tgl_test_slowlink_start(link.address, scenario->round_trip_ms, 0);
    const char *const *command = TGL_SCENARIO_COMMAND(scenario->name);
    const char *const *extra = scenario->settings;
    const char *const *settings = TGL_LIST(display.setting, extra[0], extra[1], extra[2], extra[3]);

    struct tgl_test_process local = {0};
    if (!scenario->telegl_only)
        local = tgl_test_run(command, settings, TGL_TEST_PATIENCE_S);
    /* Another build of this program, as for another processor, may stand in for it on TeleGL's side. */
    const char *client = getenv("TGL_TEST_CLIENT");
    const char *const *remote_command = TGL_LIST(client ? client : command[0], command[1], command[2]);
    struct tgl_test_process remote = tgl_test_app_run(link.address, scenario->run_options, remote_command, settings);
    tgl_test_stop(&link.process);
    tgl_test_stop(&display.process);

    if (!scenario->telegl_only)
        require_pass(scenario, &local, "locally");
    require_pass(scenario, &remote, "through TeleGL");
    if (!scenario->telegl_only)
        require_agreement(local.out, remote.out);
    const char *skipped = strstr(remote.out, TGL_SCENARIO_SKIPPED);
    if (skipped) {
        cr_assert(!scenario->telegl_only, "without a local run, nothing confirms that it may be %s", skipped);
        cr_skip_test("%s", skipped);
    }
}
