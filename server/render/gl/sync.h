/* Fences and sync objects. A pending fence is EGL's, which can be polled with any context bound. One that the app
 * sees is a GL sync object as well, which only serves glWaitSync and labels. The worker adds fences of its own
 * behind calls that may write to a watched mapping.
 *
 * A context's fences signal in order, so each context has a queue, and polling stops at the first that has not.
 * Before the client hears of a fence, it gets the query results and the writes to mappings that came before it. */
#pragma once

#include "server/render/gl/session_state.h"

enum { TGLR_MAX_FENCES = 1 << 20 }; /* Pending in a session; and sync objects in a share group. */

void tglr_fence_insert(struct tglr_call *call, GLuint id, GLboolean visible);
void tglr_fence_delete(struct tglr_call *call, GLuint id);
/* Has the device wait for it before the context's later calls. */
void tglr_fence_follow(struct tglr_call *call, GLuint id);
/* Blocks until it has signalled, as glFinish does. */
void tglr_fence_finish(struct tglr_call *call, GLuint id);
GLsync tglr_fence_to_driver(struct tglr_call *call, uint32_t id);
void tglr_fence_label(struct tglr_call *call, GLsync sync, GLsizei length, const GLchar *label);
void tglr_fence_get_label(struct tglr_call *call, GLsync sync, GLsizei capacity, GLsizei *length, GLchar *label);

/* After glFinish, the app must find its fences and queries done. */
void tglr_finished(struct tglr_call *call);

/* These may bind any context. The first adds a fence if the context has writes that none covers. The second returns
 * whether some are still to come. */
void tglr_fence_cover_writes(struct tglr_context *context);
bool tglr_fences_poll(struct tglr_session *session);

/* Before a context is destroyed. Its pending fences outlive it. */
void tglr_fences_leave_context(struct tglr_context *context);
void tglr_fences_release(struct tglr_session *session);
