/* A batch's calls as one LZ4 block, which is how a client of protocol 1 sends them on a slow link. */
#pragma once

#include "common/link/link.h"

/* For a batch that has such a size. NULL if the bytes do not make just so many, or if that is over TGL_MAX_PAYLOAD. */
struct tgl_payload *tgl_batch_expand(const Tgl__Batch *batch, const uint8_t *bytes, size_t size);
