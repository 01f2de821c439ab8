/* The app's debug callback. It runs on the app's thread, at the end of a GL call. */
#pragma once

#include "client/libGL/state/context_state.h"

struct tgl_debug {
    GLDEBUGPROC callback;
    const void *user;
    bool waits_once; /* For the messages of the call in hand. */
    bool is_calling_back;
};

void tgl_debug_set_callback(struct tgl_context *ctx, GLDEBUGPROC callback, const void *user);

/* For a call whose whole purpose is a message. */
void tgl_debug_expect_message(struct tgl_context *ctx);

/* Delivers the messages that have come, after waiting for them if the app wants them synchronously. Returns whether
 * the next call must end here too. */
bool tgl_debug_catch_up(struct tgl_context *ctx);
