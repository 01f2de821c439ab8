/* The memory that a GPU's kernel driver holds for this process, from the DRM usage statistics in /proc/self/fdinfo. It
 * is 0 with a driver that gives none. */
#pragma once

#include <stdint.h>
#include <stdio.h>

uint64_t tglr_gpu_memory(void);

/* From one descriptor's fdinfo. Descriptors with the same `client` are one open device. */
uint64_t tglr_gpu_memory_parse(FILE *fdinfo, uint64_t *client);
