#include "client/libGL/gl/immediate.h"

#include "client/libGL/state/lighting.h"

/* What has been recorded since the last step of another kind. */
enum { CURRENT_VALUES = 1 << 0, MATERIALS = 1 << 1, WHOLE_PRIMITIVE = 1 << 2 };

static void replay_begin(struct tgl_context *ctx, TGL_UNUSED const void *arguments) {
    ctx->list_compiler->has_begun_twice = ctx->primitive;
    if (!ctx->primitive)
        ctx->primitive = TGL_MAYBE_IN_PRIMITIVE;
}

static void replay_end(struct tgl_context *ctx, TGL_UNUSED const void *arguments) {
    /* Inside a primitive, Mesa refuses the whole of a list's own primitive, with its glEnd. */
    const bool may_be_skipped = ctx->is_uncertain || (ctx->is_replaying && ctx->list_compiler->has_begun_twice);
    ctx->primitive = may_be_skipped && ctx->primitive ? TGL_MAYBE_IN_PRIMITIVE : TGL_OUTSIDE_PRIMITIVE;
}

void tgl_primitive_begin(struct tgl_context *ctx, GLenum mode) {
    struct tgl_list_compiler *compiler = ctx->list_compiler;
    if (!tgl_context_is_compatibility(ctx) || mode > GL_PATCHES)
        return;
    if (!compiler->primitive_is_open)
        compiler->primitive = mode;
    compiler->primitive_is_open = true;
    if (ctx->list_mode) {
        const size_t before = compiler->steps.size;
        tgl_list_record(ctx, replay_begin, NULL, 0);
        compiler->begin_step_end = compiler->steps.size;
        compiler->begin_step_size = compiler->steps.size - before;
    }
    if (ctx->list_mode != GL_COMPILE)
        replay_begin(ctx, NULL);
}

void tgl_primitive_end(struct tgl_context *ctx) {
    struct tgl_list_compiler *compiler = ctx->list_compiler;
    /* After one whole primitive, the driver is outside of any. So another, with no step inside, changes nothing. */
    const bool is_bare =
        compiler->primitive_is_open && compiler->steps.size && compiler->begin_step_end == compiler->steps.size;
    if (ctx->list_mode && is_bare && compiler->recorded_marks & WHOLE_PRIMITIVE)
        compiler->steps.size -= compiler->begin_step_size;
    else
        tgl_list_record(ctx, replay_end, NULL, 0);
    compiler->recorded_marks |= WHOLE_PRIMITIVE;
    compiler->begin_step_end = 0;
    compiler->primitive_is_open = false;
    if (ctx->list_mode != GL_COMPILE)
        replay_end(ctx, NULL);
}

static void forget_current_values(struct tgl_context *ctx, TGL_UNUSED const void *arguments) {
    TGL_FORGET(ctx, GL_CURRENT_COLOR, GL_CURRENT_NORMAL);
}

/* Returns whether the call sets the value now. While compiling and executing, Mesa does so only at some later point. */
static bool record_current_value(struct tgl_context *ctx) {
    if (!ctx->list_mode)
        return true;
    tgl_list_record_once(ctx, forget_current_values, CURRENT_VALUES);
    if (ctx->list_mode != GL_COMPILE)
        forget_current_values(ctx, NULL);
    return false;
}

void tgl_current_color_set(struct tgl_context *ctx, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha) {
    if (record_current_value(ctx))
        tgl_cell_set(ctx, tgl_state_find(ctx, GL_CURRENT_COLOR), (const double[]){red, green, blue, alpha});
}

void tgl_current_normal_set(struct tgl_context *ctx, GLfloat x, GLfloat y, GLfloat z) {
    if (record_current_value(ctx))
        tgl_cell_set(ctx, tgl_state_find(ctx, GL_CURRENT_NORMAL), (const double[]){x, y, z});
}

void tgl_current_values_forget(struct tgl_context *ctx) {
    if (record_current_value(ctx))
        forget_current_values(ctx, NULL);
}

static void forget_materials(struct tgl_context *ctx, TGL_UNUSED const void *arguments) {
    tgl_state_forget_scope(ctx, TGL_PER_MATERIAL_FACE);
}

void tgl_current_material_set(struct tgl_context *ctx, GLenum face, GLenum pname, struct tgl_parameter_values given) {
    if (ctx->list_mode)
        tgl_list_record_once(ctx, forget_materials, MATERIALS);
    if (!ctx->list_mode)
        tgl_material_set(ctx, face, pname, given);
    else if (ctx->list_mode != GL_COMPILE)
        forget_materials(ctx, NULL);
}
