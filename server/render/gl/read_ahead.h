/* Pushes what a context has read into a pack buffer, so that the client has it when the app maps the buffer. The worker
 * never waits for the device: a fence says when the pixels are there.
 *
 * Invariant: each request is answered exactly once, if only with a failure. The buffer is read as it is at that time,
 * and it is for the client to drop the answer if a later call has changed it. */
#pragma once

#include "server/render/gl/session_state.h"

enum { TGLR_MAX_READ_AHEADS = 256 }; /* Pending in a context. More fail. */

void tglr_read_ahead(struct tglr_call *call, GLuint buffer, GLuint64 offset, GLuint64 size, GLuint request);

/* May bind the context. Returns whether some are still to come. */
bool tglr_read_aheads_poll(struct tglr_context *context);
/* Before the context is destroyed. */
void tglr_read_aheads_abandon(struct tglr_context *context);
