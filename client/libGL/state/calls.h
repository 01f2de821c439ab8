/* Decides whether a call takes effect, for those that run at once and that the client's records must follow exactly.
 *
 * Invariant: such a call is mirrored if and only if the driver accepts it. Its @check hook proves the usual calls valid
 * or invalid. For any other, the client waits for the driver's verdict, and remembers it under the form of the call. So
 * nothing here guesses at a driver's rules, and an unusual call costs one round trip. */
#pragma once

#include "client/libGL/state/functions.h"
#include "client/libGL/state/key.h"

/* What a check found: one of these, or the form of the call. */
typedef tgl_key tgl_check;
enum {
    TGL_ASK, /* Only the driver can say, and the answer may differ next time. */
    TGL_VALID,
    TGL_INVALID,
    TGL_UNCHECKED, /* The hooks run, and allow for failure themselves. */
};

static inline tgl_check tgl_valid_if(TGL_UNUSED struct tgl_context *ctx, bool condition) {
    return condition ? TGL_VALID : TGL_INVALID;
}

/* Records that the call in hand raises no error. */
static inline void tgl_call_is_valid(struct tgl_context *ctx) {
    if (!ctx->is_replaying && !ctx->is_uncertain && !ctx->list_mode)
        tgl_stream_clear_call(&ctx->stream);
}

/* Asks whether the driver took the glBegin. Only for a call that is an error if it did, since asking is one too. */
void tgl_primitive_resolve(struct tgl_context *ctx);

/* False between glBegin and glEnd, where the driver refuses the call. */
static inline bool tgl_call_is_allowed(struct tgl_context *ctx) {
    if (TGL_UNLIKELY(ctx->primitive == TGL_MAYBE_IN_PRIMITIVE))
        tgl_primitive_resolve(ctx);
    return !ctx->primitive;
}

static inline bool tgl_call_may_be_answered(struct tgl_context *ctx, enum tgl_function function) {
    return !ctx->primitive && tgl_function_is_present(ctx, function);
}

/* Whether a call that display lists can hold is sure to reach the driver's state now, and nothing else. */
static inline bool tgl_call_is_plain(const struct tgl_context *ctx, enum tgl_function function) {
    return !(ctx->primitive | ctx->list_mode | ctx->availability[function]);
}

tgl_check tgl_call_prepare_slowly(struct tgl_context *ctx, enum tgl_function function, tgl_check check);
bool tgl_call_ask_verdict(struct tgl_context *ctx, enum tgl_function function, tgl_check check);

/* Before the call is written. Turns a form that is remembered into TGL_VALID or TGL_INVALID. */
static inline tgl_check tgl_call_prepare(struct tgl_context *ctx, enum tgl_function function, tgl_check check) {
    if (TGL_UNLIKELY(check == TGL_ASK || check > TGL_UNCHECKED || ctx->availability[function]))
        return tgl_call_prepare_slowly(ctx, function, check);
    return check;
}

/* After it is written, with what the preparation returned. */
static inline bool tgl_call_was_accepted(struct tgl_context *ctx, enum tgl_function function, tgl_check check) {
    if (check == TGL_VALID)
        tgl_call_is_valid(ctx);
    if (check == TGL_VALID || check == TGL_UNCHECKED)
        return true;
    if (check == TGL_INVALID)
        tgl_stream_refuse_call(&ctx->stream);
    return check != TGL_INVALID && tgl_call_ask_verdict(ctx, function, check);
}
