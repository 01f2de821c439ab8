#include "common/zstd_stream.h"

#include "common/util.h"

#include <endian.h>
#include <string.h>

enum {
    LEVEL = 1,
    /* The level's own table has 2^14 entries, and forgets a frame of a megabyte before the next one comes. */
    HASH_LOG = 17,
};

size_t tgl_zstd_stream_write(ZSTD_CCtx **stream, int window_log, uint8_t *to, const uint8_t *from, size_t size) {
    if (!*stream) {
        *stream = tgl_checked(ZSTD_createCCtx());
        ZSTD_CCtx_setParameter(*stream, ZSTD_c_compressionLevel, LEVEL);
        ZSTD_CCtx_setParameter(*stream, ZSTD_c_windowLog, window_log);
        ZSTD_CCtx_setParameter(*stream, ZSTD_c_hashLog, HASH_LOG);
    }
    ZSTD_inBuffer input = {from, size, 0};
    ZSTD_outBuffer output = {.size = ZSTD_compressBound(size)};
    output.dst = to;
    /* There is room for the worst case, so only a lack of memory can leave something unflushed. */
    if (ZSTD_compressStream2(*stream, &output, &input, ZSTD_e_flush) != 0)
        tgl_checked(NULL);
    return output.pos;
}

const char *tgl_zstd_stream_read(ZSTD_DCtx **stream, int most_window_log, uint8_t *to, size_t size,
                                 const uint8_t *block, size_t block_size) {
    if (!*stream) {
        /* The library also reads its formats from before 1.0, and does not limit their windows. A stream that begins
         * in today's and never ends cannot reach those. */
        const uint32_t magic = htole32(ZSTD_MAGICNUMBER);
        if (block_size < sizeof magic || memcmp(block, &magic, sizeof magic) != 0)
            return "it does not begin a Zstandard stream";
        *stream = tgl_checked(ZSTD_createDCtx());
        ZSTD_DCtx_setParameter(*stream, ZSTD_d_windowLogMax, most_window_log);
    }
    ZSTD_inBuffer input = {block, block_size, 0};
    ZSTD_outBuffer output = {.size = size + 1};
    output.dst = to;
    const size_t result = ZSTD_decompressStream(*stream, &output, &input);
    if (ZSTD_isError(result))
        return ZSTD_getErrorName(result);
    if (result == 0)
        return "it ends the stream";
    return input.pos == input.size && output.pos == size ? NULL : "it is not of the size that it claims";
}
