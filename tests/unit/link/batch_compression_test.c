#include "common/link/batch_compression.h"

#include <criterion/criterion.h>
#include <lz4.h>
#include <string.h>

Test(batch_compression, takes_only_a_block_of_the_size_that_it_claims) {
    Tgl__Batch batch = TGL__BATCH__INIT;
    struct tgl_payload *calls = tgl_payload_new(5000);
    memset(calls->bytes, 7, calls->size = 5000);
    struct tgl_payload *block = tgl_payload_new(100);
    block->size = (size_t)LZ4_compress_default((char *)calls->bytes, (char *)block->bytes, 5000, 100);
    batch.expanded_size = 5000;
    tgl_payload_free(calls);
    calls = tgl_batch_expand(&batch, block->bytes, block->size);
    cr_assert(calls->size == 5000 && calls->bytes[4999] == 7);
    cr_assert_null(tgl_batch_expand(&batch, block->bytes, block->size - 1));
    cr_assert_null(tgl_batch_expand(&batch, NULL, 0));
    const uint32_t false_sizes[] = {1, 4999, 5001, TGL_MAX_PAYLOAD + 1, UINT32_MAX};
    for (size_t i = 0; i < sizeof false_sizes / sizeof *false_sizes; i++) {
        batch.expanded_size = false_sizes[i];
        cr_assert_null(tgl_batch_expand(&batch, block->bytes, block->size));
    }
    tgl_payload_free(block);
    tgl_payload_free(calls);
}
