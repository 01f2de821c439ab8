/* A Zstandard frame that never ends, flushed block by block, so that each block can refer to those before it.
 *
 * Invariant: the reader gets exactly the blocks that the writer made, in the same order. Each end is NULL until its
 * first block, and is freed with ZSTD_freeCCtx() or ZSTD_freeDCtx(). */
#pragma once

#include <stdint.h>
#include <zstd.h>

/* The window has 2^window_log bytes. `to` has room for ZSTD_compressBound(size). Returns the size of the block. */
size_t tgl_zstd_stream_write(ZSTD_CCtx **stream, int window_log, uint8_t *to, const uint8_t *from, size_t size);

/* Any block is safe. `to` has room for one byte more than `size`, to show a block that holds too much. Returns NULL, or
 * a fault after which the stream cannot go on. */
const char *tgl_zstd_stream_read(ZSTD_DCtx **stream, int most_window_log, uint8_t *to, size_t size,
                                 const uint8_t *block, size_t block_size);
