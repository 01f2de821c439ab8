/* glFinish. Many apps call it in every frame, only so as not to run ahead of the display, and swaps are paced anyway.
 * With `--finish auto`, such a call stops waiting once that has cost the app noticeable time.
 *
 * Invariant: it still waits whenever the app could see the difference in GL or in its window. The server runs it in
 * either case, before any call that comes later from any context. */
#pragma once

#include "client/libGL/state/context_state.h"

/* Waits until the driver is done, and the display has every frame. */
void tgl_finish(struct tgl_context *ctx);
/* The app's own glFinish. */
void tgl_finish_or_pace(struct tgl_context *ctx);

/* Toolkits finish in one context and swap in another, so frames are counted for the process. */
void tgl_finish_count_swap(void);
