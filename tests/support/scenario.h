/* GL scenarios: small GL programs that must behave the same on the local Mesa and through TeleGL.
 *
 *     TGL_SCENARIO(clear, fills_the_surface, .api = TGL_ES2) {
 *         glClearColor(0, 1, 0, 1);
 *         glClear(GL_COLOR_BUFFER_BIT);
 *         CHECK_PIXEL(0, 0, GREEN);
 *         OBSERVE("%d", tgl_test_integer(GL_MAX_TEXTURE_SIZE));
 *     }
 *
 * That is the Criterion test clear/fills_the_surface. It runs the body twice, each time in a new process with a context
 * current: once on the local Mesa, and once under `telegl run` against a telegld over TCP. It passes when
 *   - every CHECK holds in both runs, and no GL error is left over;
 *   - both runs printed the same to stdout, which is what OBSERVE does (for values that only the driver knows);
 *   - TeleGL answered in the one run, with no Mesa driver or LLVM in the process, and did not in the other.
 *
 * The body is plain GL, linked to libglvnd; Criterion's assertions do not work in it. To run one by hand, in a debugger
 * for instance:    [telegl run --] build/tests/e2e-tests --scenario clear/fills_the_surface */
#pragma once

#include <criterion/criterion.h>

#include "common/stats.h"
#include "tests/support/checks.h"
#include "tests/support/drawing.h"
#include "tests/support/services.h"

struct tgl_scenario {
    const char *name;
    void (*body)(void);
    struct tgl_scenario *next;

    /* The options of TGL_SCENARIO. With none, it has a core context on a pbuffer of surfaceless EGL. */
    enum tgl_test_api api;
    enum tgl_test_surface surface; /* Windows come with an X server of the scenario's own. */
    bool debug;                    /* Asks for a debug context. */
    bool no_context;               /* The body makes its own contexts. */
    bool display;                  /* Starts an X server even without a window. */
    bool telegl_only;              /* Leaves out the local run. */
    int round_trip_ms;             /* Puts a slow link before the server. */
    const char *run_options[6];    /* For `telegl run`. */
    const char *settings[4];       /* NAME=VALUE, for both runs. */
};

#define TGL_SCENARIO(suite, title, ...)                                                                                \
    static struct tgl_scenario suite##_##title##_scenario;                                                             \
    Test(suite, title) {                                                                                               \
        tgl_scenario_test(&suite##_##title##_scenario);                                                                \
    }                                                                                                                  \
    TGL_SCENARIO_APP(suite, title, __VA_ARGS__)

/* A body with no test around it, for a test that runs TGL_SCENARIO_COMMAND("suite/title") in ways of its own. */
#define TGL_SCENARIO_APP(suite, title, ...)                                                                            \
    static void suite##_##title##_body(void);                                                                          \
    static struct tgl_scenario suite##_##title##_scenario = {                                                          \
        .name = #suite "/" #title, .body = suite##_##title##_body, __VA_ARGS__};                                       \
    __attribute__((constructor)) static void suite##_##title##_register(void) {                                        \
        tgl_scenario_register(&suite##_##title##_scenario);                                                            \
    }                                                                                                                  \
    static void suite##_##title##_body(void)
#define TGL_SCENARIO_COMMAND(name) TGL_LIST(TGL_BUILD_DIR "/tests/e2e-tests", "--scenario", name)

/* For a scenario's body. */

/* The context that the options asked for. */
extern struct tgl_test_context tgl_scenario_context;
bool tgl_scenario_is_remote(void);
/* The live counters of this run. In the local run they all stay 0, so upper bounds hold there too. */
const struct tgl_stats *tgl_scenario_counters(void);
uint64_t tgl_scenario_round_trips(void);
/* Calls glFinish first, so that all earlier calls count. That costs a round trip. */
uint64_t tgl_scenario_bytes_sent(void);

/* Leaves the body, on a driver that cannot run it. Both runs must agree on that, and the test is reported as skipped.
 */
#define TGL_SCENARIO_SKIPPED "skipped: "
#define SKIP_IF(condition, reason)                                                                                     \
    do {                                                                                                               \
        if (condition) {                                                                                               \
            puts(TGL_SCENARIO_SKIPPED reason);                                                                         \
            return;                                                                                                    \
        }                                                                                                              \
    } while (0)

/* Runs the statements, and checks how often TeleGL waited for the server in them. */
#define CHECK_ROUND_TRIPS(expected, ...)                                                                               \
    do {                                                                                                               \
        const uint64_t trips_before = tgl_scenario_round_trips();                                                      \
        __VA_ARGS__;                                                                                                   \
        tgl_check_equal(TGL_HERE, "the number of round trips", (int64_t)(tgl_scenario_round_trips() - trips_before),   \
                        tgl_scenario_is_remote() ? (expected) : 0);                                                    \
    } while (0)

/* For the macro and for main(). */
void tgl_scenario_register(struct tgl_scenario *scenario);
/* NULL if there is none. */
const struct tgl_scenario *tgl_scenario_find(const char *name);
void tgl_scenario_test(const struct tgl_scenario *scenario);
/* Runs one scenario in this process, or lists them all when `name` is NULL. Returns the exit status. */
int tgl_scenario_main(const char *name);
