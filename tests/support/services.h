/* The real servers that end-to-end tests talk to, and apps run through them. Whatever cannot start ends the test. */
#pragma once

#include <jansson.h>
#include <stdint.h>

#include "tests/support/process.h"

/* TGL_BUILD_DIR and TGL_SOURCE_DIR come from the build. */
#define TGL_TEST_TELEGL (TGL_BUILD_DIR "/client/cli/telegl")
#define TGL_TEST_TELEGLD (TGL_BUILD_DIR "/server/telegld")
#define TGL_TEST_SLOWLINK (TGL_BUILD_DIR "/tests/support/slowlink")

/* End one with tgl_test_stop(&service.process). */
struct tgl_test_service {
    struct tgl_test_process process;
    const char *address; /* "127.0.0.1:PORT", or ":N" for a display. */
    const char *setting; /* "TELEGL_SERVER=127.0.0.1:PORT", or "DISPLAY=:N". */
};

/* A telegld on a free loopback port. `options` (more arguments) may be NULL. Its cache is in the
 * scratch folder. */
struct tgl_test_service tgl_test_server_start(const char *const *options);
/* The same from a whole command line, for another address or another copy of the program. */
struct tgl_test_service tgl_test_server_start_command(const char *const *argv);
/* A relay to a server on 127.0.0.1. 0 Mbit/s is unlimited. See slowlink.c for its signals and its report. */
struct tgl_test_service tgl_test_slowlink_start(const char *server, int round_trip_ms, int mbit_per_s);
/* An Xvfb of 1280x1024 at depth 24, for this test alone. */
struct tgl_test_service tgl_test_display_start(void);
/* The same with more arguments, which may override the screen. */
struct tgl_test_service tgl_test_display_start_with(const char *const *options);

/* The address of the telegld that all tests of this run share. For tests that do it no harm and do not read its log. */
#define TGL_TEST_SERVER_VARIABLE "TGL_TEST_SERVER"
const char *tgl_test_shared_server(void);

/* Starts `telegl run --server SERVER OPTIONS... -- APP...`. `options` and `settings` may be NULL, and so may `server`.
 * In a sanitizer build it also preloads the sanitizer's runtime, which the library needs in an app built without it. */
struct tgl_test_process tgl_test_app_start(const char *server, const char *const *options, const char *const *app,
                                           const char *const *settings);
/* Starts and waits, with TGL_TEST_PATIENCE_S. */
struct tgl_test_process tgl_test_app_run(const char *server, const char *const *options, const char *const *app,
                                         const char *const *settings);
/* `settings` and what an app from outside this build needs besides, for tests that spell out `telegl run` themselves.
 */
const char *const *tgl_test_app_settings(const char *const *settings);

/* What `telegl run --stats FILE` wrote. Every key must be there. */
struct tgl_test_stats {
    uint64_t calls, round_trips, bytes_sent, bytes_received, frames_swapped, frames_presented;
    const char *renderer;
    json_t *json; /* The whole file, valid until the next read. */
};
struct tgl_test_stats tgl_test_stats_read(const char *path);
/* 0 for a function that is not listed. */
uint64_t tgl_test_stats_round_trips(const struct tgl_test_stats *stats, const char *function);
