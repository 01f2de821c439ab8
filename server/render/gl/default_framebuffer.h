/* Framebuffer 0 as desktop GL has it, with a front and a back buffer. The driver sees pbuffers of one colour buffer
 * each, so choosing a buffer binds another pbuffer, and the driver is always told its one buffer's name.
 *
 * The app's choice is therefore state that only the worker has. It changes only when the driver has accepted the
 * call, and it is saved and restored with the attribute stack. */
#pragma once

#include "server/render/gl/session_state.h"

void tglr_framebuffer_init(struct tglr_context *context);
/* Gives the context its surfaces. The first that it ever gets decides its buffers, viewport and scissor box. */
void tglr_framebuffer_attach(struct tglr_context *context, uint32_t draw_surface, uint32_t read_surface);

/* The value that the app must see for a pname. False for state that the driver has right. */
bool tglr_framebuffer_state(struct tglr_context *context, GLenum pname, GLuint *value);

/* Before a call that reads pixels: gives the read buffer the depth and stencil. The second is for those that a display
 * list records. */
bool tglr_framebuffer_prepare_read(struct tglr_call *call);
bool tglr_framebuffer_prepare_copy(struct tglr_call *call);

/* In place of the driver's functions. */
void tglr_framebuffer_draw_buffer(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLenum buffer);
void tglr_framebuffer_draw_buffers(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLsizei count,
                                   const GLenum *buffers);
void tglr_framebuffer_read_buffer(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLenum buffer);
void tglr_framebuffer_push_attributes(struct tglr_call *call, GLbitfield mask);
void tglr_framebuffer_pop_attributes(struct tglr_call *call);
void tglr_framebuffer_attachment_parameter(struct tglr_call *call, enum tgl_addressing addressing, GLuint which,
                                           GLenum attachment, GLenum pname, GLint *values);
