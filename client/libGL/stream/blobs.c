#include "client/libGL/stream/blobs.h"

#include "client/libGL/stream/readable.h"

enum {
    LOWEST_POINTER = 64 << 10, /* Anything lower is an offset that was meant for a buffer. */
    TRUSTED_SIZE = 1 << 10,    /* Looking at less would cost more than sending it. */
    LEAST_SHARED = 2 << 10,
    MOST_SHARED = 256 << 20,
    KEPT_SCRATCH = 1 << 20,
    SMALLEST_PAGE = 4096,
    LONGEST_START = 128 << 10,
    FAR_APART = 64 << 10,
};

enum sharing { UNSHARED, WITHIN_RUN, ACROSS_RUNS };

void tgl_uploader_release(struct tgl_uploader *uploader) {
    tgl_slots_release(&uploader->slots);
    for (int i = 0; i < TGL_CALL_BLOBS; i++)
        free(uploader->scratch[i].bytes);
}

uint8_t *tgl_blob_put(uint8_t *at, const struct tgl_blob *blob) {
    if (blob->is_tight)
        TGL_PUT(at, uint32_t, (uint32_t)TGL_BLOB_TIGHT << TGL_BLOB_FORM_SHIFT);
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

static bool can_read(struct tgl_uploader *uploader, const void *bytes, uint64_t size) {
    const uintptr_t start = (uintptr_t)bytes;
    if (!size || (size <= TRUSTED_SIZE && start >= LOWEST_POINTER))
        return true;
    if (start >= uploader->readable_start && start < uploader->readable_end && size <= uploader->readable_end - start)
        return true;
    if (!tgl_memory_is_readable(bytes, size))
        return false;
    uploader->readable_start = start;
    uploader->readable_end = start + size;
    return true;
}

/* Such a call is mostly an error. But glUniform may name more elements than the array has, and reads only those. */
static struct tgl_blob readable_start(const void *bytes, uint64_t size) {
    uint64_t readable = 0;
    for (uint64_t step = LONGEST_START / 2; step >= sizeof(GLuint); step /= 2)
        if (readable + step < size && tgl_memory_is_readable(bytes, readable + step))
            readable += step;
    return (struct tgl_blob){.form = TGL_BLOB_UNREADABLE, .number = readable, .bytes = bytes};
}

static struct tgl_blob make(struct tgl_uploader *uploader, uint32_t slot, const void *bytes, uint64_t size,
                            enum sharing sharing) {
    if (!bytes)
        return bare(TGL_BLOB_NULL);
    if (!can_read(uploader, bytes, size))
        return readable_start(bytes, size);
    if (size > TGL_MAX_BLOB)
        return bare(TGL_BLOB_TOO_LARGE);
    if (sharing != UNSHARED && size >= LEAST_SHARED && size <= MOST_SHARED)
        return (struct tgl_blob){
            .form = TGL_BLOB_SLOT,
            .number = tgl_slot_holding(&uploader->slots, uploader->stream, bytes, size, sharing == ACROSS_RUNS)};
    if (size <= TGL_MAX_INLINE)
        return tgl_blob_inline(bytes, size);
    tgl_slot_fill(uploader->stream, slot, bytes, size);
    return (struct tgl_blob){.form = TGL_BLOB_SLOT, .number = slot};
}

static struct tgl_byte_buffer *empty_scratch(struct tgl_uploader *uploader, uint32_t slot) {
    struct tgl_byte_buffer *scratch = &uploader->scratch[slot];
    tgl_byte_buffer_reset(scratch, KEPT_SCRATCH);
    tgl_byte_buffer_grow(scratch, 0);
    return scratch;
}

static struct tgl_blob from_scratch(struct tgl_uploader *uploader, uint32_t slot, enum sharing sharing) {
    struct tgl_byte_buffer *scratch = &uploader->scratch[slot];
    const struct tgl_blob blob =
        scratch->failed ? bare(TGL_BLOB_TOO_LARGE) : make(uploader, slot, scratch->bytes, scratch->size, sharing);
    if (blob.form != TGL_BLOB_INLINE)
        tgl_byte_buffer_reset(scratch, KEPT_SCRATCH);
    return blob;
}

struct tgl_blob tgl_blob_array(struct tgl_uploader *uploader, uint32_t slot, const void *bytes, uint64_t size) {
    return make(uploader, slot, bytes, size, UNSHARED);
}

struct tgl_blob tgl_blob_streamed(struct tgl_uploader *uploader, uint32_t slot, const void *bytes, uint64_t size) {
    return make(uploader, slot, bytes, size, tgl_differences_pay() ? WITHIN_RUN : UNSHARED);
}

struct tgl_blob tgl_blob_bulk(struct tgl_uploader *uploader, uint32_t slot, const void *bytes, uint64_t size) {
    return make(uploader, slot, bytes, size, ACROSS_RUNS);
}

struct tgl_blob tgl_blob_attributes(struct tgl_uploader *uploader, uint32_t slot, const GLint *list) {
    size_t end = 0;
    while (list && list[end] != GL_NONE)
        end += 2;
    return tgl_blob_array(uploader, slot, list, (end + 1) * sizeof *list);
}

struct tgl_blob tgl_blob_wide(struct tgl_uploader *uploader, uint32_t slot, const GLintptr *values, int64_t count) {
    if (!values || !can_read(uploader, values, tgl_bytes(count, sizeof *values)))
        return bare(values ? TGL_BLOB_UNREADABLE : TGL_BLOB_NULL);
    struct tgl_byte_buffer *scratch = empty_scratch(uploader, slot);
    for (int64_t i = 0; i < count; i++)
        tgl_byte_buffer_append(scratch, &(int64_t){values[i]}, sizeof(int64_t));
    return from_scratch(uploader, slot, UNSHARED);
}

struct tgl_blob tgl_blob_string(struct tgl_uploader *uploader, uint32_t slot, const void *text, int64_t length) {
    if (!text)
        return bare(TGL_BLOB_NULL);
    return make(uploader, slot, text, length < 0 ? strlen(text) : strnlen(text, (size_t)length), UNSHARED);
}

struct tgl_blob tgl_blob_strings(struct tgl_uploader *uploader, uint32_t slot, const GLchar *const *texts,
                                 GLsizei count, const GLint *lengths) {
    if (!texts || count > TGL_MAX_NAMES)
        return bare(texts ? TGL_BLOB_TOO_LARGE : TGL_BLOB_NULL);
    struct tgl_byte_buffer *scratch = empty_scratch(uploader, slot);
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
    return from_scratch(uploader, slot, ACROSS_RUNS);
}

struct tgl_blob tgl_blob_indices(struct tgl_uploader *uploader, uint32_t slot, const void *bytes, uint64_t size) {
    return make(uploader, slot, bytes, size, WITHIN_RUN);
}

/* 64 bits say whether offsets follow, or the lists themselves. */
struct tgl_blob tgl_blob_index_lists(struct tgl_uploader *uploader, uint32_t slot, bool in_buffer,
                                     const void *const *lists, const GLsizei *counts, GLenum type, GLsizei draws) {
    if (!lists || !counts || !can_read(uploader, counts, tgl_bytes(draws, sizeof *counts)))
        return bare(TGL_BLOB_NULL);
    struct tgl_byte_buffer *scratch = empty_scratch(uploader, slot);
    tgl_byte_buffer_append(scratch, &(uint64_t){in_buffer}, sizeof(uint64_t));
    for (GLsizei i = 0; i < draws; i++) {
        const uint64_t size = tgl_bytes(counts[i], tgl_index_size(type));
        if (in_buffer)
            tgl_byte_buffer_append(scratch, &(uint64_t){(uintptr_t)lists[i]}, sizeof(uint64_t));
        else if (can_read(uploader, lists[i], size))
            tgl_byte_buffer_append(scratch, lists[i], size);
        else
            return bare(TGL_BLOB_UNREADABLE);
    }
    return from_scratch(uploader, slot, WITHIN_RUN);
}

/* Rows that lie far apart are checked one by one, since looking at all between them would touch all of a huge image. */
static bool can_read_rows(uintptr_t pixels, const struct tgl_pixel_layout *layout) {
    if (layout->span > UINTPTR_MAX - pixels || layout->offset > UINTPTR_MAX - pixels - layout->span)
        return false;
    const bool by_row = layout->row_stride - TGL_MIN(layout->row_size, layout->row_stride) > FAR_APART;
    const uint32_t pieces = by_row ? layout->rows : 1;
    const uint64_t size = by_row ? layout->row_size : (layout->rows - 1) * layout->row_stride + layout->row_size;
    for (uint32_t layer = 0; layer < layout->images; layer++)
        for (uint32_t row = 0; row < pieces; row++)
            if (!tgl_memory_is_readable((const void *)(pixels + tgl_layout_row_offset(layout, layer, row)), size))
                return false;
    return true;
}

static struct tgl_blob gather_rows(struct tgl_uploader *uploader, uint32_t slot, const void *pixels,
                                   const struct tgl_pixel_layout *layout) {
    const uint8_t *first_row = (const uint8_t *)((uintptr_t)pixels + layout->offset);
    if (!(layout->span <= FAR_APART ? can_read(uploader, first_row, layout->span)
                                    : can_read_rows((uintptr_t)pixels, layout)))
        return bare(TGL_BLOB_UNREADABLE);
    if (tgl_size_multiply(layout->row_size, (uint64_t)layout->rows * layout->images) > TGL_MAX_BLOB)
        return bare(TGL_BLOB_TOO_LARGE);
    struct tgl_byte_buffer *scratch = empty_scratch(uploader, slot);
    for (uint32_t layer = 0; layer < layout->images; layer++)
        for (uint32_t row = 0; row < layout->rows; row++)
            tgl_byte_buffer_append(scratch, (const uint8_t *)pixels + tgl_layout_row_offset(layout, layer, row),
                                   layout->row_size);
    return from_scratch(uploader, slot, ACROSS_RUNS);
}

struct tgl_blob tgl_blob_image(struct tgl_uploader *uploader, uint32_t slot, const void *pixels,
                               const struct tgl_pixel_store *store, const struct tgl_image *image) {
    if (!pixels)
        return bare(TGL_BLOB_NULL);
    const struct tgl_pixel_layout layout = tgl_pixel_layout_of(store, image);
    if (tgl_layout_is_dense(&layout))
        return make(uploader, slot, (const void *)((uintptr_t)pixels + layout.offset), layout.span, ACROSS_RUNS);
    return gather_rows(uploader, slot, pixels, &layout);
}

struct tgl_blob tgl_blob_compressed(struct tgl_uploader *uploader, uint32_t slot, const void *data,
                                    const struct tgl_pixel_store *store, const struct tgl_compressed_image *image) {
    const uint64_t span = tgl_compressed_span(store, image);
    const struct tgl_pixel_layout layout = tgl_compressed_layout_of(store, image);
    if (!data || !layout.span || span == tgl_bytes(image->size, 1))
        return make(uploader, slot, data, span, ACROSS_RUNS);
    struct tgl_blob blob = gather_rows(uploader, slot, data, &layout);
    blob.is_tight = true;
    return blob;
}
