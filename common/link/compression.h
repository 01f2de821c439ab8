/* The payloads of one direction of a session as one Zstandard stream, flushed after each. Most of a frame's calls
 * repeat the last frame's, and most of a read-back the last one's, so the stream's window does the greater part.
 *
 * Invariant: the expander gets exactly the blocks that the compressor made, in the same order. Other payloads may
 * travel between them as they are. Neither end has a lock, and each takes its memory at its first block. */
#pragma once

#include "common/link/link.h"

enum {
    TGL_COMPRESSION_WINDOW_LOG = 23, /* 8 MiB. */
    /* A block starts with a little-endian word: the expanded size in the low 3 bytes, and the filter's stride above. */
    TGL_BLOCK_HEADER_SIZE = 4,
    TGL_MAX_FILTER_STRIDE = 16,
};

/* Each starts as all zeros. */
struct tgl_compressor {
    struct ZSTD_CCtx_s *stream, *trial;
};
struct tgl_expander {
    struct ZSTD_DCtx_s *stream;
};

/* Takes over a payload that is not empty, and returns its block. That may be a little larger, and must be sent. */
struct tgl_payload *tgl_compressor_write(struct tgl_compressor *compressor, struct tgl_payload *payload);
void tgl_compressor_clear(struct tgl_compressor *compressor);

/* What the block claims to hold, unchecked. 0 if it is NULL or has no header. */
size_t tgl_block_expanded_size(const struct tgl_payload *block);

/* Any block is safe, even NULL. On failure, returns NULL and the cause, and the stream cannot go on. */
struct tgl_payload *tgl_expander_read(struct tgl_expander *expander, const struct tgl_payload *block,
                                      char error[TGL_REASON_SIZE]);
void tgl_expander_clear(struct tgl_expander *expander);
