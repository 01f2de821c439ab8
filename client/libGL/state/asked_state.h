/* Context state that apps seldom use, and that the mirror therefore has no row for. It is asked once, and the answer is
 * remembered under a key that lasts until a call may change the state.
 *
 * Invariant: every call that can change a name of the table in asked_state.c forgets that name. The calls that take
 * the name as an argument, and the attribute stacks, do so through the mirror; proto/annotations/client/asked.txt has
 * the rest. A name that is in neither table is asked each time. */
#pragma once

#include "client/libGL/state/context_state.h"
#include "client/libGL/state/key.h"

/* 0 for a name that the table lacks. */
tgl_key tgl_asked_state_key(struct tgl_context *ctx, GLenum pname);

void tgl_asked_state_forget(struct tgl_context *ctx, GLenum first, GLenum last);
void tgl_asked_state_forget_all(struct tgl_context *ctx);

static inline void tgl_asked_state_forget_one(struct tgl_context *ctx, GLenum pname) {
    if (TGL_UNLIKELY(ctx->asked_state))
        tgl_asked_state_forget(ctx, pname, pname);
}
