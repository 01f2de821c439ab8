#include "common/link/compression.h"

#include "common/link/text.h"
#include "common/util.h"

#include <assert.h>
#include <endian.h>
#include <string.h>
#include <zstd.h>

enum {
    LEVEL = 1,
    /* The level's own table has 2^14 entries, and forgets a frame of a megabyte before the next one comes. */
    HASH_LOG = 17,
    SIZE_BITS = 24,
    VECTOR_SIZE = 16,
    SAMPLES = 4,
    SAMPLE_SIZE = 2048,
};
static_assert(TGL_MAX_PAYLOAD < 1 << SIZE_BITS, "the header holds every size");
static_assert(TGL_BLOCK_HEADER_SIZE + ZSTD_COMPRESSBOUND(TGL_MAX_PAYLOAD) <= TGL_MAX_BLOCK, "every payload fits");

/* The filter replaces each byte by its difference from the same channel of the pixel before, as PNG's "Sub" does. */
static void filter(uint8_t *restrict to, const uint8_t *restrict from, size_t size, size_t stride) {
    memcpy(to, from, TGL_MIN(stride, size));
    size_t i = stride;
    /* The compiler turns a loop of a fixed length into vector instructions. */
    for (; i + VECTOR_SIZE <= size; i += VECTOR_SIZE)
        for (size_t lane = 0; lane < VECTOR_SIZE; lane++)
            to[i + lane] = (uint8_t)(from[i + lane] - from[i + lane - stride]);
    for (; i < size; i++)
        to[i] = (uint8_t)(from[i] - from[i - stride]);
}

static void unfilter(uint8_t *bytes, size_t size, size_t stride) {
    for (size_t i = stride; i < size; i++)
        bytes[i] = (uint8_t)(bytes[i] + bytes[i - stride]);
}

static size_t trial_size(struct tgl_compressor *compressor, const uint8_t sample[SAMPLES * SAMPLE_SIZE]) {
    uint8_t compressed[ZSTD_COMPRESSBOUND(SAMPLES * SAMPLE_SIZE)];
    if (!compressor->trial)
        compressor->trial = tgl_checked(ZSTD_createCCtx());
    return ZSTD_compressCCtx(compressor->trial, compressed, sizeof compressed, sample, (size_t)SAMPLES * SAMPLE_SIZE,
                             LEVEL);
}

/* The filter helps with shading and photographs, and does harm to text and flat colours. So samples decide. */
static unsigned choose_stride(struct tgl_compressor *compressor, const struct tgl_payload *payload) {
    uint8_t plain[SAMPLES * SAMPLE_SIZE], filtered[sizeof plain];
    if (!payload->pixel_size || payload->pixel_size > TGL_MAX_FILTER_STRIDE || payload->size < sizeof plain)
        return 0;
    const size_t step = payload->size / SAMPLES;
    for (size_t i = 0; i < SAMPLES; i++)
        memcpy(plain + i * SAMPLE_SIZE, payload->bytes + i * step + (step - SAMPLE_SIZE) / 2, SAMPLE_SIZE);
    filter(filtered, plain, sizeof plain, payload->pixel_size);
    return trial_size(compressor, filtered) < trial_size(compressor, plain) ? payload->pixel_size : 0;
}

static ZSTD_CCtx *open_stream(void) {
    ZSTD_CCtx *stream = tgl_checked(ZSTD_createCCtx());
    ZSTD_CCtx_setParameter(stream, ZSTD_c_compressionLevel, LEVEL);
    ZSTD_CCtx_setParameter(stream, ZSTD_c_windowLog, TGL_COMPRESSION_WINDOW_LOG);
    ZSTD_CCtx_setParameter(stream, ZSTD_c_hashLog, HASH_LOG);
    return stream;
}

struct tgl_payload *tgl_compressor_write(struct tgl_compressor *compressor, struct tgl_payload *payload) {
    assert(payload->size && payload->size <= TGL_MAX_PAYLOAD);
    if (!compressor->stream)
        compressor->stream = open_stream();
    const uint32_t size = (uint32_t)payload->size, stride = choose_stride(compressor, payload);
    if (stride) {
        struct tgl_payload *filtered = tgl_payload_new(size);
        filter(filtered->bytes, payload->bytes, size, stride);
        tgl_payload_free(payload);
        payload = filtered;
    }
    struct tgl_payload *block = tgl_payload_new(TGL_BLOCK_HEADER_SIZE + ZSTD_compressBound(size));
    memcpy(block->bytes, &(uint32_t){htole32(size | stride << SIZE_BITS)}, TGL_BLOCK_HEADER_SIZE);
    ZSTD_inBuffer input = {payload->bytes, size, 0};
    ZSTD_outBuffer output = {block->bytes, block->capacity, TGL_BLOCK_HEADER_SIZE};
    /* There is room for the worst case, so only a lack of memory can leave something unflushed. */
    if (ZSTD_compressStream2(compressor->stream, &output, &input, ZSTD_e_flush) != 0)
        tgl_checked(NULL);
    block->size = output.pos;
    tgl_payload_free(payload);
    return block;
}

void tgl_compressor_clear(struct tgl_compressor *compressor) {
    ZSTD_freeCCtx(compressor->stream);
    ZSTD_freeCCtx(compressor->trial);
    *compressor = (struct tgl_compressor){0};
}

/* 0 if the block ends before it. */
static uint32_t word_at(const struct tgl_payload *block, size_t offset) {
    uint32_t word = 0;
    if (block && block->size >= offset + sizeof word)
        memcpy(&word, block->bytes + offset, sizeof word);
    return le32toh(word);
}

size_t tgl_block_expanded_size(const struct tgl_payload *block) {
    return word_at(block, 0) % (1U << SIZE_BITS);
}

/* Fills the payload, which has room for one more byte to show a block that holds too much. Returns a fault or NULL. */
static const char *expand(ZSTD_DCtx *stream, const struct tgl_payload *block, struct tgl_payload *payload) {
    ZSTD_inBuffer input = {block->bytes, block->size, TGL_BLOCK_HEADER_SIZE};
    ZSTD_outBuffer output = {payload->bytes, payload->capacity, 0};
    const size_t result = ZSTD_decompressStream(stream, &output, &input);
    if (ZSTD_isError(result))
        return ZSTD_getErrorName(result);
    if (result == 0)
        return "it ends the stream";
    return input.pos == input.size && output.pos == payload->size ? NULL : "it is not of the size that it claims";
}

struct tgl_payload *tgl_expander_read(struct tgl_expander *expander, const struct tgl_payload *block,
                                      char error[TGL_REASON_SIZE]) {
    const size_t size = tgl_block_expanded_size(block), stride = word_at(block, 0) >> SIZE_BITS;
    if (!size || size > TGL_MAX_PAYLOAD || stride > TGL_MAX_FILTER_STRIDE) {
        tgl_fail(error, "a compressed payload is empty, is over the limit of 1 MiB, or has an unknown filter");
        return NULL;
    }
    if (!expander->stream) {
        /* The library also reads its formats from before 1.0, and does not limit their windows. A stream that begins
         * in today's and never ends cannot reach those. */
        if (word_at(block, TGL_BLOCK_HEADER_SIZE) != ZSTD_MAGICNUMBER) {
            tgl_fail(error, "the first compressed payload does not begin a Zstandard stream");
            return NULL;
        }
        expander->stream = tgl_checked(ZSTD_createDCtx());
        ZSTD_DCtx_setParameter(expander->stream, ZSTD_d_windowLogMax, TGL_COMPRESSION_WINDOW_LOG);
    }
    struct tgl_payload *payload = tgl_payload_new(size + 1);
    payload->size = size;
    const char *fault = expand(expander->stream, block, payload);
    if (fault) {
        tgl_payload_free(payload);
        tgl_fail(error, "a compressed payload is damaged: %s", fault);
        return NULL;
    }
    if (stride)
        unfilter(payload->bytes, size, stride);
    return payload;
}

void tgl_expander_clear(struct tgl_expander *expander) {
    ZSTD_freeDCtx(expander->stream);
    expander->stream = NULL;
}
