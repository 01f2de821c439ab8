#include "common/link/compression.h"

#include <criterion/criterion.h>
#include <string.h>
#include <zstd.h>

#include "tests/support/random.h"

static uint8_t bytes[TGL_MAX_PAYLOAD];
static struct tgl_compressor compressor;
static struct tgl_expander expander;
static char error[TGL_REASON_SIZE];

static void clear(void) {
    tgl_compressor_clear(&compressor);
    tgl_expander_clear(&expander);
}

TestSuite(compression, .fini = clear);

static struct tgl_payload *compress(size_t size, unsigned pixel_size) {
    struct tgl_payload *payload = tgl_payload_new(size);
    memcpy(payload->bytes, bytes, payload->size = size);
    payload->pixel_size = pixel_size;
    return tgl_compressor_write(&compressor, payload);
}

/* Returns the size of the block that carried the bytes. */
static size_t carry(size_t size, unsigned pixel_size) {
    struct tgl_payload *block = compress(size, pixel_size), *payload = tgl_expander_read(&expander, block, error);
    cr_assert(payload, "%s", error);
    cr_assert(payload->size == size && !memcmp(payload->bytes, bytes, size));
    const size_t block_size = block->size;
    tgl_payload_free(block);
    tgl_payload_free(payload);
    return block_size;
}

Test(compression, carries_any_sizes_past_the_end_of_the_window) {
    struct tgl_random random = tgl_random_seeded(1);
    for (size_t total = 0, size; total < (size_t)3 << TGL_COMPRESSION_WINDOW_LOG; total += size) {
        size = 1 + (size_t)tgl_random_below(&random, TGL_MAX_PAYLOAD >> tgl_random_below(&random, 20));
        tgl_random_fill(&random, bytes + tgl_random_below(&random, (int)(size / 2)), size / 8);
        carry(size, (unsigned)tgl_random_below(&random, 2 * TGL_MAX_FILTER_STRIDE));
    }
}

Test(compression, noise_hardly_grows) {
    struct tgl_random random = tgl_random_seeded(2);
    tgl_random_fill(&random, bytes, sizeof bytes);
    cr_assert_leq(carry(sizeof bytes, 4), sizeof bytes + 64);
}

Test(compression, the_filter_is_used_only_where_it_pays) {
    enum { SIZE = 256 << 10 };
    struct tgl_random random = tgl_random_seeded(3);
    for (size_t i = 3; i < SIZE; i++) /* Each channel wanders, as in a photograph. */
        bytes[i] = (uint8_t)(bytes[i - 3] + tgl_random_below(&random, 5) - 2);
    cr_assert_leq(carry(SIZE, 3), carry(SIZE, 0) / 2);

    for (size_t i = 0; i < SIZE; i++) /* Few values in no order, whose differences are many. */
        bytes[i] = (uint8_t)(1 << tgl_random_below(&random, 8));
    struct tgl_payload *block = compress(SIZE, 1);
    cr_assert_eq(block->bytes[TGL_BLOCK_HEADER_SIZE - 1], 0);
    tgl_payload_free(block);
}

static void assert_refused(const struct tgl_payload *block, const char *cause) {
    cr_assert_null(tgl_expander_read(&expander, block, error));
    cr_assert(strstr(error, cause), "%s", error);
    tgl_expander_clear(&expander);
}

Test(compression, a_block_must_be_what_it_claims) {
    enum { SIZE = 5000 };
    const struct {
        uint32_t header;
        const char *cause;
    } cases[] = {{1, "not of the size"},
                 {SIZE - 1, "not of the size"},
                 {SIZE + 1, "not of the size"},
                 {0, "empty"},
                 {TGL_MAX_PAYLOAD + 1, "over the limit"},
                 {SIZE | (TGL_MAX_FILTER_STRIDE + 1) << 24, "filter"}};
    assert_refused(NULL, "empty");
    struct tgl_payload *block = compress(SIZE, 0);
    block->size--;
    assert_refused(block, "not of the size");
    block->size++;
    for (size_t i = 0; i < TGL_COUNT(cases); i++) {
        memcpy(block->bytes, &cases[i].header, TGL_BLOCK_HEADER_SIZE);
        assert_refused(block, cases[i].cause);
    }
    tgl_payload_free(block);
}

Test(compression, a_stream_cannot_get_a_larger_window) {
    enum { SIZE = 5000, MAGIC = TGL_BLOCK_HEADER_SIZE, WINDOW = MAGIC + 5 };
    struct tgl_payload *block = compress(SIZE, 0);
    block->bytes[WINDOW] += 1 << 3; /* The exponent. */
    assert_refused(block, "too much memory");
    block->bytes[MAGIC]--; /* The format of Zstandard 0.7. */
    assert_refused(block, "does not begin");
    /* After its end, a stream of any format could follow. */
    block->size = MAGIC + ZSTD_compress(block->bytes + MAGIC, block->capacity - MAGIC, bytes, SIZE, 1);
    assert_refused(block, "ends the stream");
    tgl_payload_free(block);
}
