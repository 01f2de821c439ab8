#include "client/libGL/state/errors.h"

#include "client/libGL/context_state.h"
#include "common/clock.h"

enum { POLL_PERIOD_MS = 2, MAX_NEEDLESS_DOUBTS = 64 };

void tgl_errors_init(struct tgl_errors *errors) {
    const char *mode = getenv("TELEGL_ERRORS");
    errors->deferred = mode && !strcmp(mode, "deferred");
}

void tgl_error_note(struct tgl_context *ctx, GLenum error) {
    ctx->errors.last_reported = error;
    if (error)
        ctx->group->shapes.doubts++;
    if (error == GL_OUT_OF_MEMORY)
        ctx->group->buffers.failures++;
    if (!ctx->errors.pending)
        ctx->errors.pending = error;
}

void tgl_errors_poll(struct tgl_context *ctx) {
    if (!ctx->errors.poll_wanted)
        return;
    ctx->errors.poll_wanted = false;
    ctx->errors.polled_ns = tgl_now_ns();
    tgl_send_TglPollError(ctx);
}

void tgl_error_raise(struct tgl_context *ctx, GLenum error) {
    tgl_send_TglRaiseError(ctx, error);
}

bool tgl_error_if_in_primitive(struct tgl_context *ctx) {
    if (ctx->in_primitive)
        tgl_error_raise(ctx, GL_INVALID_OPERATION);
    return ctx->in_primitive;
}

/* Only the driver knows whether it took the glBegin. If it did, it reports nothing here. */
static bool ask_if_refused(struct tgl_context *ctx) {
    const GLenum error = tgl_send_GetError(ctx);
    if (error) {
        ctx->in_primitive = false;
        ctx->errors.needless_doubts = 0;
        tgl_error_note(ctx, error);
    }
    return error;
}

/* An app that makes such calls as a habit is spared the waits. */
bool tgl_primitive_was_refused(struct tgl_context *ctx) {
    if (ctx->errors.deferred || ctx->errors.needless_doubts == MAX_NEEDLESS_DOUBTS)
        return false;
    ctx->errors.needless_doubts++;
    return ask_if_refused(ctx);
}

GLenum tgl_error_get(struct tgl_context *ctx) {
    struct tgl_errors *errors = &ctx->errors;
    if (ctx->in_primitive && !errors->deferred) {
        if (!ask_if_refused(ctx))
            return GL_NO_ERROR;
    } else if (errors->deferred) {
        tgl_error_note(ctx, tgl_news_take_error(&ctx->news));
        errors->poll_wanted = !tgl_batch_is_settled(&ctx->batch);
        if (tgl_now_ns() - errors->polled_ns > POLL_PERIOD_MS * TGL_NS_PER_MS) {
            tgl_errors_poll(ctx);
            tgl_batch_submit(ctx);
        }
    } else if (!tgl_batch_is_settled(&ctx->batch)) {
        tgl_call_sync(ctx, "glGetError");
    }
    /* Once only, since apps call this in a loop until it is clear. */
    if (tgl_context_is_lost(ctx) && !errors->told_of_loss) {
        errors->told_of_loss = true;
        errors->pending = GL_CONTEXT_LOST;
    }
    const GLenum error = errors->pending;
    errors->pending = GL_NO_ERROR;
    return error;
}

/* A reset of the server's device ends the session, so this never has to ask. */
GLenum tgl_reset_status(struct tgl_context *ctx) {
    if (!tgl_context_is_lost(ctx) || ctx->errors.told_of_reset)
        return GL_NO_ERROR;
    ctx->errors.told_of_reset = true;
    if (ctx->loses_on_reset)
        tgl_session_notice_loss();
    return GL_UNKNOWN_CONTEXT_RESET;
}
