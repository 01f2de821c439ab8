#include "client/libGL/state/calls.h"

#include "client/libGL/state/answers.h"
#include "proto/gl_encoders.h"

void tgl_primitive_resolve(struct tgl_context *ctx) {
    assert(!ctx->is_replaying);
    tgl_send_TglCheckPrimitive(ctx);
    tgl_stream_sync(&ctx->stream, "a call between glBegin and glEnd");
    ctx->primitive = ctx->stream.reply.in_primitive ? TGL_IN_PRIMITIVE : TGL_OUTSIDE_PRIMITIVE;
}

static tgl_key form_of(enum tgl_function function, tgl_check check) {
    return check == TGL_ASK ? 0 : tgl_key_add_function(check, function);
}

tgl_check tgl_call_prepare_slowly(struct tgl_context *ctx, enum tgl_function function, tgl_check check) {
    if (check == TGL_INVALID || ctx->availability[function] == TGL_ABSENT)
        return TGL_INVALID;
    if (!tgl_function_is_present(ctx, function))
        check = TGL_ASK;
    if (check == TGL_VALID || check == TGL_UNCHECKED)
        return check;
    const enum tgl_form_status status = tgl_form_recall(ctx->answers, form_of(function, check));
    if (status != TGL_FORM_NEW)
        return status == TGL_FORM_ACCEPTED ? TGL_VALID : TGL_INVALID;
    /* Earlier errors are pushed, so that the one in the next reply is this call's. */
    tgl_send_TglPollError(&ctx->stream);
    return check;
}

bool tgl_call_ask_verdict(struct tgl_context *ctx, enum tgl_function function, tgl_check check) {
    tgl_stream_sync(&ctx->stream, tgl_function_infos[function].name);
    const GLenum error = ctx->stream.reply_error;
    if (tgl_context_is_lost(ctx))
        return false;
    tgl_stream_clear_call(&ctx->stream);
    if (error != GL_OUT_OF_MEMORY)
        tgl_form_remember(ctx->answers, form_of(function, check), error ? TGL_FORM_REFUSED : TGL_FORM_ACCEPTED);
    /* Drivers have more functions than they promise, and refuse the others as invalid operations. */
    if (ctx->availability[function] == TGL_NOT_PROMISED && (!error || error == GL_INVALID_OPERATION))
        ctx->availability[function] = error ? TGL_ABSENT : TGL_PRESENT;
    return !error;
}
