/* The app's debug callback. It runs on the app's thread, at the end of a GL call. */
#pragma once

#include "common/gl/gl.h"

struct tgl_context;

struct tgl_debug {
    bool synchronous; /* The call in hand must end in tgl_debug_catch_up(). */
    bool waits_after_each_call, waits_once, is_calling_back;
    GLDEBUGPROC callback;
    const void *user;
};

void tgl_debug_set_callback(struct tgl_context *ctx, GLDEBUGPROC callback, const void *user);
void tgl_debug_update(struct tgl_context *ctx);
void tgl_debug_note_reply(struct tgl_context *ctx);

/* For a call whose whole purpose is a message. */
void tgl_debug_expect_message(struct tgl_context *ctx);
void tgl_debug_catch_up(struct tgl_context *ctx);
