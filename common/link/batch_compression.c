#include "common/link/batch_compression.h"

#include <lz4.h>

enum { LEAST_SIZE = 1024 };

struct tgl_payload *tgl_batch_compress(Tgl__Batch *batch, struct tgl_payload *calls) {
    if (calls->size < LEAST_SIZE)
        return calls;
    struct tgl_payload *block = tgl_payload_new(calls->size - calls->size / 16);
    block->size = (size_t)LZ4_compress_default((const char *)calls->bytes, (char *)block->bytes, (int)calls->size,
                                               (int)block->capacity);
    if (!block->size) {
        tgl_payload_free(block);
        return calls;
    }
    batch->expanded_size = (uint32_t)calls->size;
    tgl_payload_free(calls);
    return block;
}

struct tgl_payload *tgl_batch_expand(const Tgl__Batch *batch, const uint8_t *bytes, size_t size) {
    if (batch->expanded_size > TGL_MAX_PAYLOAD || !size || size > TGL_MAX_PAYLOAD)
        return NULL;
    struct tgl_payload *calls = tgl_payload_new(batch->expanded_size);
    calls->size = batch->expanded_size;
    if (LZ4_decompress_safe((const char *)bytes, (char *)calls->bytes, (int)size, (int)calls->size) == (int)calls->size)
        return calls;
    tgl_payload_free(calls);
    return NULL;
}
