#include "client/libGL/state/errors.h"

#include "client/libGL/state/audit.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/patience.h"
#include "client/libGL/state/prediction.h"
#include "client/libGL/state/unchecked.h"
#include "common/clock.h"
#include "proto/gl_encoders.h"

enum { POLL_PERIOD_MS = 2 };

struct tgl_errors {
    enum { AUTO, EXACT, DEFERRED } mode;
    bool relies_on_predictions; /* The last glGetError that could. */
    bool wants_poll;            /* The app has asked since the last poll. */
    bool told_of_loss, told_of_reset;
    uint64_t polled_ns;
};

struct tgl_errors *tgl_errors_new(void) {
    struct tgl_errors *errors = TGL_NEW(struct tgl_errors);
    const char *mode = getenv("TELEGL_ERRORS");
    errors->mode = !mode ? AUTO : !strcmp(mode, "deferred") ? DEFERRED : !strcmp(mode, "exact") ? EXACT : AUTO;
    return errors;
}

bool tgl_errors_are_deferred(const struct tgl_context *ctx) {
    return ctx->errors->mode == DEFERRED;
}

void tgl_errors_poll(struct tgl_context *ctx) {
    if (!ctx->errors->wants_poll)
        return;
    ctx->errors->wants_poll = false;
    ctx->errors->polled_ns = tgl_now_ns();
    tgl_send_TglPollError(&ctx->stream);
}

void tgl_error_raise(struct tgl_context *ctx, GLenum error) {
    struct tgl_stream *stream = &ctx->stream;
    tgl_audit_expect_error(ctx, error);
    tgl_stream_refuse_call(stream);
    /* If the driver can have no older error, this one needs no turn there, and glGetError need not wait for it. */
    if (stream->cleared_calls + 1 == stream->calls && !ctx->primitive && !ctx->list_mode && !ctx->audit &&
        (ctx->errors->relies_on_predictions || !tgl_predictions_are_open(ctx)) && !tgl_errors_are_deferred(ctx))
        tgl_stream_take_own_error(stream, error);
    else
        tgl_send_TglRaiseError(ctx, error);
}

bool tgl_error_if_null(struct tgl_context *ctx, const void *pointer, GLenum error) {
    if (pointer)
        return false;
    tgl_error_raise(ctx, error);
    tgl_audit_skip(ctx);
    return true;
}

bool tgl_error_if_in_primitive(struct tgl_context *ctx) {
    if (tgl_call_is_allowed(ctx))
        return false;
    tgl_error_raise(ctx, GL_INVALID_OPERATION);
    return true;
}

/* Between glBegin and glEnd, the driver's glGetError returns nothing and is itself an error. It is called as it is,
 * since only the driver knows whether it took the glBegin. */
static void get_in_primitive(struct tgl_context *ctx) {
    const GLenum older = ctx->stream.error, error = tgl_send_GetError(ctx);
    if (error || !ctx->stream.reply.in_primitive)
        ctx->primitive = TGL_OUTSIDE_PRIMITIVE;
    if (error && !older)
        ctx->stream.error = error;
}

static void get_deferred(struct tgl_context *ctx) {
    tgl_stream_collect_pushed_error(&ctx->stream);
    ctx->errors->wants_poll = !tgl_stream_is_settled(&ctx->stream);
    if (tgl_now_ns() - ctx->errors->polled_ns > POLL_PERIOD_MS * TGL_NS_PER_MS) {
        tgl_errors_poll(ctx);
        tgl_stream_submit(&ctx->stream);
    }
}

static void get_outside_primitive(struct tgl_context *ctx) {
    struct tgl_stream *stream = &ctx->stream;
    if (tgl_stream_is_settled(stream))
        return;
    const bool is_unknown = tgl_stream_may_have_failed(stream) || tgl_unchecked_is_in_use();
    const bool is_predicted = tgl_predictions_are_open(ctx);
    if (is_unknown || is_predicted)
        ctx->errors->relies_on_predictions = tgl_patience_is_spent();
    if (is_unknown || (is_predicted && !ctx->errors->relies_on_predictions)) {
        tgl_predictions_explain_wait(ctx);
        tgl_stream_sync(stream, "glGetError");
        if (!ctx->predictions && ctx->errors->mode == AUTO && tgl_server_is_distant())
            ctx->predictions = tgl_predictions_new();
    } else if (ctx->audit) {
        tgl_stream_sync(stream, "the audit");
        /* A prediction may be wrong, but a proof may not. */
        if (stream->reply_error && !tgl_context_is_lost(ctx) && !is_predicted)
            tgl_audit_report("glGetError(): the client took the last calls for valid, and the driver raised 0x%x",
                             stream->reply_error);
    } else if (is_predicted) {
        tgl_predictions_verify(ctx);
    }
}

GLenum tgl_error_get(struct tgl_context *ctx) {
    struct tgl_errors *errors = ctx->errors;
    if (errors->mode == DEFERRED) {
        get_deferred(ctx);
    } else if (ctx->primitive) {
        get_in_primitive(ctx);
        if (ctx->primitive)
            return GL_NO_ERROR;
    } else {
        /* A display list never holds this call. */
        tgl_stream_clear_call(&ctx->stream);
        get_outside_primitive(ctx);
        ctx->stream.error = tgl_predictions_close(ctx, ctx->stream.error);
    }
    /* Once only, since apps call this in a loop until it is clear. */
    if (tgl_context_is_lost(ctx) && !errors->told_of_loss) {
        errors->told_of_loss = true;
        ctx->stream.error = GL_CONTEXT_LOST;
    }
    const GLenum error = ctx->stream.error;
    ctx->stream.error = GL_NO_ERROR;
    return error;
}

/* The server pushes a reset of its device, so this never has to ask. A lost session counts as one too. */
GLenum tgl_reset_status(struct tgl_context *ctx) {
    tgl_call_is_valid(ctx);
    if (!tgl_context_is_lost(ctx) || ctx->errors->told_of_reset)
        return GL_NO_ERROR;
    ctx->errors->told_of_reset = true;
    if (ctx->loses_on_reset)
        tgl_session_notice_loss();
    return ctx->stream.events.reset_status ? ctx->stream.events.reset_status : GL_UNKNOWN_CONTEXT_RESET;
}
