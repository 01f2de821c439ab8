#include "client/libGL/state/arrays.h"

#include "client/libGL/context_state.h"

void tgl_vertex_array_reset(struct tgl_vertex_array *object) {
    *object = (struct tgl_vertex_array){.name = object->name};
    for (unsigned i = 0; i < TGL_ARRAYS; i++)
        object->arrays[i] = (struct tgl_array){.element_size = 16, .stride = 16, .binding = (uint8_t)i};
}

void tgl_arrays_init(struct tgl_context *ctx) {
    struct tgl_arrays *arrays = &ctx->arrays;
    arrays->bound = &arrays->initial;
    tgl_vertex_array_reset(arrays->bound);
    const GLint units = tgl_state_integer(ctx, GL_MAX_TEXTURE_COORDS, tgl_state_integer(ctx, GL_MAX_TEXTURE_UNITS, 0));
    arrays->texture_units = TGL_MIN((GLuint)units, TGL_TEXTURE_ARRAYS);
    arrays->attributes = TGL_MIN((GLuint)tgl_state_integer(ctx, GL_MAX_VERTEX_ATTRIBS, 0), TGL_GENERIC_ARRAYS);
}

void tgl_arrays_release(struct tgl_arrays *arrays) {
    tgl_id_map_clear(&arrays->objects, free);
    free(arrays->saved);
}

struct tgl_vertex_array *tgl_vertex_array_find(struct tgl_context *ctx, int64_t name) {
    if (name <= 0)
        return name ? ctx->arrays.bound : &ctx->arrays.initial;
    struct tgl_vertex_array *object = tgl_id_map_get(&ctx->arrays.objects, (GLuint)name);
    if (!object && tgl_name_is_chosen(ctx, TGL_VERTEX_ARRAY, (GLuint)name)) {
        object = TGL_NEW(struct tgl_vertex_array);
        object->name = (GLuint)name;
        tgl_vertex_array_reset(object);
        tgl_id_map_put(&ctx->arrays.objects, object->name, object);
    }
    return object;
}

void tgl_vertex_array_bind(struct tgl_context *ctx, GLuint name) {
    struct tgl_vertex_array *object = tgl_vertex_array_find(ctx, name);
    if (!object)
        return;
    ctx->arrays.bound = object;
    tgl_state_store(ctx, GL_VERTEX_ARRAY_BINDING, &(GLint){(GLint)name});
}

void tgl_vertex_arrays_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names) {
    for (GLsizei i = 0; names && i < count; i++) {
        if (names[i] && names[i] == ctx->arrays.bound->name)
            tgl_vertex_array_bind(ctx, 0);
        if (names[i])
            free(tgl_id_map_remove(&ctx->arrays.objects, names[i]));
    }
    tgl_names_delete(ctx, TGL_VERTEX_ARRAY, count, names);
}

static void note_buffered(struct tgl_vertex_array *object) {
    object->buffered = 0;
    for (unsigned i = 0; i < TGL_ARRAYS; i++)
        object->buffered |= (uint64_t)(object->arrays[object->arrays[i].binding].buffer != 0) << i;
}

/* The offset into a buffer that is gone must not pass for a pointer. */
static void set_buffer(struct tgl_array *array, GLuint buffer) {
    if (array->buffer && !buffer)
        array->pointer = NULL;
    array->buffer = buffer;
}

void tgl_arrays_drop_buffer(struct tgl_context *ctx, GLuint buffer) {
    for (unsigned i = 0; i < TGL_ARRAYS; i++)
        if (ctx->arrays.bound->arrays[i].buffer == buffer)
            set_buffer(&ctx->arrays.bound->arrays[i], 0);
    note_buffered(ctx->arrays.bound);
}

static bool exists(const struct tgl_context *ctx, unsigned array) {
    if (array < TGL_GENERIC_ARRAYS)
        return array < ctx->arrays.attributes;
    return ctx->arrays.texture_units && array < TGL_ARRAY_TEXTURE + ctx->arrays.texture_units;
}

static bool is_fixed_format(unsigned array, GLint size, GLenum type) {
    const bool is_unsigned = type == GL_UNSIGNED_BYTE || type == GL_UNSIGNED_SHORT || type == GL_UNSIGNED_INT;
    if (array == TGL_ARRAY_COLOR || array == TGL_ARRAY_SECONDARY_COLOR)
        return size >= 3;
    if (array == TGL_ARRAY_VERTEX || array == TGL_ARRAY_NORMAL || array >= TGL_ARRAY_TEXTURE)
        return !is_unsigned && size != GL_BGRA && (array != TGL_ARRAY_VERTEX || size >= 2);
    return true;
}

static void point(struct tgl_context *ctx, struct tgl_vertex_array *object, unsigned number, GLuint buffer, GLint size,
                  GLenum type, GLsizei stride, const void *pointer) {
    const unsigned element_size = tgl_vertex_size(size, type);
    if (!object || !exists(ctx, number) || !element_size || stride < 0 || !is_fixed_format(number, size, type))
        return;
    /* Only the initial object may have arrays in the app's memory, but in the compatibility profile. */
    if (!buffer && pointer && (ctx->is_core || (ctx->is_es && object->name)))
        return;
    struct tgl_array *array = &object->arrays[number];
    const bool moves = array->binding != number || !array->buffer != !buffer;
    *array = (struct tgl_array){
        pointer,       (uint8_t)element_size, (uint8_t)number, buffer, stride ? (GLuint)stride : element_size,
        array->divisor};
    if (moves)
        note_buffered(object);
}

void tgl_array_point(struct tgl_context *ctx, unsigned array, GLint size, GLenum type, GLsizei stride,
                     const void *pointer) {
    point(ctx, ctx->arrays.bound, array, tgl_buffer_bound(ctx, GL_ARRAY_BUFFER), size, type, stride, pointer);
}

void tgl_array_offset(struct tgl_context *ctx, int64_t name, unsigned array, GLuint buffer, GLint size, GLenum type,
                      GLsizei stride, GLintptr offset) {
    point(ctx, name ? tgl_vertex_array_find(ctx, name) : NULL, array, buffer, size, type, stride, (const void *)offset);
}

void tgl_arrays_interleave(struct tgl_context *ctx, GLenum format, GLsizei stride, const void *pointer) {
    /* Components of each array, in the order of the enums from GL_V2F on. A colour of -4 is four bytes. */
    static const struct {
        int8_t texture, color, normal, vertex;
    } formats[] = {{0, 0, 0, 2}, {0, 0, 0, 3}, {0, -4, 0, 2}, {0, -4, 0, 3}, {0, 3, 0, 3}, {0, 0, 3, 3}, {0, 4, 3, 3},
                   {2, 0, 0, 3}, {4, 0, 0, 4}, {2, -4, 0, 3}, {2, 3, 0, 3},  {2, 0, 3, 3}, {2, 4, 3, 3}, {4, 4, 3, 4}};
    if (format - GL_V2F >= TGL_COUNT(formats) || stride < 0)
        return;
    const unsigned which = format - GL_V2F;
    const int sizes[] = {formats[which].texture, formats[which].color, formats[which].normal, formats[which].vertex};
    const unsigned arrays[] = {tgl_array_of_unit(ctx->arrays.texture_unit), TGL_ARRAY_COLOR, TGL_ARRAY_NORMAL,
                               TGL_ARRAY_VERTEX};
    const GLsizei packed = 4 * (sizes[0] + (sizes[1] < 0 ? 1 : sizes[1]) + sizes[2] + sizes[3]);
    uintptr_t at = (uintptr_t)pointer;
    for (size_t i = 0; i < TGL_COUNT(arrays); i++) {
        const GLenum type = sizes[i] < 0 ? GL_UNSIGNED_BYTE : GL_FLOAT;
        tgl_array_enable(ctx, TGL_BOUND, arrays[i], sizes[i]);
        tgl_array_point(ctx, arrays[i], abs(sizes[i]), type, stride ? stride : packed, (const void *)at);
        at += tgl_vertex_size(abs(sizes[i]), type);
    }
    tgl_array_enable(ctx, TGL_BOUND, TGL_ARRAY_EDGE_FLAG, false);
    tgl_array_enable(ctx, TGL_BOUND, TGL_ARRAY_INDEX, false);
}

void tgl_arrays_select_unit(struct tgl_context *ctx, GLenum texture) {
    if (texture - GL_TEXTURE0 >= ctx->arrays.texture_units)
        return;
    ctx->arrays.texture_unit = texture - GL_TEXTURE0;
    tgl_state_store(ctx, GL_CLIENT_ACTIVE_TEXTURE, &(GLint){(GLint)texture});
}

void tgl_array_enable(struct tgl_context *ctx, int64_t name, unsigned array, bool enabled) {
    struct tgl_vertex_array *object = tgl_vertex_array_find(ctx, name);
    if (object && exists(ctx, array))
        object->enabled = (object->enabled & ~(UINT64_C(1) << array)) | (uint64_t)enabled << array;
}

void tgl_array_enable_capability(struct tgl_context *ctx, int64_t name, GLenum capability, GLuint unit, bool enabled) {
    if (capability == GL_PRIMITIVE_RESTART_NV) {
        tgl_state_drop(ctx, GL_PRIMITIVE_RESTART);
        tgl_state_store(ctx, capability, &(GLint){enabled});
    }
    tgl_array_enable(ctx, name, tgl_array_of_capability(capability, unit), enabled);
}

static struct tgl_vertex_array *find_with(struct tgl_context *ctx, int64_t name, GLuint attribute) {
    return attribute < ctx->arrays.attributes ? tgl_vertex_array_find(ctx, name) : NULL;
}

void tgl_array_set_binding(struct tgl_context *ctx, int64_t name, GLuint attribute, GLuint binding) {
    struct tgl_vertex_array *object = find_with(ctx, name, TGL_MAX(attribute, binding));
    if (!object || object->arrays[attribute].binding == binding)
        return;
    object->arrays[attribute].binding = (uint8_t)binding;
    note_buffered(object);
}

void tgl_array_set_divisor(struct tgl_context *ctx, int64_t name, GLuint binding, GLuint divisor) {
    struct tgl_vertex_array *object = find_with(ctx, name, binding);
    if (object)
        object->arrays[binding].divisor = divisor;
}

void tgl_array_set_format(struct tgl_context *ctx, int64_t name, GLuint attribute, GLint size, GLenum type) {
    struct tgl_vertex_array *object = find_with(ctx, name, attribute);
    if (object && tgl_vertex_size(size, type))
        object->arrays[attribute].element_size = (uint8_t)tgl_vertex_size(size, type);
}

void tgl_array_set_buffers(struct tgl_context *ctx, int64_t name, GLuint first, GLsizei count, const GLuint *buffers) {
    struct tgl_vertex_array *object = find_with(ctx, name, first);
    if (!object || (GLuint)count > ctx->arrays.attributes - first)
        return;
    for (GLsizei i = 0; i < count; i++)
        set_buffer(&object->arrays[first + (GLuint)i], buffers ? buffers[i] : 0);
    note_buffered(object);
}

void tgl_array_set_element_buffer(struct tgl_context *ctx, int64_t name, GLuint buffer) {
    struct tgl_vertex_array *object = tgl_vertex_array_find(ctx, name);
    if (!object)
        return;
    /* It fails for a name that was generated but never bound. */
    tgl_group_lock(ctx);
    const bool is_sure = !buffer || tgl_buffer_is_sure(ctx, tgl_buffer_find(ctx, TGL_BY_NAME, buffer));
    tgl_group_unlock(ctx);
    object->element_buffer = is_sure ? buffer : TGL_UNKNOWN_NAME;
}
