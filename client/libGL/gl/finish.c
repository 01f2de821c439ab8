#include "client/libGL/gl/finish.h"

#include "client/libGL/gl/drawable.h"
#include "client/libGL/gl/mapping.h"
#include "client/libGL/gl/pacing.h"
#include "client/libGL/gl/timeline.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/errors.h"
#include "proto/gl_encoders.h"

enum { MAX_IN_A_FRAME = 4 }; /* An app that makes more is timing its work. */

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
    if (ctx->drawables->draw)
        tgl_surface_wait_shown(ctx->drawables->draw);
}

void tgl_finish(struct tgl_context *ctx) {
    send_finish(ctx);
    await_finish(ctx);
}

void tgl_finish_or_pace(struct tgl_context *ctx) {
    const bool showed_front = send_finish(ctx);
    const bool is_regular = tgl_rhythm_is_regular(&ctx->pacing->finishes, MAX_IN_A_FRAME);
    if (!tgl_pacing_skips_wait(ctx, is_regular && !showed_front)) {
        await_finish(ctx);
        return;
    }
    tgl_errors_poll(ctx);
    tgl_stream_submit(&ctx->stream);
    tgl_timeline_promise(ctx->timeline, ctx->timeline->issued);
    tgl_call_is_valid(ctx);
}
