/* A batch's calls as one LZ4 block, for links that are slower than the compressor. */
#pragma once

#include "common/link/link.h"

/* Takes over the calls, and gives what to send: they themselves, unless compressing them pays. Sets the batch's size.
 */
struct tgl_payload *tgl_batch_compress(Tgl__Batch *batch, struct tgl_payload *calls);

/* For a batch that has such a size. NULL if the bytes do not make just so many, or if that is over TGL_MAX_PAYLOAD. */
struct tgl_payload *tgl_batch_expand(const Tgl__Batch *batch, const uint8_t *bytes, size_t size);
