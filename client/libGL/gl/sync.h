/* Fences, and the GL sync objects made of them. The server pushes a fence when it signals, so no call here makes a
 * round trip of its own.
 *
 * Invariant: whatever the fence waited for has reached the client before the fence does. The worker pushes query
 * results and the device's writes to mappings first. A fence that is only promised is the
 * exception; see timeline.h. */
#pragma once

#include "client/libGL/state/context_state.h"

struct tgl_fence;

/* Signals when all that the context has been given so far is done. A visible one is a GL sync object on the server. */
struct tgl_fence *tgl_fence_insert(struct tgl_context *ctx, bool visible);
/* Any thread. True if it signalled, or if the session is lost. */
bool tgl_fence_await(struct tgl_fence *fence, uint64_t timeout_ns);
void tgl_fence_follow(struct tgl_context *ctx, struct tgl_fence *fence);
/* Safe while other threads wait on it. */
void tgl_fence_release(struct tgl_fence *fence);

/* Drops the sync objects of a share group that is gone. */
void tgl_syncs_release(struct tgl_group *group);

GLsync tgl_sync_create(struct tgl_context *ctx, GLenum condition, GLbitfield flags);
GLenum tgl_sync_wait(struct tgl_context *ctx, GLsync sync, GLbitfield flags, GLuint64 timeout);
void tgl_sync_follow(struct tgl_context *ctx, GLsync sync, GLbitfield flags, GLuint64 timeout);
void tgl_sync_delete(struct tgl_context *ctx, GLsync sync);
GLboolean tgl_sync_exists(struct tgl_context *ctx, GLsync sync);
void tgl_sync_parameter(struct tgl_context *ctx, GLsync sync, GLenum pname, GLsizei count, GLsizei *length,
                        GLint *values);
