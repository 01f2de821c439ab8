/* The inner loops over pixels. Every set gives the same results; no pointer needs to be aligned. */
#pragma once

#include "common/frames/tiles.h"

#include <stdbool.h>

/* Where a display keeps blue, green, red and alpha in a pixel of 2 or 4 bytes. A channel has 0 to 16 bits. */
struct tgl_pixel_format {
    uint8_t bytes;
    uint8_t bits[4], shift[4];
};

struct tgl_kernels {
    const char *name;
    /* The second lies in one piece. */
    bool (*tiles_are_equal)(const uint8_t *tile, ptrdiff_t stride, const uint8_t *packed, bool ignores_alpha);
    void (*copy_tile)(uint8_t *to, ptrdiff_t to_stride, const uint8_t *from, ptrdiff_t from_stride);
    /* Both work in place. */
    void (*swap_red_and_blue)(uint8_t *pixels, size_t count);
    void (*make_opaque)(uint8_t *pixels, size_t count);
    bool (*tile_is_solid)(const uint8_t *tile, ptrdiff_t stride);
    bool (*tile_is_opaque)(const uint8_t *tile, ptrdiff_t stride);
    /* The sum of the squared differences of blue, green and red. */
    uint32_t (*tile_distance)(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b, ptrdiff_t b_stride);
    /* From BGRA. The count is a multiple of 16. */
    void (*convert_line)(uint8_t *to, const uint8_t *from, uint32_t count, const struct tgl_pixel_format *format);
};

extern const struct tgl_kernels tgl_portable_kernels;

/* NULL where the processor has no AVX2. */
const struct tgl_kernels *tgl_avx2_kernels(void);

/* The fastest set that this processor runs. */
const struct tgl_kernels *tgl_kernels(void);
