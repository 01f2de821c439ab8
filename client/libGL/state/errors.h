/* glGetError and the reset status. Every reply brings the driver's error along. */
#pragma once

#include "common/gl/gl.h"

struct tgl_context;

struct tgl_errors {
    GLenum pending, last_reported;
    bool deferred;    /* glGetError never waits, and tells of errors when they come. */
    bool poll_wanted; /* The app has asked since the last poll. */
    bool told_of_loss, told_of_reset;
    unsigned needless_doubts;
    uint64_t polled_ns;
};

void tgl_errors_init(struct tgl_errors *errors);
void tgl_error_note(struct tgl_context *ctx, GLenum error);
void tgl_errors_poll(struct tgl_context *ctx);

/* For a call that the client refuses by itself. Between glBegin and glEnd, any call is an invalid operation. */
void tgl_error_raise(struct tgl_context *ctx, GLenum error);
bool tgl_error_if_in_primitive(struct tgl_context *ctx);

/* After a call that is not allowed between glBegin and glEnd: it took effect if the glBegin had failed. */
bool tgl_primitive_was_refused(struct tgl_context *ctx);

GLenum tgl_error_get(struct tgl_context *ctx);
GLenum tgl_reset_status(struct tgl_context *ctx);
