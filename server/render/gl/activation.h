/* Makes one of the app's contexts current, with the pbuffers that stand for the buffers that it draws to and reads
 * from. Whatever binds another context in the middle of a call activates the call's own again before it returns, so
 * a hook always finds that one current. */
#pragma once

#include "server/render/gl/session_state.h"

/* Ends the session if it fails. */
bool tglr_context_activate(struct tglr_context *context);

/* The buffers of the default framebuffer that an enum stands for, as a mask. */
enum { TGLR_FRONT = 1, TGLR_BACK = 2 };
unsigned tglr_buffers_named(GLenum buffer);
