/* The end-to-end test program. It runs the Criterion tests around one shared telegld, or, with --scenario, is the GL
 * app that a test started. */
#include <string.h>
#include <unistd.h>

#include "tests/support/scenario.h"

static int run_tests(struct criterion_test_set *tests) {
    /* The user's own settings must not steer a test, least of all to a server of theirs. The one that is kept
     * runs all tests on the code that a GPU takes. */
    for (char **entry = environ; *entry;) {
        if (strncmp(*entry, "TELEGL_", strlen("TELEGL_")) == 0 && strcmp(*entry, "TELEGL_GPU_PATH=1") != 0)
            unsetenv(tgl_test_format("%.*s", (int)strcspn(*entry, "="), *entry));
        else
            entry++;
    }
    unsetenv("DISPLAY");
    unsetenv("WAYLAND_DISPLAY");
    unsetenv(TGL_TEST_SERVER_VARIABLE);

    struct tgl_test_service server = {0};
    if (access(TGL_TEST_TELEGLD, X_OK) == 0) {
        server = tgl_test_server_start(NULL);
        setenv(TGL_TEST_SERVER_VARIABLE, server.address, 1);
    }
    const bool passed = criterion_run_all_tests(tests);
    tgl_test_stop(&server.process);
    if (server.address && (!passed || server.process.status != 0))
        fprintf(stderr, "The shared telegld: %s\n", tgl_test_describe(&server.process));
    return !passed || server.process.status != 0;
}

/* Criterion patches main() in its workers, and must be able to find it. */
TGL_EXPORT int main(int argc, char **argv) {
    if (argc >= 2 && strcmp(argv[1], "--scenario") == 0)
        return tgl_scenario_main(argv[2]);
    struct criterion_test_set *tests = criterion_initialize();
    const int status = criterion_handle_args(argc, argv, true) ? run_tests(tests) : 0;
    criterion_finalize(tests);
    return status;
}
