#include "client/libGL/gl/selection.h"

#include "client/libGL/state/calls.h"
#include "client/libGL/state/errors.h"
#include "proto/gl_encoders.h"

void tgl_selection_set_buffer(struct tgl_context *ctx, GLenum mode, GLsizei size, GLenum type, void *memory) {
    if (!memory && size > 0 && mode == GL_FEEDBACK) {
        tgl_error_raise(ctx, GL_INVALID_VALUE);
        return;
    }
    if (TGL_WAITING_FOR(&ctx->stream, mode == GL_SELECT ? "glSelectBuffer" : "glFeedbackBuffer",
                        tgl_send_TglRecordBuffer(ctx, mode, size, type)))
        *(mode == GL_SELECT ? &ctx->selection->selection : &ctx->selection->feedback) =
            (struct tgl_record_buffer){memory, size};
    tgl_call_is_valid(ctx);
}

GLint tgl_selection_set_mode(struct tgl_context *ctx, GLenum mode) {
    struct tgl_selection *state = ctx->selection;
    const bool is_allowed = tgl_call_is_allowed(ctx) && tgl_context_is_compatibility(ctx);
    /* Apps that can pick often make sure of the mode in every frame. */
    if (is_allowed && !state->mode && mode == GL_RENDER) {
        tgl_call_is_valid(ctx);
        return 0;
    }
    const struct tgl_record_buffer filled = state->mode == GL_SELECT     ? state->selection
                                            : state->mode == GL_FEEDBACK ? state->feedback
                                                                         : (struct tgl_record_buffer){0};
    ctx->stream.waiting_for = "glRenderMode";
    const GLint result = tgl_send_TglRenderMode(ctx, mode, filled.size, filled.memory);
    ctx->stream.waiting_for = NULL;
    if (is_allowed && mode >= GL_RENDER && mode <= GL_SELECT)
        state->mode = mode == GL_RENDER ? 0 : mode;
    tgl_call_is_valid(ctx);
    return result;
}
