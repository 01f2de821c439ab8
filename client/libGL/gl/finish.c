#include "client/libGL/gl/finish.h"

#include "client/libGL/gl/drawable.h"
#include "client/libGL/gl/mapping.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/debug.h"
#include "client/libGL/state/errors.h"
#include "client/libGL/state/patience.h"
#include "proto/gl_encoders.h"

/* An app may have two windows, and finish a few times for each frame. */
enum { REGULAR_FRAMES = 3, MAX_SWAPS_BETWEEN = 2, MAX_IN_A_FRAME = 4 };

static _Atomic uint64_t swaps;

void tgl_finish_count_swap(void) {
    swaps++;
}

/* Returns whether the front buffer was shown. */
static bool send_finish(struct tgl_context *ctx) {
    tgl_mappings_send_all(ctx);
    const bool showed_front = tgl_front_show(ctx);
    tgl_send_Finish(ctx);
    return showed_front;
}

static void await_finish(struct tgl_context *ctx) {
    tgl_stream_sync(&ctx->stream, "glFinish");
    tgl_call_is_valid(ctx);
    ctx->has_watched_work = false;
    if (ctx->drawables->draw)
        tgl_surface_wait_shown(ctx->drawables->draw);
}

void tgl_finish(struct tgl_context *ctx) {
    send_finish(ctx);
    await_finish(ctx);
}

/* Counts this call, and returns whether the context has made one in each of the last frames. */
static bool comes_in_every_frame(struct tgl_finishes *finishes) {
    const uint64_t now = swaps, between = now - finishes->swaps;
    finishes->swaps = now;
    finishes->in_this_frame = between ? 1 : finishes->in_this_frame + 1;
    if (between > MAX_SWAPS_BETWEEN || finishes->in_this_frame > MAX_IN_A_FRAME)
        finishes->frames_in_a_row = 0;
    else if (between)
        finishes->frames_in_a_row++;
    return finishes->frames_in_a_row >= REGULAR_FRAMES;
}

static bool may_be_observed(struct tgl_context *ctx) {
    return ctx->has_watched_work || ctx->group->buffers->device_watches || ctx->debug->callback || ctx->primitive ||
           (ctx->drawables->draw && tgl_surface_is_shared_with_x(ctx->drawables->draw));
}

static bool is_always_exact(void) {
    const char *mode = getenv("TELEGL_FINISH");
    return mode && !strcmp(mode, "exact");
}

void tgl_finish_or_pace(struct tgl_context *ctx) {
    const bool showed_front = send_finish(ctx);
    const bool only_paces =
        comes_in_every_frame(&ctx->drawables->finishes) && !showed_front && !may_be_observed(ctx) && !is_always_exact();
    if (only_paces && tgl_patience_is_spent(TGL_WAIT_FOR_FINISH)) {
        tgl_errors_poll(ctx);
        tgl_stream_submit(&ctx->stream);
        tgl_call_is_valid(ctx);
        return;
    }
    await_finish(ctx);
    if (only_paces)
        tgl_patience_spend(TGL_WAIT_FOR_FINISH);
}
