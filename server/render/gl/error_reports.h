/* The calls by which the client learns of errors and debug messages. device/errors.h keeps them in order. */
#pragma once

#include "server/render/gl/session_state.h"

/* An error that the client found by itself takes its turn among the driver's. */
void tglr_error_queue(struct tglr_call *call, GLenum error);
/* Pushes the oldest error, if there is one. */
void tglr_error_push(struct tglr_call *call, GLuint span);
/* The app's own glGetError. An older error that the worker has set aside goes in the Reply, ahead of this one. */
GLenum tglr_error_get(struct tglr_call *call);
void tglr_debug_install(struct tglr_call *call, GLboolean installed);
