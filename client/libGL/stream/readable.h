/* A driver refuses a bad call before it reads the app's memory, and never reads an array that no shader uses. We copy
 * first, so we look before we read. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Costs a system call. */
bool tgl_memory_is_readable(const void *start, uint64_t size);
