/* Size arithmetic at the extremes, against 128-bit numbers. The pixels/ scenarios hold small sizes against the driver.
 */
#include <criterion/criterion.h>

#include "common/gl/pixel_layout.h"
#include "tests/support/random.h"

__extension__ typedef unsigned __int128 wide;

static const GLint extremes[] = {0, 0, 1, 2, 3, 7, 100, 65535, 65536, 1 << 20, 1 << 30, INT32_MAX - 1, INT32_MAX};

static uint64_t capped(wide size) {
    return size > TGL_SIZE_CEILING ? TGL_SIZE_CEILING : (uint64_t)size;
}

static struct tgl_pixel_store extreme_store(struct tgl_random *random) {
    struct tgl_pixel_store store = {.alignment = 1 << tgl_random_below(random, 4)};
    GLint *const modes[] = {&store.row_length,   &store.image_height, &store.skip_pixels,
                            &store.skip_rows,    &store.skip_images,  &store.block_width,
                            &store.block_height, &store.block_depth,  &store.block_size};
    for (size_t i = 0; i < TGL_COUNT(modes); i++)
        *modes[i] = TGL_RANDOM_PICK(random, extremes);
    return store;
}

Test(sizes, sums_and_products_stop_at_the_ceiling) {
    const uint64_t values[] = {0,         1, 3, UINT32_MAX, UINT64_C(1) << 32, TGL_SIZE_CEILING - 1, UINT64_C(1) << 63,
                               UINT64_MAX};
    for (size_t i = 0; i < TGL_COUNT(values); i++) {
        for (size_t j = 0; j < TGL_COUNT(values); j++) {
            cr_assert_eq(tgl_size_add(values[i], values[j]), capped((wide)values[i] + values[j]));
            cr_assert_eq(tgl_size_multiply(values[i], values[j]), capped((wide)values[i] * values[j]));
        }
    }
    cr_assert_eq(tgl_bytes(-1, 4), 0);
    cr_assert_eq(tgl_indirect_size(3, 0, 16), 48);
    cr_assert_eq(tgl_indirect_size(INT32_MAX, INT32_MAX, 20), TGL_SIZE_CEILING);
    cr_assert_eq(tgl_indirect_size(2, -4, 20), TGL_SIZE_CEILING);
    cr_assert_eq(tgl_map_points(GL_MAP2_VERTEX_3, 9, 2, 4, 2), 16);
    cr_assert_eq(tgl_map_points(GL_MAP2_VERTEX_3, -9, 2, 4, 2), 0);
    cr_assert_eq(tgl_map_points(GL_MAP2_VERTEX_3, 9, 100000, 4, 2), 0);
}

Test(sizes, a_pixel_layout_never_wraps) {
    struct tgl_random random = tgl_random_seeded(1);
    const GLenum types[] = {GL_UNSIGNED_BYTE, GL_SHORT, GL_FLOAT};
    for (int round = 0; round < 100000; round++) {
        const struct tgl_pixel_store store = extreme_store(&random);
        const int type = tgl_random_below(&random, 3);
        struct tgl_image image = {.dimensions = 3, .format = GL_RGB, .type = types[type]};
        image.width = TGL_RANDOM_PICK(&random, extremes);
        image.height = TGL_RANDOM_PICK(&random, extremes);
        image.depth = TGL_RANDOM_PICK(&random, extremes);

        const wide pixel = 3 << type, unpadded = pixel * (store.row_length ? store.row_length : image.width);
        const wide row = (unpadded + store.alignment - 1) / store.alignment * store.alignment;
        const wide slice = row * (store.image_height ? store.image_height : image.height);
        const bool empty = !image.width || !image.height || !image.depth;
        const wide offset = empty ? 0 : store.skip_images * slice + store.skip_rows * row + store.skip_pixels * pixel;
        const wide span = empty ? 0 : (image.depth - 1) * slice + (image.height - 1) * row + image.width * pixel;
        const wide packed = pixel * image.width * image.height * image.depth;

        const struct tgl_pixel_layout layout = tgl_pixel_layout_of(&store, &image);
        const uint64_t on_wire = tgl_layout_wire_size(&layout);
        if (layout.offset != capped(offset) || layout.span != capped(span) ||
            on_wire != capped(tgl_layout_is_dense(&layout) ? span : packed) || on_wire > layout.span)
            cr_assert_fail("round %d", round);
    }
}

Test(sizes, a_compressed_image_covers_at_least_its_stated_size) {
    struct tgl_random random = tgl_random_seeded(2);
    for (int round = 0; round < 100000; round++) {
        const struct tgl_pixel_store store = extreme_store(&random);
        struct tgl_compressed_image image = {.dimensions = 1 + tgl_random_below(&random, 3)};
        GLsizei *const sides[] = {&image.width, &image.height, &image.depth, &image.size};
        for (size_t i = 0; i < TGL_COUNT(sides); i++)
            *sides[i] = TGL_RANDOM_PICK(&random, extremes);
        const uint64_t span = tgl_compressed_span(&store, &image), reach = tgl_compressed_reach(&store, &image);
        if (span < (uint64_t)image.size || reach < (uint64_t)image.size || TGL_MAX(span, reach) > TGL_SIZE_CEILING)
            cr_assert_fail("round %d", round);
    }
}
