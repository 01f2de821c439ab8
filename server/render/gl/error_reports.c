#include "server/render/gl/error_reports.h"

void tglr_error_queue(struct tglr_call *call, GLenum error) {
    tglr_error_raise(call->driver, error);
}

void tglr_error_push(struct tglr_call *call, GLuint span) {
    Tgl__LateError late = TGL__LATE_ERROR__INIT;
    late.context = call->driver->id;
    late.span = span;
    if ((late.gl_error = tglr_error_take(call->driver)))
        TGLR_PUSH(call->worker, LATE_ERROR, late_error, &late);
}

GLenum tglr_error_get(struct tglr_call *call) {
    const GLenum error = tglr_gl.GetError();
    if (error) /* Between glBegin and glEnd it returns none. */
        call->driver->in_primitive = false;
    else if (call->driver->in_primitive && call->driver->list_mode)
        tglr_driver_check_primitive(call->driver); /* A driver may put off a primitive that it also compiles. */
    return error;
}

void tglr_debug_install(struct tglr_call *call, GLboolean installed) {
    tglr_debug_forward(call->driver, installed);
}
