/* A peer's blocks, into the expander. So that it gets past the start of a stream, each block is first made by the real
 * compressor, and then perhaps damaged. */
#include "common/link/compression.h"
#include "tests/fuzz/records.h"

enum { REPEATS_STEP = 16 };

/* The first two bytes of the record say how often it is repeated, and the size of its pixels. */
static struct tgl_payload *payload_of(const uint8_t *record, size_t size) {
    struct tgl_payload *payload = tgl_payload_new(size * (1 + (size_t)record[0] * REPEATS_STEP));
    for (; payload->size < payload->capacity; payload->size += size)
        memcpy(payload->bytes + payload->size, record, size);
    payload->pixel_size = record[1];
    return payload;
}

/* Two records make a block: its content, and pairs of an offset and the bits to flip there. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct tgl_compressor compressor = {0};
    struct tgl_expander expander = {0};
    bool is_damaged = false, has_failed = false;
    for (struct tgl_fuzz_input input = {data, size}; input.left && !has_failed;) {
        size_t flips_size;
        uint8_t *record = tgl_fuzz_record(&input, &size), *flips = tgl_fuzz_record(&input, &flips_size);
        if (size >= 2) {
            struct tgl_payload *block = tgl_compressor_write(&compressor, payload_of(record, size));
            for (size_t i = 0; i + 1 < flips_size; i += 2, is_damaged = true)
                block->bytes[flips[i] % block->size] ^= flips[i + 1];
            char error[TGL_REASON_SIZE];
            struct tgl_payload *got = tgl_expander_read(&expander, block, error), *sent = payload_of(record, size);
            FUZZ_REQUIRE(!got || got->size <= TGL_MAX_PAYLOAD);
            FUZZ_REQUIRE(is_damaged || (got && got->size == sent->size && !memcmp(got->bytes, sent->bytes, got->size)));
            has_failed = !got;
            tgl_payload_free(block);
            tgl_payload_free(got);
            tgl_payload_free(sent);
        }
        free(record);
        free(flips);
    }
    tgl_compressor_clear(&compressor);
    tgl_expander_clear(&expander);
    return 0;
}
