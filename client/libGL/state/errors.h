/* glGetError and the reset status.
 *
 * Invariant: glGetError waits only if a call since the last reply may have raised an error. Every reply brings the
 * driver's error flag along, and calls that are known to be valid cannot have set it. With
 * `--errors auto`, calls that are predicted to be valid count too (prediction.h). */
#pragma once

#include "client/libGL/state/context_state.h"

struct tgl_errors *tgl_errors_new(void);

/* With `--errors deferred`, glGetError never waits, and tells of errors when they come. */
bool tgl_errors_are_deferred(const struct tgl_context *ctx);

/* At a flush or a swap. In deferred mode, has the driver's error pushed if the app has asked since the last time. */
void tgl_errors_poll(struct tgl_context *ctx);

/* For a call that the client refuses by itself. The error takes its turn among the driver's. */
void tgl_error_raise(struct tgl_context *ctx, GLenum error);
/* A @local hook for a result whose pointer must not be NULL, since the driver always gets room for it. Returns whether
 * it raised the error. */
bool tgl_error_if_null(struct tgl_context *ctx, const void *pointer, GLenum error);
/* Between glBegin and glEnd, any call is an invalid operation. Returns whether it raised that. */
bool tgl_error_if_in_primitive(struct tgl_context *ctx);

GLenum tgl_error_get(struct tgl_context *ctx);
GLenum tgl_reset_status(struct tgl_context *ctx);
