/* Transform feedback objects, and the buffers that they hold. After each call that may change those, the driver is
 * asked for all of them, which are few. */
#pragma once

#include "server/render/gl/session_state.h"

/* For the bound object, or the one with that driver's name. */
void tglr_feedback_changed(struct tglr_call *call, enum tgl_addressing addressing, GLuint name);

static inline void tglr_feedback_follow_bind(struct tglr_call *call, GLenum target) {
    if (target == GL_TRANSFORM_FEEDBACK_BUFFER)
        tglr_feedback_changed(call, TGL_BY_TARGET, 0);
}
