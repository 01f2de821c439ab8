/* glFinish. The server always runs it, before any call that comes later from any context; pacing.h says when the app
 * does not wait for that. */
#pragma once

#include "client/libGL/state/context_state.h"

/* Waits until the driver is done, and the display has every frame. */
void tgl_finish(struct tgl_context *ctx);
/* The app's own glFinish. */
void tgl_finish_or_pace(struct tgl_context *ctx);
