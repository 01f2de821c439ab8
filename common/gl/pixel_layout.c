#include "common/gl/pixel_layout.h"

#include "common/util.h"

#define MODES(P)                                                                                                       \
    {                                                                                                                  \
        P##_ALIGNMENT, P##_ROW_LENGTH, P##_IMAGE_HEIGHT, P##_SKIP_PIXELS, P##_SKIP_ROWS, P##_SKIP_IMAGES,              \
            P##_COMPRESSED_BLOCK_WIDTH, P##_COMPRESSED_BLOCK_HEIGHT, P##_COMPRESSED_BLOCK_DEPTH,                       \
            P##_COMPRESSED_BLOCK_SIZE                                                                                  \
    }
const GLenum tgl_pixel_modes[2][TGL_PIXEL_MODES] = {MODES(GL_PACK), MODES(GL_UNPACK)};

struct tgl_pixel_store tgl_pixel_store_of(const GLint modes[TGL_PIXEL_MODES]) {
    GLint m[TGL_PIXEL_MODES];
    for (int i = 0; i < TGL_PIXEL_MODES; i++)
        m[i] = TGL_MAX(modes[i], 0);
    const GLint alignment = tgl_is_pixel_alignment(m[0]) ? m[0] : 1;
    return (struct tgl_pixel_store){alignment, m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8], m[9]};
}

static unsigned components_of(GLenum format) {
    switch (format) {
    case GL_COLOR_INDEX:
    case GL_STENCIL_INDEX:
    case GL_DEPTH_COMPONENT:
    case GL_RED:
    case GL_GREEN:
    case GL_BLUE:
    case GL_ALPHA:
    case GL_LUMINANCE:
    case GL_INTENSITY:
    case GL_RED_INTEGER:
    case GL_GREEN_INTEGER:
    case GL_BLUE_INTEGER:
    case GL_ALPHA_INTEGER:
    case GL_LUMINANCE_INTEGER_EXT: return 1;
    case GL_RG:
    case GL_RG_INTEGER:
    case GL_LUMINANCE_ALPHA:
    case GL_LUMINANCE_ALPHA_INTEGER_EXT:
    case GL_YCBCR_MESA:
    case GL_DEPTH_STENCIL: return 2;
    case GL_RGB:
    case GL_BGR:
    case GL_SRGB:
    case GL_RGB_INTEGER:
    case GL_BGR_INTEGER: return 3;
    case GL_RGBA:
    case GL_BGRA:
    case GL_ABGR_EXT:
    case GL_SRGB_ALPHA:
    case GL_RGBA_INTEGER:
    case GL_BGRA_INTEGER: return 4;
    default: return 0;
    }
}

static unsigned packed_size_of(GLenum type) {
    switch (type) {
    case GL_UNSIGNED_BYTE_3_3_2:
    case GL_UNSIGNED_BYTE_2_3_3_REV: return 1;
    case GL_UNSIGNED_SHORT_5_6_5:
    case GL_UNSIGNED_SHORT_5_6_5_REV:
    case GL_UNSIGNED_SHORT_4_4_4_4:
    case GL_UNSIGNED_SHORT_4_4_4_4_REV:
    case GL_UNSIGNED_SHORT_5_5_5_1:
    case GL_UNSIGNED_SHORT_1_5_5_5_REV:
    case GL_UNSIGNED_SHORT_8_8_MESA:
    case GL_UNSIGNED_SHORT_8_8_REV_MESA: return 2;
    case GL_UNSIGNED_INT_8_8_8_8:
    case GL_UNSIGNED_INT_8_8_8_8_REV:
    case GL_UNSIGNED_INT_10_10_10_2:
    case GL_UNSIGNED_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_24_8:
    case GL_UNSIGNED_INT_10F_11F_11F_REV:
    case GL_UNSIGNED_INT_5_9_9_9_REV: return 4;
    case GL_FLOAT_32_UNSIGNED_INT_24_8_REV: return 8;
    default: return 0;
    }
}

unsigned tgl_pixel_size(GLenum format, GLenum type) {
    const unsigned components = components_of(format), packed = packed_size_of(type);
    if (!components)
        return 0;
    return packed ? packed : tgl_vertex_size((GLint)components, type);
}

static uint64_t divide_up(uint64_t value, uint64_t unit) {
    return (value + unit - 1) / unit;
}

static uint64_t distance(const struct tgl_pixel_layout *layout, uint64_t images, uint64_t rows, uint64_t bytes) {
    return tgl_size_add(
        tgl_size_add(tgl_size_multiply(images, layout->image_stride), tgl_size_multiply(rows, layout->row_stride)),
        bytes);
}

struct tgl_pixel_layout tgl_pixel_layout_of(const struct tgl_pixel_store *store, const struct tgl_image *image) {
    const uint64_t bits = image->type == GL_BITMAP ? 1 : 8 * tgl_pixel_size(image->format, image->type);
    if (!bits || image->width <= 0 || image->height <= 0 || image->depth <= 0)
        return (struct tgl_pixel_layout){0};
    const bool is_volume = image->dimensions == 3;
    const uint64_t alignment = (uint64_t)store->alignment, skipped_bits = bits * (uint64_t)store->skip_pixels;
    const uint64_t row_length = (uint64_t)(store->row_length ? store->row_length : image->width);
    const uint64_t image_height = (uint64_t)(is_volume && store->image_height ? store->image_height : image->height);

    struct tgl_pixel_layout layout = {.rows = (uint32_t)image->height, .images = (uint32_t)image->depth};
    layout.row_size = divide_up(skipped_bits % 8 + bits * (uint64_t)image->width, 8);
    layout.row_stride = divide_up(bits * row_length, 8 * alignment) * alignment;
    layout.image_stride = tgl_size_multiply(layout.row_stride, image_height);
    layout.offset =
        distance(&layout, is_volume ? (uint64_t)store->skip_images : 0, (uint64_t)store->skip_rows, skipped_bits / 8);
    layout.span = distance(&layout, layout.images - 1, layout.rows - 1, layout.row_size);
    return layout;
}

static uint64_t size_with_rows_of(const struct tgl_pixel_layout *layout, uint64_t row_size) {
    return tgl_size_multiply(row_size, (uint64_t)layout->rows * layout->images);
}

bool tgl_layout_is_dense(const struct tgl_pixel_layout *layout) {
    return layout->span <= size_with_rows_of(layout, layout->row_size + 7);
}

uint64_t tgl_layout_wire_size(const struct tgl_pixel_layout *layout) {
    return tgl_layout_is_dense(layout) ? layout->span : size_with_rows_of(layout, layout->row_size);
}

struct tgl_pixel_store tgl_pixel_store_as_sent(const struct tgl_pixel_store *store, const struct tgl_image *image,
                                               bool keeps_strides) {
    struct tgl_pixel_store moved = *store;
    /* A bitmap's rows travel as whole bytes, so they may still begin in the middle of one. */
    moved.skip_pixels = image->type == GL_BITMAP ? store->skip_pixels % 8 : 0;
    moved.skip_rows = moved.skip_images = 0;
    if (!keeps_strides) {
        moved.alignment = 1;
        moved.row_length = moved.skip_pixels ? (GLint)TGL_MIN((int64_t)moved.skip_pixels + image->width, INT32_MAX) : 0;
        moved.image_height = 0;
    }
    return moved;
}

static bool uses_block_modes(const struct tgl_pixel_store *store, const struct tgl_compressed_image *image) {
    return store->block_size && (store->block_width || store->block_height || store->block_depth) && image->size > 0 &&
           image->width > 0 && image->height > 0 && image->depth > 0;
}

/* The rows of blocks, if the modes are true to the format. The block size and width must be set. */
static struct tgl_pixel_layout block_rows(const struct tgl_pixel_store *store,
                                          const struct tgl_compressed_image *image) {
    const uint64_t size = tgl_bytes(image->size, 1);
    const uint64_t width = (uint64_t)store->block_width, block = (uint64_t)store->block_size;
    const uint64_t height = image->dimensions > 1 ? (uint64_t)store->block_height : 0;
    const uint64_t depth = image->dimensions > 2 ? (uint64_t)store->block_depth : 0;
    const uint64_t row_size = tgl_size_multiply(divide_up((uint64_t)image->width, width), block);
    const uint64_t images = divide_up((uint64_t)image->depth, depth ? depth : 1);
    const uint64_t rows = height ? divide_up((uint64_t)image->height, height) : TGL_MAX(size / images / row_size, 1);

    struct tgl_pixel_layout layout = {.row_size = row_size, .rows = (uint32_t)rows, .images = (uint32_t)images};
    layout.row_stride =
        store->row_length ? tgl_size_multiply(divide_up((uint64_t)store->row_length, width), block) : row_size;
    layout.image_stride = tgl_size_multiply(
        layout.row_stride, height && store->image_height ? divide_up((uint64_t)store->image_height, height) : rows);
    const uint64_t skipped_images = depth ? (uint64_t)store->skip_images / depth : 0;
    const uint64_t skipped_rows = height ? (uint64_t)store->skip_rows / height : 0;
    const uint64_t skipped_bytes = tgl_size_multiply((uint64_t)store->skip_pixels / width, block);
    layout.offset = distance(&layout, skipped_images, skipped_rows, skipped_bytes);
    layout.span = distance(&layout, images - 1, rows - 1, row_size);
    return layout;
}

static bool splits_block(GLint skip, GLint block_side) {
    return block_side && skip % block_side;
}

struct tgl_pixel_layout tgl_compressed_layout_of(const struct tgl_pixel_store *store,
                                                 const struct tgl_compressed_image *image) {
    if (!uses_block_modes(store, image) || !store->block_width ||
        splits_block(store->skip_pixels, store->block_width) ||
        (image->dimensions > 1 && splits_block(store->skip_rows, store->block_height)) ||
        (image->dimensions > 2 && splits_block(store->skip_images, store->block_depth)))
        return (struct tgl_pixel_layout){0};
    const struct tgl_pixel_layout layout = block_rows(store, image);
    return size_with_rows_of(&layout, layout.row_size) == (uint64_t)image->size ? layout : (struct tgl_pixel_layout){0};
}

uint64_t tgl_compressed_span(const struct tgl_pixel_store *store, const struct tgl_compressed_image *image) {
    const uint64_t size = tgl_bytes(image->size, 1);
    if (!uses_block_modes(store, image) || !store->block_width)
        return size;
    const struct tgl_pixel_layout layout = block_rows(store, image);
    return TGL_MAX(size, tgl_size_add(layout.offset, layout.span));
}

uint64_t tgl_compressed_reach(const struct tgl_pixel_store *store, const struct tgl_compressed_image *image) {
    const uint64_t size = tgl_bytes(image->size, 1);
    if (!uses_block_modes(store, image))
        return size;
    /* As if each block were one pixel, of the size that the modes say or of the largest real size. */
    const uint64_t block = (uint64_t)TGL_MAX(store->block_size, 16);
    struct tgl_pixel_layout layout = {0};
    layout.row_stride = tgl_bytes(TGL_MAX(store->row_length, image->width), block);
    layout.image_stride = tgl_bytes(TGL_MAX(store->image_height, image->height), layout.row_stride);
    return tgl_size_add(size, distance(&layout, (uint64_t)store->skip_images + (uint64_t)image->depth,
                                       (uint64_t)store->skip_rows, tgl_bytes(store->skip_pixels, block)));
}
