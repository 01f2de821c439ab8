#include "client/libGL/state/array_queries.h"

#include "client/libGL/context_state.h"

static void give(struct tgl_context *ctx, void **pointer, const void *value) {
    if (!tgl_error_if_in_primitive(ctx) && pointer)
        *pointer = (void *)value;
}

static void give_fixed(struct tgl_context *ctx, const struct tgl_vertex_array *object, GLenum pname, GLuint unit,
                       void **pointer) {
    for (unsigned array = TGL_ARRAY_VERTEX; array <= TGL_ARRAY_TEXTURE && ctx->arrays.texture_units; array++) {
        if (tgl_fixed_array_names(array)->pointer != pname)
            continue;
        if (unit < ctx->arrays.texture_units)
            give(ctx, pointer, object->arrays[array + (array == TGL_ARRAY_TEXTURE ? unit : 0)].pointer);
        else
            tgl_error_raise(ctx, GL_INVALID_VALUE);
        return;
    }
    tgl_error_raise(ctx, GL_INVALID_ENUM);
}

static void give_generic(struct tgl_context *ctx, const struct tgl_vertex_array *object, GLenum pname, GLuint index,
                         void **pointer) {
    if (index >= ctx->arrays.attributes || pname != GL_VERTEX_ATTRIB_ARRAY_POINTER)
        tgl_error_raise(ctx, index >= ctx->arrays.attributes ? GL_INVALID_VALUE : GL_INVALID_ENUM);
    else
        give(ctx, pointer, object->arrays[index].pointer);
}

void tgl_pointer_get(struct tgl_context *ctx, GLenum pname, void **pointer) {
    const bool has_records = !ctx->is_core && !ctx->is_es;
    if (pname == GL_DEBUG_CALLBACK_FUNCTION)
        give(ctx, pointer, (const void *)ctx->debug.callback);
    else if (pname == GL_DEBUG_CALLBACK_USER_PARAM)
        give(ctx, pointer, ctx->debug.user);
    else if (pname == GL_SELECTION_BUFFER_POINTER && has_records)
        give(ctx, pointer, ctx->records.selection.memory);
    else if (pname == GL_FEEDBACK_BUFFER_POINTER && has_records)
        give(ctx, pointer, ctx->records.feedback.memory);
    else
        give_fixed(ctx, ctx->arrays.bound, pname, ctx->arrays.texture_unit, pointer);
}

void tgl_pointer_of_attribute(struct tgl_context *ctx, GLuint index, GLenum pname, void **pointer) {
    give_generic(ctx, ctx->arrays.bound, pname, index, pointer);
}

void tgl_pointer_of_unit(struct tgl_context *ctx, GLenum pname, GLuint unit, void **pointer) {
    give_fixed(ctx, ctx->arrays.bound, pname == GL_TEXTURE_COORD_ARRAY_POINTER ? pname : GL_NONE, unit, pointer);
}

void tgl_pointer_in_object(struct tgl_context *ctx, GLuint name, bool indexed, GLuint index, GLenum pname,
                           void **pointer) {
    const struct tgl_vertex_array *object = name ? tgl_vertex_array_find(ctx, name) : NULL;
    if (!object)
        tgl_error_raise(ctx, GL_INVALID_OPERATION);
    else if (indexed && pname != GL_TEXTURE_COORD_ARRAY_POINTER)
        give_generic(ctx, object, pname, index, pointer);
    else
        give_fixed(ctx, object, pname, indexed ? index : ctx->arrays.texture_unit, pointer);
}

bool tgl_array_parameter(struct tgl_context *ctx, GLuint index, GLenum pname, GLint *value) {
    if (!value || index >= ctx->arrays.attributes || pname != GL_VERTEX_ATTRIB_ARRAY_ENABLED ||
        (ctx->is_core && !ctx->arrays.bound->name))
        return false;
    *value = (GLint)(ctx->arrays.bound->enabled >> index & 1);
    return true;
}
