/* Renderbuffers. The worker keeps nothing of one but its share of the quota. */
#pragma once

#include "server/render/gl/session_state.h"

/* The first step of storage.h. `which` is a target or a driver's name. */
bool tglr_renderbuffer_choose(struct tglr_call *call, enum tgl_addressing addressing, GLuint which);
