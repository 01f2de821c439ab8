#include "common/link/compression.h"

#include "common/link/text.h"
#include "common/util.h"
#include "common/zstd_stream.h"

#include <assert.h>
#include <endian.h>
#include <string.h>

enum {
    LEVEL = 1,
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

struct tgl_payload *tgl_compressor_write(struct tgl_compressor *compressor, struct tgl_payload *payload) {
    assert(payload->size && payload->size <= TGL_MAX_PAYLOAD);
    const uint32_t size = (uint32_t)payload->size, stride = choose_stride(compressor, payload);
    if (stride) {
        struct tgl_payload *filtered = tgl_payload_new(size);
        filter(filtered->bytes, payload->bytes, size, stride);
        tgl_payload_free(payload);
        payload = filtered;
    }
    struct tgl_payload *block = tgl_payload_new(TGL_BLOCK_HEADER_SIZE + ZSTD_compressBound(size));
    memcpy(block->bytes, &(uint32_t){htole32(size | stride << SIZE_BITS)}, TGL_BLOCK_HEADER_SIZE);
    block->size =
        TGL_BLOCK_HEADER_SIZE + tgl_zstd_stream_write(&compressor->stream, TGL_COMPRESSION_WINDOW_LOG,
                                                      block->bytes + TGL_BLOCK_HEADER_SIZE, payload->bytes, size);
    tgl_payload_free(payload);
    return block;
}

void tgl_compressor_clear(struct tgl_compressor *compressor) {
    ZSTD_freeCCtx(compressor->stream);
    ZSTD_freeCCtx(compressor->trial);
    *compressor = (struct tgl_compressor){0};
}

/* 0 if there is none. */
static uint32_t header_of(const struct tgl_payload *block) {
    uint32_t word = 0;
    if (block && block->size >= sizeof word)
        memcpy(&word, block->bytes, sizeof word);
    return le32toh(word);
}

size_t tgl_block_expanded_size(const struct tgl_payload *block) {
    return header_of(block) % (1U << SIZE_BITS);
}

struct tgl_payload *tgl_expander_read(struct tgl_expander *expander, const struct tgl_payload *block,
                                      char error[TGL_REASON_SIZE]) {
    const size_t size = tgl_block_expanded_size(block), stride = header_of(block) >> SIZE_BITS;
    if (!size || size > TGL_MAX_PAYLOAD || stride > TGL_MAX_FILTER_STRIDE) {
        tgl_fail(error, "a compressed payload is empty, is over the limit of 1 MiB, or has an unknown filter");
        return NULL;
    }
    struct tgl_payload *payload = tgl_payload_new(size + 1);
    payload->size = size;
    const char *fault = tgl_zstd_stream_read(&expander->stream, TGL_COMPRESSION_WINDOW_LOG, payload->bytes, size,
                                             block->bytes + TGL_BLOCK_HEADER_SIZE, block->size - TGL_BLOCK_HEADER_SIZE);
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
