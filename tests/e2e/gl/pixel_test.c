/* Images to and from the app's memory and pixel buffers, under every pixel store mode. */
#include <string.h>

#include "common/gl/pixel_layout.h"
#include "tests/support/random.h"
#include "tests/support/scenario.h"

enum { SIDE = 8, ROOM = 1 << 16, ROUNDS = 400 };

static const struct format {
    GLenum internal, format, type;
} formats[] = {
    {GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE},
    {GL_RGBA8, GL_BGR, GL_UNSIGNED_BYTE},
    {GL_RGBA8, GL_ABGR_EXT, GL_UNSIGNED_INT_8_8_8_8},
    {GL_RGBA8, GL_ALPHA, GL_BYTE},
    {GL_RGBA8, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE},
    {GL_RGBA8, GL_RGB, GL_UNSIGNED_BYTE_3_3_2},
    {GL_RGBA8, GL_RGB, GL_UNSIGNED_SHORT_5_6_5},
    {GL_RGBA8, GL_BGRA, GL_UNSIGNED_SHORT_1_5_5_5_REV},
    {GL_RGBA16, GL_RGB, GL_UNSIGNED_SHORT},
    {GL_RGBA16, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV},
    {GL_RGBA16F, GL_RG, GL_HALF_FLOAT},
    {GL_RGB32F, GL_RGB, GL_FLOAT},
    {GL_RGB9_E5, GL_RGB, GL_UNSIGNED_INT_5_9_9_9_REV},
    {GL_RGBA32I, GL_RGBA_INTEGER, GL_INT},
    {GL_R16UI, GL_RED_INTEGER, GL_UNSIGNED_SHORT},
    {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT},
    {GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8},
};

static int sometimes_below(struct tgl_random *random, int limit) {
    return tgl_random_below(random, 2) ? tgl_random_below(random, limit) : 0;
}

/* Rows do not overlap, since a driver may write them in any order. */
static struct tgl_pixel_store random_store(struct tgl_random *random, const struct tgl_image *image) {
    struct tgl_pixel_store store = {.alignment = 1 << tgl_random_below(random, 4)};
    store.row_length = tgl_random_below(random, 2) ? image->width + tgl_random_below(random, 9) : 0;
    store.image_height = tgl_random_below(random, 2) ? image->height + tgl_random_below(random, 3) : 0;
    store.skip_pixels = sometimes_below(random, 12);
    store.skip_rows = sometimes_below(random, 4);
    store.skip_images = sometimes_below(random, 3);
    return store;
}

static void set_store(const struct tgl_pixel_store *store, bool pack) {
    glPixelStorei(pack ? GL_PACK_ALIGNMENT : GL_UNPACK_ALIGNMENT, store->alignment);
    glPixelStorei(pack ? GL_PACK_ROW_LENGTH : GL_UNPACK_ROW_LENGTH, store->row_length);
    glPixelStorei(pack ? GL_PACK_IMAGE_HEIGHT : GL_UNPACK_IMAGE_HEIGHT, store->image_height);
    glPixelStorei(pack ? GL_PACK_SKIP_PIXELS : GL_UNPACK_SKIP_PIXELS, store->skip_pixels);
    glPixelStoref(pack ? GL_PACK_SKIP_ROWS : GL_UNPACK_SKIP_ROWS, (GLfloat)store->skip_rows);
    glPixelStorei(pack ? GL_PACK_SKIP_IMAGES : GL_UNPACK_SKIP_IMAGES, store->skip_images);
}

static struct tgl_image random_image(struct tgl_random *random, const struct format *format) {
    struct tgl_image image = {.dimensions = 2 + tgl_random_below(random, 2), .depth = 1};
    image.format = format->format;
    image.type = format->type;
    image.width = 1 + tgl_random_below(random, SIDE);
    image.height = 1 + tgl_random_below(random, SIDE);
    if (image.dimensions == 3)
        image.depth += tgl_random_below(random, 3);
    return image;
}

static GLenum upload(const struct tgl_image *image, GLenum internal, const void *pixels) {
    if (image->dimensions == 2)
        glTexImage2D(GL_TEXTURE_2D, 0, internal, image->width, image->height, 0, image->format, image->type, pixels);
    else
        glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, internal, image->width, image->height, image->depth, 0, image->format,
                     image->type, pixels);
    return image->dimensions == 2 ? GL_TEXTURE_2D : GL_TEXTURE_2D_ARRAY;
}

/* The driver is the judge: a byte that it wrote is the same whatever was there before. */
static void check_layout(GLenum target, const struct tgl_image *image, const struct tgl_pixel_layout *layout) {
    static uint8_t zeros[ROOM], ones[ROOM], in_layout[ROOM];
    const size_t size = layout->offset + layout->span + 64;
    glGetTexImage(target, 0, image->format, image->type, memset(zeros, 0, size));
    glGetTexImage(target, 0, image->format, image->type, memset(ones, 0xff, size));
    memset(in_layout, 0, size);
    for (uint32_t i = 0; i < layout->images * layout->rows; i++)
        memset(in_layout + tgl_layout_row_offset(layout, i / layout->rows, i % layout->rows), 1, layout->row_size);
    for (size_t i = 0; i < size; i++) {
        CHECK_THAT(in_layout[i] ? zeros[i] == ones[i] : zeros[i] == 0 && ones[i] == 0xff,
                   "byte %zu of a %dx%dx%d image of 0x%x, 0x%x was%s written", i, image->width, image->height,
                   image->depth, image->format, image->type, in_layout[i] ? " not" : "");
    }
    OBSERVE_BYTES(zeros, size);
}

TGL_SCENARIO(pixels, random_store_modes_touch_the_bytes_that_the_layout_says, .api = TGL_COMPAT) {
    struct tgl_random random = tgl_random_seeded(1);
    const uint8_t *noise_end = tgl_test_noise(1, ROOM) + ROOM;
    for (int round = 0; round < ROUNDS; round++) {
        const struct format *format = &TGL_RANDOM_PICK(&random, formats);
        const struct tgl_image image = random_image(&random, format);
        const struct tgl_pixel_store unpack = random_store(&random, &image), pack = random_store(&random, &image);
        const struct tgl_pixel_layout from = tgl_pixel_layout_of(&unpack, &image);
        const struct tgl_pixel_layout to = tgl_pixel_layout_of(&pack, &image);
        set_store(&unpack, false);
        set_store(&pack, true);
        const GLenum target = upload(&image, format->internal, noise_end - from.offset - from.span);
        check_layout(target, &image, &to);
        CHECK_ERROR(GL_NO_ERROR);
    }
}

TGL_SCENARIO(pixels, random_reads_leave_other_bytes_untouched, .api = TGL_COMPAT) {
    struct tgl_random random = tgl_random_seeded(2);
    glClearDepth(0.3);
    glClear(GL_DEPTH_BUFFER_BIT);
    glWindowPos2i(0, 0);
    glDrawPixels(TGL_TEST_SIZE, TGL_TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, tgl_test_noise(1, ROOM));
    glDrawPixels(TGL_TEST_SIZE, TGL_TEST_SIZE, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, tgl_test_noise(2, ROOM));
    uint8_t *memory = tgl_test_noise(3, ROOM / 4);
    for (int round = 0; round < ROUNDS; round++) {
        const struct format *format = &TGL_RANDOM_PICK(&random, formats);
        const struct tgl_image image = random_image(&random, format);
        const struct tgl_pixel_store store = random_store(&random, &image);
        set_store(&store, true);
        glPixelStorei(GL_PACK_SWAP_BYTES, round % 5 == 0);
        /* Some rectangles hang over the edge. */
        const int x = tgl_random_below(&random, TGL_TEST_SIZE + 4) - 4;
        const int y = tgl_random_below(&random, TGL_TEST_SIZE + 4) - 4;
        glReadPixels(x, y, image.width, image.height, image.format, image.type, memory);
        OBSERVE("round %d, %dx%d at %d,%d of 0x%x, 0x%x: error 0x%x, %016llx", round, image.width, image.height, x, y,
                image.format, image.type, glGetError(), tgl_test_hash(memory, ROOM / 4));
    }
}

TGL_SCENARIO(pixels, bitmaps_stipples_and_maps, .api = TGL_COMPAT) {
    tgl_test_clear(BLACK);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 40);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 3);
    glPixelStorei(GL_UNPACK_LSB_FIRST, GL_TRUE);
    glWindowPos2i(2, 2);
    glBitmap(13, 20, 0, 0, 20, 0, tgl_test_noise(1, 19 * 5 + 2));
    glBitmap(0, 0, 0, 0, 5, 5, NULL);
    CHECK_EQ(tgl_test_integer(GL_CURRENT_RASTER_POSITION), 27);
    OBSERVE_PICTURE();
    glPolygonStipple(tgl_test_noise(2, 32 * 5));
    uint8_t *stipple = tgl_test_fenced(NULL, 128);
    glGetPolygonStipple(stipple);
    OBSERVE_BYTES(stipple, 128);

    const GLushort ramp[] = {0, 100, 30000, 65535};
    glPixelMapusv(GL_PIXEL_MAP_R_TO_R, 4, tgl_test_fenced(ramp, sizeof ramp));
    GLushort *back = tgl_test_fenced(NULL, sizeof ramp);
    glGetPixelMapusv(GL_PIXEL_MAP_R_TO_R, back);
    CHECK_BYTES(back, ramp, sizeof ramp);
}

TGL_SCENARIO(pixels, compressed_images) {
    const GLenum format = GL_COMPRESSED_RED_RGTC1;
    const uint8_t *blocks = tgl_test_noise(1, 128);
    const GLuint texture = tgl_test_texture(1, 1, NULL);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, 16, 16, 0, 128, blocks);
    uint8_t *back = tgl_test_fenced(NULL, 128);
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, back);
    CHECK_BYTES(back, blocks, 128);

    /* The last 2x2 of the 4x4 blocks go to the first. */
    const GLint modes[][2] = {{GL_UNPACK_COMPRESSED_BLOCK_WIDTH, 4},
                              {GL_UNPACK_COMPRESSED_BLOCK_HEIGHT, 4},
                              {GL_UNPACK_COMPRESSED_BLOCK_SIZE, 8},
                              {GL_UNPACK_ROW_LENGTH, 16},
                              {GL_UNPACK_SKIP_PIXELS, 8},
                              {GL_UNPACK_SKIP_ROWS, 8},
                              {GL_PACK_COMPRESSED_BLOCK_WIDTH, 4},
                              {GL_PACK_COMPRESSED_BLOCK_SIZE, 8},
                              {GL_PACK_ROW_LENGTH, 16}};
    for (size_t i = 0; i < TGL_COUNT(modes); i++)
        glPixelStorei(modes[i][0], modes[i][1]);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 8, 8, format, 32, blocks);
    glGetCompressedTextureSubImage(texture, 0, 0, 0, 0, 8, 8, 1, 128, memset(back, 0, 128));
    CHECK_BYTES(back, blocks + 80, 16);
    CHECK_BYTES(back + 16, (uint8_t[16]){0}, 16);
    CHECK_BYTES(back + 32, blocks + 112, 16);
}

TGL_SCENARIO(pixels, pixel_buffers_take_offsets) {
    const uint8_t *texels = tgl_test_noise(1, 256);
    const GLuint source = tgl_test_buffer(GL_PIXEL_UNPACK_BUFFER, 256, texels);
    tgl_test_texture(4, 4, (const void *)64);
    CHECK_RAISES(GL_INVALID_OPERATION, tgl_test_texture(4, 4, (const void *)200));
    tgl_test_texture(4, 4, NULL);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 3, 4, 1, GL_RGBA, GL_UNSIGNED_BYTE, (const void *)240);
    glDeleteBuffers(1, &source);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 2, 4, 1, GL_RGBA, GL_UNSIGNED_BYTE, texels + 100);

    tgl_test_buffer(GL_PIXEL_PACK_BUFFER, 128, NULL);
    tgl_test_clear(0x01020304);
    CHECK_ROUND_TRIPS(0, {
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, (void *)64);
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    });
    CHECK_RAISES(GL_INVALID_OPERATION, glReadPixels(0, 0, 8, 8, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    const uint8_t *packed = glMapBuffer(GL_PIXEL_PACK_BUFFER, GL_READ_ONLY);
    CHECK_BYTES(packed, "\1\2\3\4", 4);
    CHECK_BYTES(packed + 64, texels, 32);
    CHECK_BYTES(packed + 96, texels + 100, 16);
    CHECK_BYTES(packed + 112, texels + 240, 16);
}

TGL_SCENARIO(pixels, an_image_larger_than_any_message_goes_both_ways) {
    enum { WIDE = 2048, TALL = 2500, SIZE = 4 * WIDE * TALL };
    uint32_t *texels = tgl_test_fenced(NULL, SIZE), *back = tgl_test_fenced(NULL, SIZE);
    for (uint32_t i = 0; i < WIDE * TALL; i++)
        texels[i] = i * i * 2654435761U;
    tgl_test_texture(WIDE, TALL, texels);
    CHECK_RAISES(GL_INVALID_OPERATION, glGetnTexImageARB(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, SIZE - 1, back));
    CHECK_EQ(back[1], 0);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, back);
    CHECK(memcmp(back, texels, SIZE) == 0);
}
