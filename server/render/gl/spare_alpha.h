/* A software driver reads a pbuffer without alpha back pixel by pixel, and one with alpha five times as fast. So
 * there, a window gets an alpha channel that it did not ask for, until the app does anything that could show it.
 * From then on, all the session's surfaces are what they claim to be. That never changes back, so a call that is
 * only compiled into a display list can be treated like one that runs. */
#pragma once

#include "server/render/gl/session_state.h"

/* Each comes before a call, and is false if the session has ended. The last four judge whether it could show. */
bool tglr_spare_alpha_drop(struct tglr_call *call);
bool tglr_spare_alpha_drop_if(struct tglr_call *call, bool could_show);
bool tglr_spare_alpha_follow_blending(struct tglr_call *call, GLenum source_factor, GLenum destination_factor);
bool tglr_spare_alpha_follow_query(struct tglr_call *call, GLenum pname);
bool tglr_spare_alpha_follow_source(struct tglr_call *call, GLsizei count, const GLchar *const *strings);
