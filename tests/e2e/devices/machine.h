/* The test's side of mock_gpu.h. */
#pragma once

#include "tests/e2e/devices/mock_gpu.h"
#include "tests/e2e/link/rig.h"

/* The test's one machine, with so many sound GPUs. */
struct tgl_mock_machine *tgl_machine_new(int gpus);

/* For an app that changes the machine itself: the variable that names it, and the way to it from that path. */
const char *tgl_machine_setting(void);
struct tgl_mock_machine *tgl_machine_map(const char *path);

/* A server on it, which also serves metrics. `options` may be NULL. */
struct tgl_test_service tgl_machine_serve(const char *const *options);
/* Runs `telegld WORDS...` on it, with no config, to its end. */
struct tgl_test_process tgl_machine_telegld(const char *const *words);

/* Runs an app that draws, and returns the renderer that it saw. The app must succeed. */
const char *tgl_machine_renderer(const struct tgl_test_service *server);
