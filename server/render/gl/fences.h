/* Fences are EGL's, which can be polled with any context bound. One that the app sees is a GL sync object as well. */
#pragma once

#include "server/render/calls/call.h"

void tgl_fence_insert(struct tgl_call *call, GLuint id, GLboolean visible);
void tgl_fence_delete(struct tgl_call *call, GLuint id);
void tgl_fence_follow(struct tgl_call *call, GLuint id);
GLsync tgl_fence_to_driver(struct tgl_call *call, uint32_t id);
void tgl_fence_label(struct tgl_call *call, GLsync sync, GLsizei length, const GLchar *label);
void tgl_fence_get_label(struct tgl_call *call, GLsync sync, GLsizei capacity, GLsizei *length, GLchar *label);

/* A fence of the worker's own, behind calls that may have written to a watched mapping. */
void tgl_fence_cover_writes(struct tgl_render_context *context);
void tgl_fences_cover_writes(struct tgl_session *session);

/* After glFinish, the app must find its fences and queries done. */
void tgl_finished(struct tgl_call *call);

/* May bind any context. Returns whether some are still to come. */
bool tgl_fences_poll(struct tgl_session *session);
void tgl_fences_release(struct tgl_session *session);
