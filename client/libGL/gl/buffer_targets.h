/* Binding buffers to a context's targets, and deleting them. Each takes the group's lock. */
#pragma once

#include "client/libGL/state/calls.h"

tgl_check tgl_buffer_check_bind(struct tgl_context *ctx, GLenum target, GLuint name);
void tgl_buffer_bind(struct tgl_context *ctx, GLenum target, GLuint name);

/* glBindBufferBase has no range. */
tgl_check tgl_buffer_check_bind_indexed(struct tgl_context *ctx, GLenum target, GLuint index, GLuint name,
                                        bool has_range, GLintptr offset, GLsizeiptr size);
void tgl_buffer_bind_indexed(struct tgl_context *ctx, GLenum target, GLuint index, GLuint name, GLintptr offset,
                             GLsizeiptr size);
/* The multi-bind calls. Offsets and sizes may be NULL. */
void tgl_buffers_bind_indexed(struct tgl_context *ctx, GLenum target, GLuint first, GLsizei count, const GLuint *names,
                              const GLintptr *offsets, const GLsizeiptr *sizes);
/* For a buffer that may now be in a transform feedback object. */
void tgl_buffer_bind_for_feedback(struct tgl_context *ctx, GLuint name);
/* Some drivers keep that target's general binding in the object. */
void tgl_buffers_forget_feedback_binding(struct tgl_context *ctx);

/* glGetIntegeri_v of an indexed binding. */
bool tgl_buffer_get_indexed(struct tgl_context *ctx, GLenum pname, GLuint index, GLenum type, void *data);

/* Before and after the call is written. */
void tgl_buffers_before_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names);
void tgl_buffers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names);
