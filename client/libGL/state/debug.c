#include "client/libGL/state/debug.h"

#include "client/libGL/context_state.h"

void tgl_debug_update(struct tgl_context *ctx) {
    struct tgl_debug *debug = &ctx->debug;
    /* An app that runs with deferred errors has chosen speed over knowing which call failed. */
    debug->waits_after_each_call =
        debug->callback && !ctx->errors.deferred && tgl_state_integer(ctx, GL_DEBUG_OUTPUT_SYNCHRONOUS, 0);
    debug->synchronous |= debug->waits_after_each_call;
}

void tgl_debug_set_callback(struct tgl_context *ctx, GLDEBUGPROC callback, const void *user) {
    /* Earlier calls' messages belong to the earlier callback. */
    ctx->debug.waits_once = ctx->debug.callback != NULL;
    tgl_debug_catch_up(ctx);
    ctx->debug.callback = callback;
    ctx->debug.user = user;
    tgl_send_TglDebugCallback(ctx, callback != NULL);
    tgl_debug_update(ctx);
}

void tgl_debug_note_reply(struct tgl_context *ctx) {
    ctx->debug.synchronous |= ctx->news.arrived;
}

void tgl_debug_expect_message(struct tgl_context *ctx) {
    if (ctx->debug.callback && !ctx->errors.deferred)
        ctx->debug.synchronous = ctx->debug.waits_once = true;
}

void tgl_debug_catch_up(struct tgl_context *ctx) {
    struct tgl_debug *debug = &ctx->debug;
    if (debug->is_calling_back)
        return;
    if ((debug->waits_after_each_call || debug->waits_once) && !tgl_batch_is_settled(&ctx->batch))
        tgl_call_sync(ctx, "synchronous debug output");
    debug->waits_once = false;
    debug->synchronous = debug->waits_after_each_call;
    const struct tgl_byte_buffer news = tgl_news_take_records(&ctx->news);
    debug->is_calling_back = true;
    struct tgl_debug_record record;
    for (size_t at = 0; !news.failed && at < news.size && debug->callback; at += sizeof record + record.length + 1) {
        memcpy(&record, news.bytes + at, sizeof record);
        debug->callback(record.source, record.type, record.id, record.severity, (GLsizei)record.length,
                        (const GLchar *)news.bytes + at + sizeof record, debug->user);
    }
    debug->is_calling_back = false;
    free(news.bytes);
}
