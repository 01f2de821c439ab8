/* The client attribute stack, for the state that is mirrored. */
#pragma once

#include "common/gl/gl.h"

struct tgl_context;

void tgl_client_attributes_push(struct tgl_context *ctx, GLbitfield mask);
void tgl_client_attributes_pop(struct tgl_context *ctx);
void tgl_client_attributes_reset(struct tgl_context *ctx, GLbitfield mask);
