/* Framebuffer objects, and the textures and renderbuffers that they hold. After each call that attaches one, the
 * driver is asked what that attachment now has, so the record is right even if the call failed. */
#pragma once

#include "server/render/gl/session_state.h"

/* `which` is a target or a driver's name. */
void tglr_framebuffer_attached(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLenum attachment);

/* Deleting an image detaches it from the bound framebuffers, and from no others. The context must be in a probe. */
void tglr_framebuffers_follow_deletion(struct tglr_context *context);

/* The driver's name of the one that a call works on. */
GLuint tglr_framebuffer_name(struct tglr_context *context, enum tgl_addressing addressing, GLuint which);

static inline bool tglr_framebuffer_is_default(struct tglr_context *context, enum tgl_addressing addressing,
                                               GLuint which) {
    return !tglr_framebuffer_name(context, addressing, which);
}

/* glGetFramebufferAttachmentParameteriv, in any of its forms. */
void tglr_framebuffer_ask(enum tgl_addressing addressing, GLuint which, GLenum attachment, GLenum pname, GLint *values);
