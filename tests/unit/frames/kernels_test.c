#include "common/frames/kernels.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>
#include <string.h>

enum { STRIDE = 200, SIZE = STRIDE * TGL_TILE + 8 };

static const struct tgl_kernels *const portable = &tgl_portable_kernels;

Test(frame_kernels, notice_a_change_in_any_byte) {
    const struct tgl_kernels *sets[] = {portable, tgl_kernels()};
    for (size_t set = 0; set < TGL_COUNT(sets); set++) {
        uint8_t a[TGL_TILE_BYTES], b[TGL_TILE_BYTES];
        memset(a, 255, sizeof a);
        cr_assert(sets[set]->tile_is_solid(a, TGL_TILE_ROW_BYTES) && sets[set]->tile_is_opaque(a, TGL_TILE_ROW_BYTES));
        for (size_t i = 0; i < TGL_TILE_BYTES; i++) {
            memcpy(b, a, sizeof b);
            b[i] = 252;
            bool is_alpha = i % 4 == 3;
            cr_assert(sets[set]->tiles_are_equal(a, TGL_TILE_ROW_BYTES, a, false) &&
                          !sets[set]->tiles_are_equal(b, TGL_TILE_ROW_BYTES, a, false) &&
                          sets[set]->tiles_are_equal(b, TGL_TILE_ROW_BYTES, a, true) == is_alpha &&
                          !sets[set]->tile_is_solid(b, TGL_TILE_ROW_BYTES) &&
                          sets[set]->tile_is_opaque(b, TGL_TILE_ROW_BYTES) == !is_alpha &&
                          sets[set]->tile_distance(a, TGL_TILE_ROW_BYTES, b, TGL_TILE_ROW_BYTES) == (is_alpha ? 0 : 9),
                      "%s, byte %zu", sets[set]->name, i);
        }
    }
}

Test(frame_kernels, vector_ones_agree_with_portable_ones) {
    static const struct tgl_pixel_format formats[] = {
        {2, {5, 6, 5, 0}, {0, 5, 11, 0}},
        {2, {5, 5, 5, 0}, {0, 5, 10, 0}},
        {4, {8, 8, 8, 8}, {16, 8, 0, 24}},
        {4, {10, 10, 10, 2}, {0, 10, 20, 30}},
    };
    const struct tgl_kernels *fast = tgl_kernels();
    if (fast == portable)
        cr_skip_test("this processor has no vector kernels");
    struct tgl_random random = tgl_random_seeded(1);
    for (int round = 0; round < 200; round++) {
        uint8_t a[SIZE], b[SIZE], expected[SIZE] = {0}, actual[SIZE] = {0};
        tgl_random_fill(&random, a, sizeof a);
        tgl_random_fill(&random, b, sizeof b);
        const uint8_t *from = a + round % 8, *bottom = b + (ptrdiff_t)STRIDE * (TGL_TILE - 1);
        cr_assert_eq(fast->tile_distance(from, STRIDE, bottom, -STRIDE),
                     portable->tile_distance(from, STRIDE, bottom, -STRIDE));
        portable->copy_tile(expected + round % 5, STRIDE, bottom, -STRIDE);
        fast->copy_tile(actual + round % 5, STRIDE, bottom, -STRIDE);
        cr_assert_arr_eq(actual, expected, SIZE);
        portable->swap_red_and_blue(expected + round % 5, (size_t)round);
        fast->swap_red_and_blue(actual + round % 5, (size_t)round);
        cr_assert_arr_eq(actual, expected, SIZE);
        portable->make_opaque(expected + round % 5, (size_t)round);
        fast->make_opaque(actual + round % 5, (size_t)round);
        cr_assert_arr_eq(actual, expected, SIZE);
        portable->convert_line(expected, from, 48, &formats[round % 4]);
        fast->convert_line(actual, from, 48, &formats[round % 4]);
        cr_assert_arr_eq(actual, expected, SIZE);
    }
}

Test(frame_kernels, swap_red_and_blue_and_set_alpha) {
    uint8_t pixels[] = {1, 2, 3, 4, 5, 6, 7, 8};
    portable->swap_red_and_blue(pixels, 1);
    portable->make_opaque(pixels + 4, 1);
    cr_assert_arr_eq(pixels, ((uint8_t[]){3, 2, 1, 4, 5, 6, 7, 255}), sizeof pixels);
}

Test(frame_kernels, convert_to_16_bits) {
    uint8_t line[TGL_TILE_ROW_BYTES] = {0, 0, 255, 255, 0, 255, 0, 255, 128, 0, 0, 255};
    uint16_t pixels[TGL_TILE];
    portable->convert_line((uint8_t *)pixels, line, TGL_TILE, &(struct tgl_pixel_format){2, {5, 6, 5}, {0, 5, 11}});
    cr_assert(pixels[0] == 0xf800 && pixels[1] == 0x07e0 && pixels[2] == 0x0010 && pixels[3] == 0);
}
