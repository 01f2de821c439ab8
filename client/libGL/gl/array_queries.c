#include "client/libGL/gl/array_queries.h"

#include "client/libGL/gl/selection.h"
#include "client/libGL/gl/vertex_array.h"
#include "client/libGL/state/audit.h"
#include "client/libGL/state/debug.h"
#include "client/libGL/state/errors.h"
#include "client/libGL/state/limits.h"

static void give(struct tgl_context *ctx, void **pointer, const void *value) {
    if (!tgl_error_if_in_primitive(ctx) && pointer)
        *pointer = (void *)value;
    tgl_call_is_valid(ctx);
}

static void give_fixed(struct tgl_context *ctx, const struct tgl_vertex_array *object, GLenum pname, GLuint unit,
                       void **pointer) {
    for (unsigned array = TGL_ARRAY_VERTEX; array <= TGL_ARRAY_TEXTURE && ctx->arrays->texture_units; array++) {
        if (tgl_fixed_array_names(array)->pointer != pname)
            continue;
        if (unit < ctx->arrays->texture_units)
            give(ctx, pointer, object->arrays[array + (array == TGL_ARRAY_TEXTURE ? unit : 0)].pointer);
        else
            tgl_error_raise(ctx, GL_INVALID_VALUE);
        return;
    }
    tgl_error_raise(ctx, GL_INVALID_ENUM);
}

static void give_generic(struct tgl_context *ctx, const struct tgl_vertex_array *object, GLenum pname, GLuint index,
                         void **pointer) {
    if (index >= ctx->arrays->attributes || pname != GL_VERTEX_ATTRIB_ARRAY_POINTER)
        tgl_error_raise(ctx, index >= ctx->arrays->attributes ? GL_INVALID_VALUE : GL_INVALID_ENUM);
    else
        give(ctx, pointer, object->arrays[index].pointer);
}

void tgl_pointer_get(struct tgl_context *ctx, GLenum pname, void **pointer) {
    const bool has_records = !ctx->is_core && !ctx->is_es;
    if (pname == GL_DEBUG_CALLBACK_FUNCTION)
        give(ctx, pointer, (const void *)ctx->debug->callback);
    else if (pname == GL_DEBUG_CALLBACK_USER_PARAM)
        give(ctx, pointer, ctx->debug->user);
    else if (pname == GL_SELECTION_BUFFER_POINTER && has_records)
        give(ctx, pointer, ctx->selection->selection.memory);
    else if (pname == GL_FEEDBACK_BUFFER_POINTER && has_records)
        give(ctx, pointer, ctx->selection->feedback.memory);
    else
        give_fixed(ctx, ctx->arrays->bound, pname, ctx->arrays->texture_unit, pointer);
}

void tgl_pointer_of_attribute(struct tgl_context *ctx, GLuint index, GLenum pname, void **pointer) {
    give_generic(ctx, ctx->arrays->bound, pname, index, pointer);
}

void tgl_pointer_of_unit(struct tgl_context *ctx, GLenum pname, GLuint unit, void **pointer) {
    give_fixed(ctx, ctx->arrays->bound, pname == GL_TEXTURE_COORD_ARRAY_POINTER ? pname : GL_NONE, unit, pointer);
}

void tgl_pointer_in_object(struct tgl_context *ctx, GLuint name, bool indexed, GLuint index, GLenum pname,
                           void **pointer) {
    const struct tgl_vertex_array *object = name ? tgl_vertex_array_find(ctx, name) : NULL;
    if (!object)
        tgl_error_raise(ctx, GL_INVALID_OPERATION);
    else if (indexed && pname != GL_TEXTURE_COORD_ARRAY_POINTER)
        give_generic(ctx, object, pname, index, pointer);
    else
        give_fixed(ctx, object, pname, indexed ? index : ctx->arrays->texture_unit, pointer);
}

/* NULL where the query is an error, or may be one. */
static const struct tgl_array *pointer_asked_for(struct tgl_context *ctx, GLuint index) {
    const struct tgl_vertex_array *object = ctx->arrays->bound;
    const bool is_known = index < ctx->arrays->attributes && !(object->unsure >> index & 1);
    return is_known && (!ctx->is_core || object->object.name) ? &object->arrays[index] : NULL;
}

/* Also NULL while its divisor is unknown. */
static const struct tgl_array *attribute_asked_for(struct tgl_context *ctx, GLuint index) {
    const struct tgl_array *array = pointer_asked_for(ctx, index);
    return array && !(ctx->arrays->bound->unknown_divisors >> index & 1) ? array : NULL;
}

static GLuint buffer_name(const struct tgl_context *ctx, const struct tgl_array *array) {
    return tgl_object_name(ctx->arrays->bound->arrays[array->binding].buffer);
}

bool tgl_attribute_get(struct tgl_context *ctx, GLuint index, GLenum pname, GLenum type, void *value) {
    const struct tgl_array *array = value ? attribute_asked_for(ctx, index) : NULL;
    if (array && pname == GL_VERTEX_ATTRIB_ARRAY_ENABLED)
        tgl_value_store(value, type, 0, (double)(ctx->arrays->bound->enabled >> index & 1));
    else if (array && pname == GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING)
        tgl_value_store(value, type, 0, buffer_name(ctx, array));
    else
        return false;
    return true;
}

bool tgl_vertex_binding_get(struct tgl_context *ctx, GLuint index, GLenum pname, GLenum type, void *value) {
    /* The driver never sees a pointer into the app's memory, so it cannot be asked even if the divisor is unknown. */
    const struct tgl_array *array = pname == GL_VERTEX_BINDING_OFFSET ? pointer_asked_for(ctx, index) : NULL;
    if (!array || array->buffer || !tgl_function_is_present(ctx, TGL_FUNCTION_BindVertexBuffer))
        return false;
    tgl_value_store(value, type, 0, (double)array->offset);
    tgl_audit_skip(ctx);
    return true;
}

static tgl_key layout_key(const struct tgl_context *ctx, const struct tgl_array *array) {
    const struct tgl_array *binding = &ctx->arrays->bound->arrays[array->binding];
    return TGL_KEY((int64_t)array->format, array->given_stride, array->binding, binding->stride, binding->divisor);
}

tgl_key tgl_attribute_key(struct tgl_context *ctx, GLuint index, GLenum pname) {
    const struct tgl_array *array = attribute_asked_for(ctx, index);
    const bool is_of_layout = (pname >= GL_VERTEX_ATTRIB_ARRAY_SIZE && pname <= GL_VERTEX_ATTRIB_ARRAY_TYPE) ||
                              pname == GL_VERTEX_ATTRIB_ARRAY_NORMALIZED || pname == GL_VERTEX_ATTRIB_ARRAY_INTEGER ||
                              pname == GL_VERTEX_ATTRIB_ARRAY_LONG || pname == GL_VERTEX_ATTRIB_ARRAY_DIVISOR ||
                              pname == GL_VERTEX_ATTRIB_BINDING;
    return array && is_of_layout ? layout_key(ctx, array) : 0;
}

/* The fixed-function array that one of its names belongs to, or TGL_ARRAYS. GLES has only some of them. */
static unsigned fixed_array_named(struct tgl_context *ctx, GLenum pname) {
    for (unsigned array = TGL_ARRAY_VERTEX; pname && array <= TGL_ARRAY_TEXTURE && ctx->arrays->texture_units;
         array++) {
        const struct tgl_array_names *names = tgl_fixed_array_names(array);
        const bool exists =
            ctx->is_es ? array <= TGL_ARRAY_COLOR || array == TGL_ARRAY_TEXTURE : array != TGL_ARRAY_POINT_SIZE;
        if (exists && (pname == names->capability || pname == names->size || pname == names->type ||
                       pname == names->stride || pname == names->buffer))
            return array == TGL_ARRAY_TEXTURE ? tgl_array_of_unit(ctx->arrays->texture_unit) : array;
    }
    return TGL_ARRAYS;
}

bool tgl_fixed_array_get(struct tgl_context *ctx, GLenum pname, bool is_capability, GLenum type, void *value) {
    const unsigned array = fixed_array_named(ctx, pname);
    if (array == TGL_ARRAYS || (!is_capability && ctx->arrays->bound->unsure >> array & 1))
        return false;
    const struct tgl_array_names *names = tgl_fixed_array_names(TGL_MIN(array, TGL_ARRAY_TEXTURE));
    if (pname == names->capability)
        tgl_value_store(value, type, 0, (double)(ctx->arrays->bound->enabled >> array & 1));
    else if (pname == names->buffer && !is_capability)
        tgl_value_store(value, type, 0, buffer_name(ctx, &ctx->arrays->bound->arrays[array]));
    else
        return false;
    return true;
}

tgl_key tgl_fixed_array_key(struct tgl_context *ctx, GLenum pname) {
    const unsigned array = fixed_array_named(ctx, pname);
    return array == TGL_ARRAYS || ctx->arrays->bound->unsure >> array & 1
               ? 0
               : layout_key(ctx, &ctx->arrays->bound->arrays[array]);
}
