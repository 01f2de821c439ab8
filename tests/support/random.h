/* Seeded numbers for property tests: the same on every machine. */
#pragma once

#include <stdlib.h>

#include "common/util.h"

struct tgl_random {
    unsigned short state[3];
};

static inline struct tgl_random tgl_random_seeded(unsigned seed) {
    return (struct tgl_random){{0x330e, (unsigned short)seed, (unsigned short)(seed >> 16)}};
}

/* From 0 to limit - 1. */
static inline int tgl_random_below(struct tgl_random *random, int limit) {
    return (int)(erand48(random->state) * limit);
}

static inline void tgl_random_fill(struct tgl_random *random, void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        ((unsigned char *)bytes)[i] = (unsigned char)tgl_random_below(random, 256);
}

#define TGL_RANDOM_PICK(random, array) ((array)[tgl_random_below(random, (int)TGL_COUNT(array))])
