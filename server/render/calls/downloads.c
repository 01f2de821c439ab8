#include "server/render/calls/downloads.h"

#include "server/render/calls/inputs.h"
#include "server/render/calls/results.h"
#include "server/render/gl/textures.h"
#include "server/render/session.h"

enum { MARK = 0xA7, SPARE_ROOM = 64, LONGEST_RUN = 1 << 30 };

/* False if there is nothing more to plan. */
static bool take_destination(struct tgl_call *call, struct tgl_download *download) {
    const struct tgl_input input = tgl_take_input(call);
    const bool is_offset = input.form == TGL_BLOB_OFFSET;
    *download = (struct tgl_download){.step = is_offset ? TGL_TO_BUFFER : TGL_ZEROS, .offset = input.size};
    return tgl_input_matches_binding(call, is_offset, GL_PIXEL_PACK_BUFFER) && !is_offset;
}

static uint64_t extent_of(const struct tgl_pixel_store *store, struct tgl_image image) {
    if (!tgl_pixel_size(image.format, image.type) && image.type != GL_BITMAP)
        image = (struct tgl_image){3, image.width, image.height, image.depth, GL_RGBA, GL_DOUBLE};
    const struct tgl_pixel_layout layout = tgl_pixel_layout_of(store, &image);
    return tgl_size_add(layout.offset, layout.span);
}

static void plan_image(struct tgl_call *call, struct tgl_download *download, struct tgl_image image, bool is_texture) {
    const struct tgl_pixel_store store = tgl_driver_pixel_store(call, TGL_PACK);
    download->layout = tgl_pixel_layout_of(&store, &image);
    download->pixel_size = tgl_pixel_size(image.format, image.type);
    download->extent = extent_of(&store, image);
    /* With MESA_pack_invert, skipped rows lie before the pointer. */
    download->lead = download->pixel_size ? download->layout.offset : download->extent;
    /* Drivers differ in which modes count for which kind of texture. */
    const bool is_ambiguous = is_texture && (store.skip_images || store.image_height || store.skip_rows);
    if (is_ambiguous) {
        const struct tgl_image layers = {3, image.width, 1, image.height, image.format, image.type};
        download->lead = download->extent = TGL_MAX(download->extent, extent_of(&store, layers));
    } else if (download->pixel_size && download->layout.span && image.type != GL_FLOAT_32_UNSIGNED_INT_24_8_REV) {
        download->step = TGL_CORNERS;
    }
}

struct tgl_download tgl_download_image(struct tgl_call *call, int dimensions, GLsizei width, GLsizei height,
                                       GLsizei depth, GLenum format, GLenum type) {
    struct tgl_download download;
    if (take_destination(call, &download))
        plan_image(call, &download, (struct tgl_image){dimensions, width, height, depth, format, type},
                   dimensions == 3);
    return download;
}

struct tgl_download tgl_download_texture(struct tgl_call *call, enum tgl_addressing addressing, GLuint which,
                                         GLenum target, GLint level, GLenum format, GLenum type) {
    struct tgl_download download;
    if (take_destination(call, &download)) {
        const struct tgl_texture_level size =
            tgl_texture_measure(call->context, (struct tgl_texture){addressing, which, target}, level);
        plan_image(call, &download, (struct tgl_image){3, size.width, size.height, size.depth, format, type}, true);
    }
    return download;
}

struct tgl_download tgl_download_compressed(struct tgl_call *call, enum tgl_addressing addressing, GLuint which,
                                            GLenum target, GLint level) {
    struct tgl_download download;
    if (take_destination(call, &download)) {
        const struct tgl_texture_level size =
            tgl_texture_measure(call->context, (struct tgl_texture){addressing, which, target}, level);
        const struct tgl_pixel_store store = tgl_driver_pixel_store(call, TGL_PACK);
        download.extent = tgl_compressed_reach(
            &store, &(struct tgl_compressed_image){3, size.width, size.height, size.depth, size.compressed_size});
    }
    return download;
}

struct tgl_download tgl_download_values(struct tgl_call *call, uint64_t count, uint64_t size) {
    struct tgl_download download;
    if (take_destination(call, &download))
        download.extent = count * size;
    return download;
}

static uint8_t *new_image(struct tgl_call *call, const struct tgl_download *download) {
    if (download->extent > TGL_MAX_BLOB)
        return tgl_call_refuse(call, GL_OUT_OF_MEMORY);
    uint8_t *room = tgl_call_scratch(call, download->lead + download->extent + SPARE_ROOM);
    return room ? room + download->lead : NULL;
}

/* Clipping takes whole rows and columns, so if the first and the last pixel were written, all were. */
static uint8_t *corner(const struct tgl_download *download, bool last) {
    return download->first + download->layout.offset + (last ? download->layout.span - download->pixel_size : 0);
}

static bool was_written(const struct tgl_download *download, bool last) {
    for (unsigned i = 0; i < download->pixel_size; i++)
        if (corner(download, last)[i] != MARK)
            return true;
    return false;
}

static void add_rows(struct tgl_byte_buffer *runs, const struct tgl_download *download) {
    const struct tgl_pixel_layout *layout = &download->layout;
    const bool is_solid =
        layout->row_stride == layout->row_size && layout->span == layout->row_size * layout->rows * layout->images;
    if (is_solid) {
        tgl_runs_append(runs, layout->offset, download->first + layout->offset, (uint32_t)layout->span, 0xFF);
        return;
    }
    for (uint32_t layer = 0; layer < layout->images; layer++) {
        for (uint32_t row = 0; row < layout->rows; row++) {
            const uint64_t offset = tgl_layout_row_offset(layout, layer, row);
            tgl_runs_append(runs, offset, download->first + offset, (uint32_t)layout->row_size, 0xFF);
        }
    }
}

static void add_agreeing_bits(struct tgl_byte_buffer *runs, const struct tgl_download *download) {
    const uint8_t *zeros = download->first, *ones = download->second;
    for (uint64_t start = 0, end; start < download->extent; start = end) {
        const uint8_t differing = zeros[start] ^ ones[start];
        for (end = start + 1;
             end < download->extent && end - start < LONGEST_RUN && (zeros[end] ^ ones[end]) == differing;)
            end++;
        if (differing != 0xFF)
            tgl_runs_append(runs, start, zeros + start, (uint32_t)(end - start), (uint8_t)~differing);
    }
}

static bool give(struct tgl_call *call, const struct tgl_download *download,
                 void (*add_runs)(struct tgl_byte_buffer *, const struct tgl_download *)) {
    tgl_reply_put_value(call, 0);
    const size_t start = call->reply.size;
    add_runs(&call->reply, download);
    if (!call->reply.failed)
        memcpy(call->reply.bytes + start - sizeof(uint64_t), &(uint64_t){call->reply.size - start}, sizeof(uint64_t));
    return false;
}

bool tgl_download_next(struct tgl_call *call, struct tgl_download *download, void **pointer) {
    if (download->step == TGL_TO_BUFFER || download->step == TGL_DOWNLOADED) {
        *pointer = (void *)(uintptr_t)download->offset;
        const bool runs = download->step == TGL_TO_BUFFER;
        download->step = TGL_DOWNLOADED;
        return runs;
    }
    if (tgl_errors_collect(call->context) && download->first)
        return false;
    if (!download->first && !(download->first = new_image(call, download)))
        return false;
    *pointer = download->first;
    switch (download->step++) {
    case TGL_CORNERS:
        memset(corner(download, false), MARK, download->pixel_size);
        memset(corner(download, true), MARK, download->pixel_size);
        return true;
    case TGL_AFTER_CORNERS:
        if (was_written(download, false) && was_written(download, true))
            return give(call, download, add_rows);
        memset(download->first, 0, download->extent);
        download->step = TGL_ONES;
        return true;
    case TGL_ZEROS: return true;
    case TGL_ONES:
        if ((*pointer = download->second = new_image(call, download)))
            memset(download->second, 0xFF, download->extent);
        return download->second;
    default: return give(call, download, add_agreeing_bits);
    }
}
