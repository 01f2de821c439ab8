/* The batch loop: runs a batch's calls, one generated decoder after another, and replies if the batch asks for it.
 * This is the hottest path of the worker. A call that needs no memory and no hook costs two tests besides its
 * decoder. */
#pragma once

#include "server/render/gl/session_state.h"

void tglr_batch_run(struct tglr_session *session, const Tgl__Batch *batch, const uint8_t *bytes, size_t size);
