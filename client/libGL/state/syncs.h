/* Sync objects. The server pushes a fence when it signals, so no call here makes a round trip of its own. */
#pragma once

#include "common/gl/gl.h"

struct tgl_context;

/* Drops the sync objects of a share group that is gone. */
void tgl_syncs_release(uint32_t group);

GLsync tgl_sync_create(struct tgl_context *ctx, GLenum condition, GLbitfield flags);
GLenum tgl_sync_wait(struct tgl_context *ctx, GLsync sync, GLbitfield flags, GLuint64 timeout);
void tgl_sync_delete(struct tgl_context *ctx, GLsync sync);
GLboolean tgl_sync_exists(struct tgl_context *ctx, GLsync sync);
void tgl_sync_parameter(struct tgl_context *ctx, GLsync sync, GLenum pname, GLsizei count, GLsizei *length,
                        GLint *values);
