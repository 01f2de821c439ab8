/* Clears new textures and renderbuffers, since a GPU may hand out memory that another process has used. It works in a
 * context of its own in the app's share group, so the app's state is left alone. The GPU does the clearing
 * in its turn, before the app's next call, and nothing waits for that. */
#pragma once

#include "server/render/gl/session_state.h"

void tglr_scrub(struct tglr_call *call, enum tgl_class class, GLuint name);
