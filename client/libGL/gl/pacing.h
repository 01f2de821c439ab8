/* What `--finish auto` relaxes. Many apps call glFinish, or wait for a fence, in every frame, only so as not to run
 * ahead of the display, and swaps are paced anyway. Such a wait is left to the worker once it has cost the app
 * noticeable time. So is reading the device's clock.
 *
 * Invariant: the app still waits whenever it could see the difference in GL or in its window. See timeline.h too. */
#pragma once

#include "client/libGL/state/context_state.h"

/* How regularly the app makes one kind of wait. */
struct tgl_rhythm {
    uint64_t frame; /* That of the last one. */
    uint64_t in_this_frame, frames_in_a_row;
};

struct tgl_pacing {
    bool is_exact;
    struct tgl_rhythm finishes, fence_waits;
    /* The device's clock as it was last read, and ours at that moment. */
    GLint64 device_ns;
    uint64_t own_ns;
};

struct tgl_pacing *tgl_pacing_new(void);

/* Counts one call, and returns whether the context has made from one to `most` of them in each of the last frames. */
bool tgl_rhythm_is_regular(struct tgl_rhythm *rhythm, unsigned most);
/* For a call that would wait for the device now. Returns whether it need not. */
bool tgl_pacing_skips_wait(struct tgl_context *ctx, bool is_regular);

/* glGetInteger64v(GL_TIMESTAMP). */
bool tgl_timestamp_get(struct tgl_context *ctx, GLint64 *timestamp);
void tgl_timestamp_learn(struct tgl_context *ctx, GLint64 timestamp);
