#include "client/libGL/state/lists.h"

#include "client/libGL/context_state.h"

static bool has_lists(const struct tgl_context *ctx) {
    return !ctx->is_core && !ctx->is_es;
}

bool tgl_list_executes(struct tgl_context *ctx, uint64_t state) {
    if (ctx->list.mode)
        ctx->group->lists.effects |= state;
    return ctx->list.mode != GL_COMPILE;
}

void tgl_lists_forget(struct tgl_context *ctx, uint64_t state) {
    ctx->mirror.unknown |= state;
    ctx->mirror.touched |= state;
    if (state & TGL_STATE_TEXTURES)
        tgl_textures_forget_bindings(ctx);
    if (state & TGL_STATE_QUERIES)
        tgl_queries_release(&ctx->queries);
    if (state & TGL_STATE_FRONT)
        ctx->drawables.draws_to_front = ctx->drawables.front_changed = true;
}

GLuint tgl_lists_generate(struct tgl_context *ctx, GLsizei range) {
    tgl_group_lock(ctx);
    GLuint *highest = &ctx->group->lists.highest, first = *highest + 1;
    if (has_lists(ctx) && !ctx->in_primitive && !ctx->list.mode && range > 0 && range <= TGL_MAX_NEW_LISTS &&
        *highest < INT32_MAX)
        tgl_send_TglMakeLists(ctx, first, range);
    else
        first = tgl_send_GenLists(ctx, range);
    if (first)
        *highest = TGL_MAX(*highest, first + (GLuint)range - 1);
    tgl_group_unlock(ctx);
    return first;
}

void tgl_list_begin(struct tgl_context *ctx, GLuint list, GLenum mode) {
    if (!has_lists(ctx) || ctx->list.mode || !list || (mode != GL_COMPILE && mode != GL_COMPILE_AND_EXECUTE))
        return;
    ctx->list.mode = mode;
    tgl_group_lock(ctx);
    ctx->group->lists.highest = TGL_MAX(ctx->group->lists.highest, list);
    tgl_group_unlock(ctx);
}

void tgl_list_end(struct tgl_context *ctx) {
    ctx->list.mode = 0;
    ctx->list.primitive_is_open = false;
}

void tgl_lists_called(struct tgl_context *ctx) {
    if (ctx->list.mode != GL_COMPILE && ctx->group->lists.effects)
        tgl_lists_forget(ctx, ctx->group->lists.effects);
}

void tgl_primitive_begin(struct tgl_context *ctx, GLenum mode) {
    if (!has_lists(ctx) || mode > GL_PATCHES || ctx->in_primitive)
        return;
    ctx->list.primitive = mode;
    ctx->list.primitive_is_open = true;
    ctx->in_primitive = ctx->list.mode != GL_COMPILE;
}

void tgl_primitive_end(struct tgl_context *ctx) {
    /* A display list may have begun it, and then the driver has refused what was mirrored since. */
    if (!ctx->in_primitive && !ctx->list.mode && has_lists(ctx))
        tgl_state_forget_attributes(ctx);
    ctx->in_primitive = ctx->list.primitive_is_open = false;
}

void tgl_records_set_buffer(struct tgl_context *ctx, GLenum mode, GLsizei size, GLenum type, void *memory) {
    if (!memory && size > 0 && mode == GL_FEEDBACK) {
        tgl_error_raise(ctx, GL_INVALID_VALUE);
        return;
    }
    if (TGL_WAITING_FOR(ctx, mode == GL_SELECT ? "glSelectBuffer" : "glFeedbackBuffer",
                        tgl_send_TglRecordBuffer(ctx, mode, size, type)))
        *(mode == GL_SELECT ? &ctx->records.selection : &ctx->records.feedback) =
            (struct tgl_record_buffer){memory, size};
}

GLint tgl_records_set_mode(struct tgl_context *ctx, GLenum mode) {
    struct tgl_records *records = &ctx->records;
    const struct tgl_record_buffer filled = records->mode == GL_SELECT     ? records->selection
                                            : records->mode == GL_FEEDBACK ? records->feedback
                                                                           : (struct tgl_record_buffer){0};
    ctx->waiting_for = "glRenderMode";
    const GLint result = tgl_send_TglRenderMode(ctx, mode, filled.size, filled.memory);
    ctx->waiting_for = NULL;
    if (!ctx->in_primitive && mode >= GL_RENDER && mode <= GL_SELECT)
        records->mode = mode;
    return result;
}
