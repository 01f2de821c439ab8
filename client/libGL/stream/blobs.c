#include "client/libGL/stream/blobs.h"

#include "client/libGL/context_state.h"
#include "client/libGL/stream/readable.h"

enum {
    LOWEST_POINTER = 64 << 10,
    TRUSTED_SIZE = 1 << 10, /* Looking at less would cost more than sending it. */
    LEAST_SHARED = 2 << 10,
    MOST_SHARED = 256 << 20,
    KEPT_SCRATCH = 1 << 20,
    SMALLEST_PAGE = 4096,
    LONGEST_START = 128 << 10,
};

enum sharing { UNSHARED, WITHIN_RUN, ACROSS_RUNS };

void tgl_blob_memory_release(struct tgl_blob_memory *memory) {
    for (int i = 0; i < TGL_CALL_BLOBS; i++)
        free(memory->scratch[i].bytes);
}

uint8_t *tgl_blob_put(uint8_t *at, const struct tgl_blob *blob) {
    TGL_PUT(at, uint32_t,
            (uint32_t)blob->form << TGL_BLOB_FORM_SHIFT | (blob->form == TGL_BLOB_OFFSET ? 0 : blob->number));
    if (blob->form == TGL_BLOB_OFFSET)
        TGL_PUT(at, uint64_t, blob->number);
    if (!tgl_blob_has_bytes(blob))
        return at;
    if ((uintptr_t)at % 8)
        TGL_PUT(at, uint32_t, 0);
    return tgl_put_fixed(at, blob->bytes, blob->number);
}

static struct tgl_blob bare(enum tgl_blob_form form) {
    return (struct tgl_blob){.form = form};
}

static struct tgl_blob offset_of(const void *pointer) {
    return (struct tgl_blob){TGL_BLOB_OFFSET, (uintptr_t)pointer, NULL};
}

static bool can_read(struct tgl_context *ctx, const void *bytes, uint64_t size) {
    struct tgl_blob_memory *memory = &ctx->blobs;
    const uintptr_t start = (uintptr_t)bytes;
    if (!size || (size <= TRUSTED_SIZE && start >= LOWEST_POINTER))
        return true;
    if (start >= memory->readable_start && start < memory->readable_end && size <= memory->readable_end - start)
        return true;
    if (!tgl_memory_is_readable(bytes, size))
        return false;
    memory->readable_start = start;
    memory->readable_end = start + size;
    return true;
}

/* Such a call is mostly an error. But glUniform may name more elements than the array has, and reads only those. */
static struct tgl_blob readable_start(const void *bytes, uint64_t size) {
    uint64_t readable = 0;
    for (uint64_t step = LONGEST_START / 2; step >= sizeof(GLuint); step /= 2)
        if (readable + step < size && tgl_memory_is_readable(bytes, readable + step))
            readable += step;
    return (struct tgl_blob){TGL_BLOB_UNREADABLE, readable, bytes};
}

static struct tgl_blob make(struct tgl_context *ctx, uint32_t slot, const void *bytes, uint64_t size,
                            enum sharing sharing) {
    if (!bytes)
        return bare(TGL_BLOB_NULL);
    if (!can_read(ctx, bytes, size))
        return readable_start(bytes, size);
    if (size > TGL_MAX_BLOB)
        return bare(TGL_BLOB_TOO_LARGE);
    if (sharing != UNSHARED && size >= LEAST_SHARED && size <= MOST_SHARED)
        return (struct tgl_blob){TGL_BLOB_SLOT, tgl_slot_holding(ctx, bytes, size, sharing == ACROSS_RUNS), NULL};
    if (size <= TGL_MAX_INLINE)
        return (struct tgl_blob){TGL_BLOB_INLINE, size, bytes};
    tgl_slot_fill(ctx, slot, bytes, size);
    return (struct tgl_blob){TGL_BLOB_SLOT, slot, NULL};
}

static struct tgl_byte_buffer *empty_scratch(struct tgl_context *ctx, uint32_t slot) {
    struct tgl_byte_buffer *scratch = &ctx->blobs.scratch[slot];
    tgl_byte_buffer_reset(scratch, KEPT_SCRATCH);
    tgl_byte_buffer_grow(scratch, 0);
    return scratch;
}

static struct tgl_blob from_scratch(struct tgl_context *ctx, uint32_t slot, enum sharing sharing) {
    struct tgl_byte_buffer *scratch = &ctx->blobs.scratch[slot];
    const struct tgl_blob blob =
        scratch->failed ? bare(TGL_BLOB_TOO_LARGE) : make(ctx, slot, scratch->bytes, scratch->size, sharing);
    if (blob.form != TGL_BLOB_INLINE)
        tgl_byte_buffer_reset(scratch, KEPT_SCRATCH);
    return blob;
}

struct tgl_blob tgl_blob_array(struct tgl_context *ctx, uint32_t slot, const void *bytes, uint64_t size) {
    return make(ctx, slot, bytes, size, UNSHARED);
}

struct tgl_blob tgl_blob_bulk(struct tgl_context *ctx, uint32_t slot, const void *bytes, uint64_t size) {
    return make(ctx, slot, bytes, size, ACROSS_RUNS);
}

struct tgl_blob tgl_blob_wide(struct tgl_context *ctx, uint32_t slot, const GLintptr *values, int64_t count) {
    if (!values || !can_read(ctx, values, tgl_bytes(count, sizeof *values)))
        return bare(values ? TGL_BLOB_UNREADABLE : TGL_BLOB_NULL);
    struct tgl_byte_buffer *scratch = empty_scratch(ctx, slot);
    for (int64_t i = 0; i < count; i++)
        tgl_byte_buffer_append(scratch, &(int64_t){values[i]}, sizeof(int64_t));
    return from_scratch(ctx, slot, UNSHARED);
}

struct tgl_blob tgl_blob_string(struct tgl_context *ctx, uint32_t slot, const void *text, int64_t length) {
    if (!text)
        return bare(TGL_BLOB_NULL);
    return make(ctx, slot, text, length < 0 ? strlen(text) : strnlen(text, (size_t)length), UNSHARED);
}

struct tgl_blob tgl_blob_strings(struct tgl_context *ctx, uint32_t slot, const GLchar *const *texts, GLsizei count,
                                 const GLint *lengths) {
    if (!texts || count > TGL_MAX_NAMES)
        return bare(texts ? TGL_BLOB_TOO_LARGE : TGL_BLOB_NULL);
    struct tgl_byte_buffer *scratch = empty_scratch(ctx, slot);
    /* With a bad object or count, a driver never looks at the strings. */
    uintptr_t readable_page = 0;
    if (count > 0 && !tgl_memory_is_readable(texts, tgl_bytes(count, sizeof *texts)))
        return bare(TGL_BLOB_NULL);
    for (GLsizei i = 0; i < count; i++) {
        const uintptr_t page = (uintptr_t)texts[i] | (SMALLEST_PAGE - 1);
        if (texts[i] && page != readable_page && !tgl_memory_is_readable(texts[i], 1))
            return bare(TGL_BLOB_NULL);
        readable_page = texts[i] ? page : 0;
        const uint32_t length = texts[i] ? (uint32_t)tgl_source_length(texts, lengths, i) : TGL_NULL_STRING;
        tgl_byte_buffer_append(scratch, &length, sizeof length);
        if (texts[i]) {
            tgl_byte_buffer_append(scratch, texts[i], length);
            tgl_byte_buffer_append(scratch, "", 1);
        }
    }
    return from_scratch(ctx, slot, ACROSS_RUNS);
}

struct tgl_blob tgl_blob_sourced(struct tgl_context *ctx, uint32_t slot, const void *pointer, GLenum target,
                                 uint64_t size) {
    return tgl_buffer_bound(ctx, target) ? offset_of(pointer) : make(ctx, slot, pointer, size, WITHIN_RUN);
}

/* 64 bits say whether offsets follow, or the lists themselves. */
struct tgl_blob tgl_blob_index_lists(struct tgl_context *ctx, uint32_t slot, const void *const *lists,
                                     const GLsizei *counts, GLenum type, GLsizei draws) {
    const uint64_t in_buffer = tgl_buffer_bound(ctx, GL_ELEMENT_ARRAY_BUFFER) != 0;
    if (!lists || !counts || !can_read(ctx, counts, tgl_bytes(draws, sizeof *counts)))
        return bare(TGL_BLOB_NULL);
    struct tgl_byte_buffer *scratch = empty_scratch(ctx, slot);
    tgl_byte_buffer_append(scratch, &in_buffer, sizeof in_buffer);
    for (GLsizei i = 0; i < draws; i++) {
        const uint64_t size = tgl_bytes(counts[i], tgl_index_size(type));
        if (in_buffer)
            tgl_byte_buffer_append(scratch, &(uint64_t){(uintptr_t)lists[i]}, sizeof(uint64_t));
        else if (can_read(ctx, lists[i], size))
            tgl_byte_buffer_append(scratch, lists[i], size);
        else
            return bare(TGL_BLOB_UNREADABLE);
    }
    return from_scratch(ctx, slot, WITHIN_RUN);
}

struct tgl_blob tgl_blob_image(struct tgl_context *ctx, uint32_t slot, const void *pixels,
                               const struct tgl_image *image) {
    if (tgl_buffer_bound(ctx, GL_PIXEL_UNPACK_BUFFER))
        return offset_of(pixels);
    if (!pixels)
        return bare(TGL_BLOB_NULL);
    const struct tgl_pixel_store store = tgl_pixel_store_get(ctx, TGL_UNPACK);
    const struct tgl_pixel_layout layout = tgl_pixel_layout_of(&store, image);
    const uint8_t *first_row = (const uint8_t *)((uintptr_t)pixels + layout.offset);
    if (tgl_layout_is_dense(&layout))
        return make(ctx, slot, first_row, layout.span, ACROSS_RUNS);
    if (!can_read(ctx, first_row, layout.span))
        return bare(TGL_BLOB_UNREADABLE);
    struct tgl_byte_buffer *scratch = empty_scratch(ctx, slot);
    for (uint32_t layer = 0; layer < layout.images; layer++)
        for (uint32_t row = 0; row < layout.rows; row++)
            tgl_byte_buffer_append(scratch, (const uint8_t *)pixels + tgl_layout_row_offset(&layout, layer, row),
                                   layout.row_size);
    return from_scratch(ctx, slot, ACROSS_RUNS);
}

struct tgl_blob tgl_blob_compressed(struct tgl_context *ctx, uint32_t slot, const void *data,
                                    const struct tgl_compressed_image *image) {
    if (tgl_buffer_bound(ctx, GL_PIXEL_UNPACK_BUFFER))
        return offset_of(data);
    const struct tgl_pixel_store store = tgl_pixel_store_get(ctx, TGL_UNPACK);
    return make(ctx, slot, data, tgl_compressed_span(&store, image), ACROSS_RUNS);
}

struct tgl_blob tgl_blob_destination(struct tgl_context *ctx, const void *pointer) {
    return tgl_buffer_bound(ctx, GL_PIXEL_PACK_BUFFER) ? offset_of(pointer) : bare(TGL_BLOB_NULL);
}

uint64_t tgl_pack_extent(struct tgl_context *ctx, const struct tgl_image *image) {
    const struct tgl_pixel_store store = tgl_pixel_store_get(ctx, TGL_PACK);
    const struct tgl_pixel_layout layout = tgl_pixel_layout_of(&store, image);
    return tgl_size_add(layout.offset, layout.span);
}
