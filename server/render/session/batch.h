/* The batch loop: runs a batch's calls, one generated decoder after another, and replies if the batch asks for it.
 * This is the hottest path of the worker. A call that needs no memory and no hook costs two tests besides its
 * decoder. */
#pragma once

#include "server/render/gl/session_state.h"

/* Returns false if the session failed before the reply could be sent. */
bool tglr_batch_run(struct tglr_session *session, const Tgl__Batch *batch, const uint8_t *bytes, size_t size);
