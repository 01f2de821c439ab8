/* Watches how a worker uses the device's queue, and keeps the counts of struct tgl_mock_machine. Mesa's software
 * device would hide both a stall and a missing fence, while a GPU runs each context's work whenever it likes. */
#pragma once

#include "tests/e2e/devices/mock_gpu.h"
#include "tests/e2e/devices/mock_layer.h"

extern const struct tgl_mock_override tgl_mock_queue_overrides[];

void tgl_mock_queue_start(struct tgl_mock_machine *counts);

/* For the calls that mock_gpu.c overrides: before a clear or a blit, before glReadPixels, and for each new fence. */
void tgl_mock_queue_work(void);
void tgl_mock_queue_read(void);
EGLSync tgl_mock_queue_fence(EGLSync fence);
