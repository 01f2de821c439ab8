/* Starts telegl-worker as a new program, so that none of telegld's memory is in it. */
#pragma once

#include "server/render/host/control.h"
#include "server/workers/devices.h"

#include <uv.h>

/* Returns telegld's end of the control channel, which blocks, or -1. `output` gets what the worker prints; with NULL
 * that goes where telegld's does. The handles must be closed even on failure. */
int tgl_worker_spawn(uv_loop_t *loop, uv_process_t *process, uv_exit_cb on_exit, uv_pipe_t *output,
                     char error[TGL_REASON_SIZE]);

enum { TGL_WORKER_SECRETS = 2 };

/* A worker's first message, as yet without a cache. It points into the config, the devices and `secrets`. */
Tgl__WorkerSetup tgl_worker_setup(struct tgl_config *config, const struct tgl_quotas *quotas,
                                  const struct tgl_devices *devices, int device, char *secrets[TGL_WORKER_SECRETS]);
