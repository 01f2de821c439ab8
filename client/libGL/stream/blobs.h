/* Parameters of variable size. Making a blob may write calls of its own, so it comes before its call is begun. */
#pragma once

#include "client/libGL/stream/batch.h"
#include "common/gl/pixel_layout.h"
#include "common/gl/wire.h"

struct tgl_blob {
    enum tgl_blob_form form;
    uint64_t number; /* The size, the slot or the offset. */
    const void *bytes;
};

struct tgl_blob_memory {
    struct tgl_byte_buffer scratch[TGL_CALL_BLOBS];
    uintptr_t readable_start, readable_end; /* The range that was last found readable. */
};

void tgl_blob_memory_release(struct tgl_blob_memory *memory);

static inline bool tgl_blob_has_bytes(const struct tgl_blob *blob) {
    return blob->form == TGL_BLOB_INLINE || blob->form == TGL_BLOB_UNREADABLE;
}

static inline size_t tgl_blob_room(const struct tgl_blob *blob) {
    return 12 + (tgl_blob_has_bytes(blob) ? (size_t)blob->number : 0);
}

uint8_t *tgl_blob_put(uint8_t *at, const struct tgl_blob *blob);

/* One for each kind of proto/generator/kinds.py. */
struct tgl_blob tgl_blob_array(struct tgl_context *ctx, uint32_t slot, const void *bytes, uint64_t size);
struct tgl_blob tgl_blob_bulk(struct tgl_context *ctx, uint32_t slot, const void *bytes, uint64_t size);
struct tgl_blob tgl_blob_wide(struct tgl_context *ctx, uint32_t slot, const GLintptr *values, int64_t count);
struct tgl_blob tgl_blob_string(struct tgl_context *ctx, uint32_t slot, const void *text, int64_t length);
struct tgl_blob tgl_blob_strings(struct tgl_context *ctx, uint32_t slot, const GLchar *const *texts, GLsizei count,
                                 const GLint *lengths);
struct tgl_blob tgl_blob_sourced(struct tgl_context *ctx, uint32_t slot, const void *pointer, GLenum target,
                                 uint64_t size);
struct tgl_blob tgl_blob_index_lists(struct tgl_context *ctx, uint32_t slot, const void *const *lists,
                                     const GLsizei *counts, GLenum type, GLsizei draws);
struct tgl_blob tgl_blob_image(struct tgl_context *ctx, uint32_t slot, const void *pixels,
                               const struct tgl_image *image);
struct tgl_blob tgl_blob_compressed(struct tgl_context *ctx, uint32_t slot, const void *data,
                                    const struct tgl_compressed_image *image);
struct tgl_blob tgl_blob_destination(struct tgl_context *ctx, const void *pointer);

/* How far from its pointer the app lets this image be written. */
uint64_t tgl_pack_extent(struct tgl_context *ctx, const struct tgl_image *image);

static inline size_t tgl_source_length(const GLchar *const *texts, const GLint *lengths, GLsizei i) {
    return lengths && lengths[i] >= 0 ? (size_t)lengths[i] : strlen(texts[i]);
}
