/* The memory that a GPU's kernel driver holds for this process, from the DRM usage statistics in /proc/self/fdinfo. */
#pragma once

#include "common/link/text.h"

/* A process that has a context on a GPU always holds some. So this never gives 0 without an error that says why the
 * figure is unknown. */
uint64_t tglr_gpu_memory(char error[TGL_REASON_SIZE]);

/* From one descriptor's fdinfo. Descriptors with the same `client` are one open device. */
uint64_t tglr_gpu_memory_parse(FILE *fdinfo, uint64_t *client);
