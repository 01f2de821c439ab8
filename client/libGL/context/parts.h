/* Makes and frees the parts of a context and of its share group. Each part's own module says what it holds. */
#pragma once

#include "client/libGL/state/context_state.h"

/* Joins the group of `share`, or a new one. The context can wait for replies, but has no state yet. */
struct tgl_context *tgl_context_new(struct tgl_context *share);

/* Gives it the state that the server has described. */
void tgl_context_init_state(struct tgl_context *ctx, const Tgl__ContextInfo *info);

/* The last context of a group frees the group too. */
void tgl_context_free(struct tgl_context *ctx);
