#include "common/link/batch_compression.h"

#include <lz4.h>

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
