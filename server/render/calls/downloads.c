#include "server/render/calls/downloads.h"

#include "server/render/calls/inputs.h"
#include "server/render/calls/pixel_store.h"
#include "server/render/calls/results.h"

enum { MARK = 0xA7, SPARE_ROOM = 64, LONGEST_RUN = 1 << 30, TOLERATED_GAPS = 64 << 10 };

struct tglr_download tglr_download_begin(struct tglr_call *call) {
    const struct tglr_input input = tglr_take_input(call);
    const bool is_offset = input.form == TGL_BLOB_OFFSET;
    const bool matches = tglr_input_matches_binding(call, is_offset, GL_PIXEL_PACK_BUFFER);
    const enum tglr_download_step step = !matches ? TGLR_DOWNLOADED : is_offset ? TGLR_TO_BUFFER : TGLR_UNPLANNED;
    return (struct tglr_download){.step = step, .offset = input.size, .room = UINT64_MAX};
}

struct tglr_download tglr_download_image(struct tglr_call *call, int dimensions, GLsizei width, GLsizei height,
                                         GLsizei depth, GLenum format, GLenum type) {
    struct tglr_download download = tglr_download_begin(call);
    download.image = (struct tgl_image){dimensions, width, height, depth, format, type};
    return download;
}

struct tglr_download tglr_download_values(struct tglr_call *call, uint64_t count, uint64_t size) {
    struct tglr_download download = tglr_download_begin(call);
    download.extent = count * size;
    return download;
}

bool tglr_download_bound(TGL_UNUSED struct tglr_call *call, struct tglr_download *download, GLsizei room) {
    download->room = tgl_bytes(room, 1);
    return true;
}

/* A format that we do not know is given room for the largest pixel that there is. */
static uint64_t extent_of(const struct tgl_pixel_store *store, struct tgl_image image) {
    if (!tgl_pixel_size(image.format, image.type) && image.type != GL_BITMAP)
        image = (struct tgl_image){3, image.width, image.height, image.depth, GL_RGBA, GL_DOUBLE};
    const struct tgl_pixel_layout layout = tgl_pixel_layout_of(store, &image);
    return tgl_size_add(layout.offset, layout.span);
}

static void plan_room(struct tglr_download *download, const struct tgl_pixel_store *store) {
    struct tgl_image image = download->image;
    download->step = TGLR_ZEROS;
    download->layout = tgl_pixel_layout_of(store, &image);
    download->pixel_size = tgl_pixel_size(image.format, image.type);
    download->extent = extent_of(store, image);
    /* With MESA_pack_invert, skipped rows lie before the pointer. */
    download->lead = download->pixel_size ? download->layout.offset : download->extent;
    if (download->is_texture && (store->skip_images || store->image_height || store->skip_rows)) {
        /* Drivers differ in which modes count for which kind of texture, so there is room for every reading. */
        const struct tgl_image layers = {3, image.width, 1, image.height, image.format, image.type};
        image.dimensions = 3;
        download->lead = download->extent = TGL_MAX(extent_of(store, image), extent_of(store, layers));
    } else if (download->pixel_size && download->layout.span && image.type != GL_FLOAT_32_UNSIGNED_INT_24_8_REV) {
        /* That one type has unused bits in each pixel, which a driver may leave alone. */
        download->step = TGLR_CORNERS;
    }
}

/* Has the driver write the rows without gaps, if the modes would cost much memory. Returns whether it will. */
static bool close_gaps(struct tglr_call *call, struct tglr_download *download, struct tgl_pixel_layout layout,
                       const struct tgl_pixel_store *store, const struct tgl_pixel_store *tight) {
    const uint64_t size = tgl_size_multiply(layout.row_size, (uint64_t)layout.rows * layout.images);
    if (!size || download->extent <= 2 * size + TOLERATED_GAPS)
        return false;
    /* The driver checks bufSize against the modes that it has, which will not be the app's. */
    if (tgl_size_add(layout.offset, layout.span) > download->room)
        return tglr_call_refuse(call, GL_INVALID_OPERATION);
    download->true_layout = layout;
    tglr_pixel_store_override(call, TGL_PACK, store, tight);
    return true;
}

static void plan_image(struct tglr_call *call, struct tglr_download *download, const struct tgl_pixel_store *store) {
    const struct tgl_pixel_store tight = tgl_pixel_store_as_sent(store, &download->image, false);
    plan_room(download, store);
    if (close_gaps(call, download, download->layout, store, &tight))
        plan_room(download, &tight);
}

static GLsizei blocks_in(GLsizei side, GLint block_side) {
    return side > 0 && block_side > 0 ? (side - 1) / block_side + 1 : side;
}

static void plan_compressed(struct tglr_call *call, struct tglr_download *download,
                            const struct tgl_pixel_store *store) {
    struct tgl_compressed_image image = download->compressed;
    const uint64_t bound = tgl_bytes(image.size, 1);
    image.dimensions = 3;
    download->extent = tgl_compressed_reach(store, &image);
    /* The exact size follows from the block modes. If they are not true to the format, GL promises nothing. */
    const uint64_t row_size = tgl_bytes(blocks_in(image.width, store->block_width), (uint64_t)store->block_size);
    const uint64_t size = tgl_bytes(blocks_in(image.depth, store->block_depth),
                                    tgl_bytes(blocks_in(image.height, store->block_height), row_size));
    image.dimensions = download->compressed.dimensions;
    image.size = (GLsizei)TGL_MIN(size, bound);
    if (close_gaps(call, download, tgl_compressed_layout_of(store, &image), store,
                   &(struct tgl_pixel_store){.alignment = store->alignment}))
        download->extent = bound;
}

static void plan(struct tglr_call *call, struct tglr_download *download) {
    const struct tgl_pixel_store store = tglr_driver_pixel_store(call, TGL_PACK);
    download->step = TGLR_ZEROS;
    if (download->image.dimensions)
        plan_image(call, download, &store);
    else if (download->compressed.dimensions)
        plan_compressed(call, download, &store);
}

static uint8_t *new_image(struct tglr_call *call, const struct tglr_download *download) {
    if (download->extent > TGL_MAX_BLOB)
        return tglr_call_refuse(call, GL_OUT_OF_MEMORY);
    uint8_t *room = tglr_call_scratch(call, download->lead + download->extent + SPARE_ROOM);
    return room ? room + download->lead : NULL;
}

/* Clipping takes whole rows and columns, so if the first and the last pixel were written, all were. */
static uint8_t *corner(const struct tglr_download *download, bool last) {
    return download->first + download->layout.offset + (last ? download->layout.span - download->pixel_size : 0);
}

static bool was_written(const struct tglr_download *download, bool last) {
    for (unsigned i = 0; i < download->pixel_size; i++)
        if (corner(download, last)[i] != MARK)
            return true;
    return false;
}

/* Adds bytes that the driver wrote at this offset. If it wrote without gaps, each row goes to its true place. */
static void add_run(struct tgl_byte_buffer *runs, const struct tglr_download *download, uint64_t offset, uint64_t size,
                    uint8_t mask) {
    const struct tgl_pixel_layout *layout = &download->true_layout;
    if (!layout->span) {
        tgl_runs_append(runs, offset, download->first + offset, (uint32_t)size, mask);
        return;
    }
    for (uint64_t part; size; offset += part, size -= part) {
        const uint64_t row = offset / layout->row_size, column = offset % layout->row_size;
        if (row / layout->rows >= layout->images)
            return;
        const uint64_t start =
            tgl_layout_row_offset(layout, (uint32_t)(row / layout->rows), (uint32_t)(row % layout->rows));
        part = TGL_MIN(size, layout->row_size - column);
        tgl_runs_append(runs, start + column, download->first + offset, (uint32_t)part, mask);
    }
}

static void add_rows(struct tgl_byte_buffer *runs, const struct tglr_download *download) {
    const struct tgl_pixel_layout *layout = &download->layout;
    const bool is_solid =
        layout->row_stride == layout->row_size && layout->span == layout->row_size * layout->rows * layout->images;
    if (is_solid) {
        add_run(runs, download, layout->offset, layout->span, 0xFF);
        return;
    }
    for (uint32_t layer = 0; layer < layout->images; layer++) {
        for (uint32_t row = 0; row < layout->rows; row++) {
            const uint64_t offset = tgl_layout_row_offset(layout, layer, row);
            add_run(runs, download, offset, layout->row_size, 0xFF);
        }
    }
}

/* A bit that is the same after both fills was written by the driver. Bitmaps make runs with partial masks. */
static void add_agreeing_bits(struct tgl_byte_buffer *runs, const struct tglr_download *download) {
    const uint8_t *zeros = download->first, *ones = download->second;
    for (uint64_t start = 0, end; start < download->extent; start = end) {
        const uint8_t differing = zeros[start] ^ ones[start];
        for (end = start + 1;
             end < download->extent && end - start < LONGEST_RUN && (zeros[end] ^ ones[end]) == differing;)
            end++;
        if (differing != 0xFF)
            add_run(runs, download, start, end - start, (uint8_t)~differing);
    }
}

/* Puts the runs into the reply, behind their size. Returns false, which ends the decoder's loop. */
static bool give(struct tglr_call *call, const struct tglr_download *download,
                 void (*add_runs)(struct tgl_byte_buffer *, const struct tglr_download *)) {
    tglr_reply_put_value(call, 0);
    const size_t start = call->reply.size;
    add_runs(&call->reply, download);
    call->reply_pixel_size = download->pixel_size;
    if (!call->reply.failed)
        memcpy(call->reply.bytes + start - sizeof(uint64_t), &(uint64_t){call->reply.size - start}, sizeof(uint64_t));
    return false;
}

bool tglr_download_next(struct tglr_call *call, struct tglr_download *download, void **pointer) {
    if (download->step == TGLR_TO_BUFFER || download->step == TGLR_DOWNLOADED) {
        *pointer = (void *)(uintptr_t)download->offset;
        const bool runs = download->step == TGLR_TO_BUFFER;
        download->step = TGLR_DOWNLOADED;
        return runs;
    }
    if (download->step == TGLR_UNPLANNED)
        plan(call, download);
    /* Before the first run this only sets older errors aside. After it, an error means that nothing was written. */
    if ((tglr_errors_collect(call->driver) && download->first) || call->refused)
        return false;
    if (!download->first && !(download->first = new_image(call, download)))
        return false;
    *pointer = download->first;
    switch (download->step++) {
    case TGLR_CORNERS:
        memset(corner(download, false), MARK, download->pixel_size);
        memset(corner(download, true), MARK, download->pixel_size);
        return true;
    case TGLR_AFTER_CORNERS:
        if (was_written(download, false) && was_written(download, true))
            return give(call, download, add_rows);
        memset(download->first, 0, download->extent);
        download->step = TGLR_ONES;
        return true;
    case TGLR_ZEROS: return true;
    case TGLR_ONES:
        if ((*pointer = download->second = new_image(call, download)))
            memset(download->second, 0xFF, download->extent);
        return download->second;
    default: return give(call, download, add_agreeing_bits);
    }
}
