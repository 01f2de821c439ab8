#include "client/libGL/state/debug.h"

#include "client/libGL/state/errors.h"
#include "client/libGL/state/mirror.h"
#include "proto/gl_encoders.h"

/* An app that runs with deferred errors has chosen speed over knowing which call failed. */
static bool may_wait(const struct tgl_context *ctx) {
    return ctx->debug->callback && !tgl_errors_are_deferred(ctx);
}

void tgl_debug_set_callback(struct tgl_context *ctx, GLDEBUGPROC callback, const void *user) {
    /* Earlier calls' messages belong to the earlier callback. */
    ctx->debug->waits_once = ctx->debug->callback != NULL;
    tgl_debug_catch_up(ctx);
    ctx->debug->callback = callback;
    ctx->debug->user = user;
    tgl_send_TglDebugCallback(ctx, callback != NULL);
    ctx->stream.needs_epilogue = true;
}

void tgl_debug_expect_message(struct tgl_context *ctx) {
    if (may_wait(ctx))
        ctx->stream.needs_epilogue = ctx->debug->waits_once = true;
}

bool tgl_debug_catch_up(struct tgl_context *ctx) {
    struct tgl_debug *debug = ctx->debug;
    /* The callback may make GL calls of its own, whose messages come after it has returned. */
    if (debug->is_calling_back)
        return true;
    const bool is_synchronous = may_wait(ctx) && tgl_state_integer(ctx, GL_DEBUG_OUTPUT_SYNCHRONOUS, true);
    if ((is_synchronous || debug->waits_once) && !tgl_stream_is_settled(&ctx->stream))
        tgl_stream_sync(&ctx->stream, "synchronous debug output");
    debug->waits_once = false;
    if (!ctx->stream.events.is_complete)
        return is_synchronous;
    const struct tgl_byte_buffer records = tgl_request_take_debug_records(&ctx->stream.events);
    debug->is_calling_back = true;
    struct tgl_debug_record record;
    for (size_t at = 0; !records.failed && at < records.size && debug->callback;
         at += sizeof record + record.length + 1) {
        memcpy(&record, records.bytes + at, sizeof record);
        debug->callback(record.source, record.type, record.id, record.severity, (GLsizei)record.length,
                        (const GLchar *)records.bytes + at + sizeof record, debug->user);
    }
    debug->is_calling_back = false;
    free(records.bytes);
    return true;
}
