/* Blobs: the parameters of variable size, in the forms that docs/protocol.md lists. Making a blob may write calls of
 * its own, which fill a slot, so it comes before its call is begun. For the context's own thread.
 *
 * Invariant: a bad pointer that a local driver would never follow does not crash the app here either. */
#pragma once

#include "client/libGL/stream/slots.h"
#include "common/gl/pixel_layout.h"
#include "common/gl/wire.h"

struct tgl_blob {
    enum tgl_blob_form form;
    uint64_t number; /* The size, the slot or the offset. */
    const void *bytes;
    bool is_tight; /* A compressed image, gathered so that the pixel store modes no longer apply to it. */
};

/* What a context needs to send the app's data. Zeroed memory, with the stream set, is ready. */
struct tgl_uploader {
    struct tgl_stream *stream;
    struct tgl_slots slots;
    struct tgl_byte_buffer scratch[TGL_CALL_BLOBS];
    uintptr_t readable_start, readable_end; /* The range that was last found readable. */
};

void tgl_uploader_release(struct tgl_uploader *uploader);

static inline bool tgl_blob_has_bytes(const struct tgl_blob *blob) {
    return blob->form == TGL_BLOB_INLINE || blob->form == TGL_BLOB_UNREADABLE;
}

/* The most that it takes in a batch: two heads, and then an offset, or padding and the bytes. */
static inline size_t tgl_blob_room(const struct tgl_blob *blob) {
    return 16 + (tgl_blob_has_bytes(blob) ? (size_t)blob->number : 0);
}

uint8_t *tgl_blob_put(uint8_t *at, const struct tgl_blob *blob);

static inline struct tgl_blob tgl_blob_offset(const void *pointer) {
    return (struct tgl_blob){.form = TGL_BLOB_OFFSET, .number = (uintptr_t)pointer};
}

/* Bytes that are known to be readable and to fit into a batch. */
static inline struct tgl_blob tgl_blob_inline(const void *bytes, uint64_t size) {
    assert(size <= TGL_MAX_INLINE);
    return (struct tgl_blob){.form = bytes ? TGL_BLOB_INLINE : TGL_BLOB_NULL, .number = size, .bytes = bytes};
}

/* `slot` is the blob's place among those of its call. An array is sent each time; indices and commands once in a run of
 * the app; bulk data, strings and images once for all runs, through the tenant's cache. */
struct tgl_blob tgl_blob_array(struct tgl_uploader *uploader, uint32_t slot, const void *bytes, uint64_t size);
struct tgl_blob tgl_blob_indices(struct tgl_uploader *uploader, uint32_t slot, const void *bytes, uint64_t size);
/* As indices where differences pay, and as an array elsewhere. */
struct tgl_blob tgl_blob_streamed(struct tgl_uploader *uploader, uint32_t slot, const void *bytes, uint64_t size);
struct tgl_blob tgl_blob_bulk(struct tgl_uploader *uploader, uint32_t slot, const void *bytes, uint64_t size);
/* Pairs of a name and a value, up to and with the GL_NONE that ends them. */
struct tgl_blob tgl_blob_attributes(struct tgl_uploader *uploader, uint32_t slot, const GLint *list);
struct tgl_blob tgl_blob_wide(struct tgl_uploader *uploader, uint32_t slot, const GLintptr *values, int64_t count);
struct tgl_blob tgl_blob_string(struct tgl_uploader *uploader, uint32_t slot, const void *text, int64_t length);
struct tgl_blob tgl_blob_strings(struct tgl_uploader *uploader, uint32_t slot, const GLchar *const *texts,
                                 GLsizei count, const GLint *lengths);
struct tgl_blob tgl_blob_index_lists(struct tgl_uploader *uploader, uint32_t slot, bool in_buffer,
                                     const void *const *lists, const GLsizei *counts, GLenum type, GLsizei draws);
struct tgl_blob tgl_blob_image(struct tgl_uploader *uploader, uint32_t slot, const void *pixels,
                               const struct tgl_pixel_store *store, const struct tgl_image *image);
struct tgl_blob tgl_blob_compressed(struct tgl_uploader *uploader, uint32_t slot, const void *data,
                                    const struct tgl_pixel_store *store, const struct tgl_compressed_image *image);

/* Of one of glShaderSource's strings. */
static inline size_t tgl_source_length(const GLchar *const *texts, const GLint *lengths, GLsizei i) {
    return lengths && lengths[i] >= 0 ? (size_t)lengths[i] : strlen(texts[i]);
}
