/* glGetString and glGetStringi. The usual strings came with the context, and cannot change. */
#pragma once

#include "client/libGL/state/context_state.h"

const GLubyte *tgl_string_get(struct tgl_context *ctx, GLenum name);
const GLubyte *tgl_string_get_indexed(struct tgl_context *ctx, GLenum name, GLuint index);
