/* Where the bytes of an image lie in memory, under the pixel store modes. */
#pragma once

#include "common/gl/sizes.h"

/* One direction's modes. None is negative, and the alignment is 1, 2, 4 or 8. */
struct tgl_pixel_store {
    GLint alignment, row_length, image_height, skip_pixels, skip_rows, skip_images;
    GLint block_width, block_height, block_depth, block_size;
};

enum tgl_pixel_direction { TGL_PACK, TGL_UNPACK };
enum { TGL_PIXEL_MODES = 10, TGL_PLAIN_PIXEL_MODES = 6 /* Those for compressed blocks come last. */ };

/* Their names, in the order of the fields. */
extern const GLenum tgl_pixel_modes[2][TGL_PIXEL_MODES];

static inline bool tgl_is_pixel_alignment(GLint value) {
    return value == 1 || value == 2 || value == 4 || value == 8;
}

/* A value that no mode can have counts as the least that it can. */
struct tgl_pixel_store tgl_pixel_store_of(const GLint modes[TGL_PIXEL_MODES]);

struct tgl_image {
    int dimensions;
    GLsizei width, height, depth;
    GLenum format, type;
};

struct tgl_compressed_image {
    int dimensions;
    GLsizei width, height, depth, size;
};

/* All zero for an empty image, or one of an unknown format. Sizes stop at TGL_SIZE_CEILING. */
struct tgl_pixel_layout {
    uint64_t offset; /* Of the first row. */
    uint64_t row_size, row_stride, image_stride;
    uint32_t rows, images;
    uint64_t span; /* From the first row's start to the last row's end. */
};

enum { TGL_MAX_PIXEL_SIZE = 32 };

/* 0 if unknown, and for GL_BITMAP. */
unsigned tgl_pixel_size(GLenum format, GLenum type);

struct tgl_pixel_layout tgl_pixel_layout_of(const struct tgl_pixel_store *store, const struct tgl_image *image);

static inline uint64_t tgl_layout_row_offset(const struct tgl_pixel_layout *layout, uint32_t image, uint32_t row) {
    return layout->offset + image * layout->image_stride + row * layout->row_stride;
}

/* A dense image travels as its whole span, padding and all; any other as its rows alone. */
bool tgl_layout_is_dense(const struct tgl_pixel_layout *layout);
uint64_t tgl_layout_wire_size(const struct tgl_pixel_layout *layout);

/* The modes under which the image starts at the pointer: with its strides as they are, or with no gap between rows. */
struct tgl_pixel_store tgl_pixel_store_as_sent(const struct tgl_pixel_store *store, const struct tgl_image *image,
                                               bool keeps_strides);

/* The rows of blocks of a compressed image under the block modes. All zero where those modes do not apply, where GL
 * refuses them, or where the rows do not add up to the image's size. */
struct tgl_pixel_layout tgl_compressed_layout_of(const struct tgl_pixel_store *store,
                                                 const struct tgl_compressed_image *image);

/* The bytes from the pointer on that a compressed upload reads, if the block modes are true to its format. */
uint64_t tgl_compressed_span(const struct tgl_pixel_store *store, const struct tgl_compressed_image *image);

/* The bytes that a driver may touch even if they are not. */
uint64_t tgl_compressed_reach(const struct tgl_pixel_store *store, const struct tgl_compressed_image *image);
