#include "common/frames/kernels.h"

#include <stdatomic.h>
#include <string.h>

static bool tiles_are_equal(const uint8_t *tile, ptrdiff_t stride, const uint8_t *packed, bool ignores_alpha) {
    uint32_t difference = 0;
    for (ptrdiff_t y = 0; y < TGL_TILE; y++) {
        uint32_t a[TGL_TILE], b[TGL_TILE];
        memcpy(a, tile + y * stride, sizeof a);
        memcpy(b, packed + y * TGL_TILE_ROW_BYTES, sizeof b);
        for (size_t x = 0; x < TGL_TILE; x++)
            difference |= a[x] ^ b[x];
    }
    return !(ignores_alpha ? difference & 0xffffff : difference);
}

static void copy_tile(uint8_t *to, ptrdiff_t to_stride, const uint8_t *from, ptrdiff_t from_stride) {
    for (ptrdiff_t y = 0; y < TGL_TILE; y++)
        memcpy(to + y * to_stride, from + y * from_stride, TGL_TILE_ROW_BYTES);
}

static void swap_red_and_blue(uint8_t *pixels, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint32_t pixel;
        memcpy(&pixel, pixels + i * 4, 4);
        pixel = (pixel & 0xff00ff00) | (pixel >> 16 & 0xff) | (pixel & 0xff) << 16;
        memcpy(pixels + i * 4, &pixel, 4);
    }
}

static void make_opaque(uint8_t *pixels, size_t count) {
    for (size_t i = 0; i < count; i++)
        pixels[i * 4 + 3] = 0xff;
}

/* A row is of one colour if it equals itself shifted by a pixel. */
static bool tile_is_solid(const uint8_t *tile, ptrdiff_t stride) {
    if (memcmp(tile, tile + 4, TGL_TILE_ROW_BYTES - 4) != 0)
        return false;
    for (ptrdiff_t y = 1; y < TGL_TILE; y++)
        if (memcmp(tile, tile + y * stride, TGL_TILE_ROW_BYTES) != 0)
            return false;
    return true;
}

static bool tile_is_opaque(const uint8_t *tile, ptrdiff_t stride) {
    uint8_t alpha = 255;
    for (ptrdiff_t y = 0; y < TGL_TILE; y++)
        for (ptrdiff_t x = 0; x < TGL_TILE; x++)
            alpha &= tile[y * stride + x * 4 + 3];
    return alpha == 255;
}

static uint32_t tile_distance(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b, ptrdiff_t b_stride) {
    uint32_t sum = 0;
    for (ptrdiff_t y = 0; y < TGL_TILE; y++, a += a_stride, b += b_stride)
        for (size_t i = 0; i < TGL_TILE_ROW_BYTES; i++)
            sum += i % 4 == 3 ? 0 : (uint32_t)((a[i] - b[i]) * (a[i] - b[i]));
    return sum;
}

static void convert_line(uint8_t *to, const uint8_t *from, uint32_t count, const struct tgl_pixel_format *format) {
    for (size_t i = 0; i < count; i++) {
        uint32_t pixel = 0;
        for (size_t channel = 0; channel < 4; channel++)
            pixel |= from[i * 4 + channel] * 257U >> (16 - format->bits[channel]) << format->shift[channel];
        if (format->bytes == 2)
            memcpy(to + i * 2, &(uint16_t){(uint16_t)pixel}, 2);
        else
            memcpy(to + i * 4, &pixel, 4);
    }
}

const struct tgl_kernels tgl_portable_kernels = {"portable",        tiles_are_equal, copy_tile,
                                                 swap_red_and_blue, make_opaque,     tile_is_solid,
                                                 tile_is_opaque,    tile_distance,   convert_line};

const struct tgl_kernels *tgl_kernels(void) {
    static const struct tgl_kernels *_Atomic chosen;
    const struct tgl_kernels *kernels = atomic_load_explicit(&chosen, memory_order_relaxed);
    if (!kernels) {
        kernels = tgl_avx2_kernels() ? tgl_avx2_kernels() : &tgl_portable_kernels;
        atomic_store_explicit(&chosen, kernels, memory_order_relaxed);
    }
    return kernels;
}
