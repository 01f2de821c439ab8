/* The attribute stack of glPushAttrib, for the state that the client follows.
 *
 * Invariant: while the depth is known, each entry holds what the client knew at that push, and a pop restores just
 * that knowledge. After a push or a pop that may not have run, the depth is unknown, and a pop makes unknown all that
 * it could restore. Each function takes the group's lock. */
#pragma once

#include "client/libGL/state/context_state.h"

struct tgl_attribute_stack *tgl_attribute_stack_new(void);
void tgl_attribute_stack_free(struct tgl_attribute_stack *stack);

void tgl_attributes_push(struct tgl_context *ctx, GLbitfield mask);
void tgl_attributes_pop(struct tgl_context *ctx);

/* -1 if it is unknown. */
GLint tgl_attributes_depth(const struct tgl_context *ctx);
