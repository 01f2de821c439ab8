/* Packed reflections on the client's disk, by the outcome that they belong to. Any thread. */
#pragma once

#include "common/store.h"

/* For the caller to free, or NULL. */
void *tgl_program_cache_get(struct tgl_hash outcome, size_t *size);
void tgl_program_cache_put(struct tgl_hash outcome, const void *packed, size_t size);
