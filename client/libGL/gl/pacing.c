#include "client/libGL/gl/pacing.h"

#include "client/libGL/gl/buffer.h"
#include "client/libGL/gl/drawable.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/state/audit.h"
#include "client/libGL/state/debug.h"
#include "client/libGL/state/patience.h"
#include "client/libGL/stream/counters.h"
#include "common/clock.h"

enum {
    REGULAR_FRAMES = 2,
    MAX_SWAPS_BETWEEN = 2,               /* An app may have two windows. */
    CLOCK_DRIFT = 10000,                 /* The clocks part by one in so many, at most. */
    CLOCK_ROUND_TRIPS = CLOCK_DRIFT / 5, /* In so many, that makes a fifth of a round trip. */
    LONGEST_HOLD_UP_NS = 1000000000,     /* Over a longer time, the device's clock may have paused. */
};

struct tgl_pacing *tgl_pacing_new(void) {
    struct tgl_pacing *pacing = TGL_NEW(struct tgl_pacing);
    const char *mode = getenv("TELEGL_FINISH");
    pacing->is_exact = mode && !strcmp(mode, "exact");
    return pacing;
}

bool tgl_rhythm_is_regular(struct tgl_rhythm *rhythm, unsigned most) {
    const uint64_t now = tgl_frame_number(), between = now - rhythm->frame;
    rhythm->frame = now;
    rhythm->in_this_frame = between ? 1 : rhythm->in_this_frame + 1;
    if (between > MAX_SWAPS_BETWEEN || rhythm->in_this_frame > most)
        rhythm->frames_in_a_row = 0;
    else if (between)
        rhythm->frames_in_a_row++;
    return rhythm->frames_in_a_row >= REGULAR_FRAMES;
}

static bool may_be_observed(struct tgl_context *ctx) {
    return ctx->group->buffers->device_watches || ctx->debug->callback || ctx->primitive ||
           (ctx->drawables->draw && tgl_surface_is_shared_with_x(ctx->drawables->draw));
}

bool tgl_pacing_skips_wait(struct tgl_context *ctx, bool is_regular) {
    return !ctx->pacing->is_exact && tgl_patience_is_spent() && is_regular && !may_be_observed(ctx);
}

/* The answer is the device's time now. That is half a round trip after any time that the app can have seen, and as
 * long before any that a later call can record, so an error below that keeps all times in order. */
bool tgl_timestamp_get(struct tgl_context *ctx, GLint64 *timestamp) {
    const struct tgl_pacing *pacing = ctx->pacing;
    const uint64_t since = tgl_now_ns() - pacing->own_ns;
    if (pacing->is_exact || !tgl_patience_is_spent() || !pacing->device_ns ||
        since > CLOCK_ROUND_TRIPS * tgl_session_round_trip_ns())
        return false;
    tgl_audit_skip(ctx);
    *timestamp = (GLint64)((uint64_t)pacing->device_ns + since);
    return true;
}

/* A reply that was held up makes the device's clock seem behind, and nothing makes it seem ahead. So of two readings in
 * close succession, the one that is further ahead counts. */
void tgl_timestamp_learn(struct tgl_context *ctx, GLint64 timestamp) {
    struct tgl_pacing *pacing = ctx->pacing;
    const uint64_t own_ns = tgl_now_ns() - tgl_session_round_trip_ns() / 2;
    const uint64_t since = own_ns - pacing->own_ns, by_last = (uint64_t)pacing->device_ns + since - since / CLOCK_DRIFT;
    const bool is_held_up = since < LONGEST_HOLD_UP_NS && by_last - (uint64_t)timestamp < since;
    pacing->device_ns = is_held_up ? (GLint64)by_last : timestamp;
    pacing->own_ns = own_ns;
}
