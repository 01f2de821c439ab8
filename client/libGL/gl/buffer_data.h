/* The calls that give a buffer its storage and contents, and the queries about them. Each takes the group's lock.
 * A check says whether the driver will accept the call, and the other function of the pair runs only if it did. */
#pragma once

#include "client/libGL/state/calls.h"

tgl_check tgl_buffer_check_data(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size,
                                GLenum usage);
void tgl_buffer_define(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size,
                       const void *data, GLenum usage);

tgl_check tgl_buffer_check_storage(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                   GLsizeiptr size, GLbitfield flags);
void tgl_buffer_define_immutable(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size,
                                 const void *data, GLbitfield flags);

tgl_check tgl_buffer_check_update(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                  GLintptr offset, GLsizeiptr size);
/* glBufferSubData, less the ranges that the server is known to hold. */
void tgl_buffer_send_update(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                            GLsizeiptr size, const void *data);
void tgl_buffer_update(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                       GLsizeiptr size, const void *data);

/* glInvalidateBufferData, or with `is_range` glInvalidateBufferSubData. */
void tgl_buffer_send_invalidate(struct tgl_context *ctx, GLuint name, bool is_range, GLintptr offset,
                                GLsizeiptr length);

bool tgl_buffer_get(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum pname, GLenum type,
                    void *value);

/* Indices or commands that the client needs: from the shadow if it can, else from the server. */
bool tgl_buffer_read(struct tgl_context *ctx, GLenum target, uint64_t offset, uint64_t size, void *bytes);
