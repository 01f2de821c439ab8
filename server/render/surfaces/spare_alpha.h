/* A software driver reads a pbuffer without alpha back pixel by pixel, and one with alpha five times as fast. So there,
 * a window gets an alpha channel that it did not ask for, until the app does anything that could show it. From then on,
 * all the session's surfaces are what they claim to be. */
#pragma once

#include "server/render/calls/call.h"

/* The id of the config to use instead of the surface's own, or 0. */
uint32_t tgl_spare_alpha_config(struct tgl_session *session, const Tgl__SurfaceCreate *description);

/* Each comes before a call, and is false if the session has ended. The last four judge whether it could show. */
bool tgl_spare_alpha_drop(struct tgl_call *call);
bool tgl_spare_alpha_drop_if(struct tgl_call *call, bool could_show);
bool tgl_spare_alpha_follow_blending(struct tgl_call *call, GLenum source_factor, GLenum destination_factor);
bool tgl_spare_alpha_follow_query(struct tgl_call *call, GLenum pname);
bool tgl_spare_alpha_follow_source(struct tgl_call *call, GLsizei count, const GLchar *const *strings);
