/* The attribute stack of glPushClientAttrib. Its calls always run at once, so its depth is always known. Each function
 * takes the group's lock. */
#pragma once

#include "client/libGL/state/calls.h"

struct tgl_client_attribute_stack {
    struct tgl_client_attributes *entries;
    GLint depth;
};

void tgl_client_attribute_stack_free(struct tgl_client_attribute_stack *stack);

void tgl_client_attributes_push(struct tgl_context *ctx, GLbitfield mask);
void tgl_client_attributes_pop(struct tgl_context *ctx);
/* glClientAttribDefaultEXT. */
void tgl_client_attributes_reset(struct tgl_context *ctx, GLbitfield mask);
