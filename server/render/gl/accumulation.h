/* The accumulation buffer, which EGL does not have. It is kept in the worker's memory, as four floats for each
 * pixel. Where the app's surface has none, or the call is wrong, the driver gets the call and raises the error. */
#pragma once

#include "server/render/gl/session_state.h"

/* In place of glClear and glAccum. */
void tglr_framebuffer_clear(struct tglr_call *call, GLbitfield mask);
void tglr_accumulate(struct tglr_call *call, GLenum operation, GLfloat value);
