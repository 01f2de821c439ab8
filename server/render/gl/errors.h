/* GL errors and debug output. The app must get the errors of its own calls, and none from the worker's. */
#pragma once

#include "server/render/calls/call.h"

#include <stdatomic.h>

struct tgl_error_state {
    GLenum oldest; /* Taken from the driver, and not yet told. */
    bool has_debug_output;
    _Atomic int muted;
};

/* Moves the driver's error out of the way, and returns it. */
GLenum tgl_errors_collect(struct tgl_render_context *context);
GLenum tgl_error_take(struct tgl_render_context *context);

/* Around calls of the worker's own that may fail. The end returns their first error. */
struct tgl_probe {
    bool stopped_output;
};
struct tgl_probe tgl_probe_begin(struct tgl_render_context *context);
GLenum tgl_probe_end(struct tgl_render_context *context, struct tgl_probe probe);

void tgl_error_raise_in_turn(struct tgl_call *call, GLenum error);
void tgl_error_push(struct tgl_call *call);
GLenum tgl_error_get(struct tgl_call *call);
void tgl_primitive_set(struct tgl_call *call, bool begun);
void tgl_debug_forward(struct tgl_call *call, GLboolean installed);
