/* The accumulation buffer, which EGL does not have. It is kept in the worker's memory. */
#pragma once

#include "server/render/calls/call.h"

void tgl_framebuffer_clear(struct tgl_call *call, GLbitfield mask);
void tgl_accumulate(struct tgl_call *call, GLenum operation, GLfloat value);
