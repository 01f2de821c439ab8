#include "client/libGL/gl/vertex_array.h"

#include "client/libGL/state/answers.h"
#include "client/libGL/state/limits.h"
#include "client/libGL/state/setters.h"
#include "proto/gl_encoders.h"

/* The least that GL allows for each of these limits. */
enum { USUAL_STRIDE = 2048, USUAL_RELATIVE_OFFSET = 2047 };

static void release_vertex_array(struct tgl_object *record) {
    struct tgl_vertex_array *object = (struct tgl_vertex_array *)record;
    for (unsigned i = 0; object->arrays && i < TGL_ARRAYS; i++)
        tgl_object_release(object->arrays[i].buffer);
    free(object->arrays);
    tgl_binding_release(&object->element_buffer);
    *object = (struct tgl_vertex_array){.object = object->object};
}

const struct tgl_class_info tgl_vertex_array_class = {sizeof(struct tgl_vertex_array), release_vertex_array,
                                                      TGL_MAY_EXIST, false};

void tgl_vertex_array_reset(struct tgl_vertex_array *object) {
    release_vertex_array(&object->object);
    object->arrays = tgl_checked(calloc(TGL_ARRAYS, sizeof *object->arrays));
    for (unsigned i = 0; i < TGL_ARRAYS; i++)
        object->arrays[i] = (struct tgl_array){.element_size = 16, .stride = 16, .binding = (uint8_t)i};
}

void tgl_vertex_array_copy(struct tgl_vertex_array *to, const struct tgl_vertex_array *from) {
    tgl_vertex_array_reset(to);
    to->enabled = from->enabled;
    to->buffered = from->buffered;
    to->unsure = from->unsure;
    to->unknown_divisors = from->unknown_divisors;
    tgl_binding_copy(&to->element_buffer, &from->element_buffer);
    memcpy(to->arrays, from->arrays, TGL_ARRAYS * sizeof *to->arrays);
    for (unsigned i = 0; i < TGL_ARRAYS; i++)
        tgl_object_retain(to->arrays[i].buffer);
}

struct tgl_arrays *tgl_arrays_new(struct tgl_context *ctx) {
    struct tgl_arrays *arrays = TGL_NEW(struct tgl_arrays);
    arrays->bound = arrays->initial = tgl_object_new_unnamed(ctx, TGL_VERTEX_ARRAY);
    tgl_vertex_array_reset(arrays->initial);
    ctx->bindings->element_buffer = &arrays->initial->element_buffer;
    const GLint units = tgl_limit(ctx, GL_MAX_TEXTURE_COORDS, tgl_limit(ctx, GL_MAX_TEXTURE_UNITS, 0));
    arrays->texture_units = tgl_context_has_fixed_function(ctx) ? TGL_MIN((GLuint)units, TGL_TEXTURE_ARRAYS) : 0;
    arrays->attributes = TGL_MIN((GLuint)tgl_limit(ctx, GL_MAX_VERTEX_ATTRIBS, 0), TGL_GENERIC_ARRAYS);
    return arrays;
}

/* The bound object needs no reference of its own: no other context can delete it, and this one unbinds it then. */
void tgl_arrays_free(struct tgl_arrays *arrays) {
    tgl_object_release(arrays->initial);
    free(arrays);
}

struct tgl_vertex_array *tgl_vertex_array_find(struct tgl_context *ctx, int64_t name) {
    if (name <= 0)
        return name ? ctx->arrays->bound : ctx->arrays->initial;
    struct tgl_vertex_array *object = tgl_object_find(ctx, TGL_VERTEX_ARRAY, (GLuint)name);
    if (!object || !object->object.is_generated)
        return NULL;
    if (!object->arrays)
        tgl_vertex_array_reset(object);
    return object;
}

tgl_check tgl_vertex_array_check_bind(struct tgl_context *ctx, GLuint name) {
    return tgl_valid_if(ctx, tgl_vertex_array_find(ctx, name));
}

void tgl_vertex_array_bind(struct tgl_context *ctx, GLuint name) {
    struct tgl_vertex_array *object = tgl_vertex_array_find(ctx, name);
    if (!object)
        return;
    object->object.existence = TGL_EXISTS;
    ctx->arrays->bound = object;
    ctx->bindings->element_buffer = &object->element_buffer;
}

static void unbind(struct tgl_context *ctx, struct tgl_object *object) {
    if (object == &ctx->arrays->bound->object)
        tgl_vertex_array_bind(ctx, 0);
}

void tgl_vertex_arrays_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names) {
    tgl_objects_delete(ctx, TGL_VERTEX_ARRAY, count, names, unbind);
}

static void note_buffered(struct tgl_vertex_array *object) {
    object->buffered = 0;
    for (unsigned i = 0; i < TGL_ARRAYS; i++)
        object->buffered |= (uint64_t)(object->arrays[object->arrays[i].binding].buffer != NULL) << i;
}

static void attach(struct tgl_vertex_array *object, unsigned binding, void *buffer) {
    struct tgl_array *array = &object->arrays[binding];
    const bool changes_place = !array->buffer != !buffer;
    TGL_OBJECT_ASSIGN(array->buffer, buffer);
    /* An offset into a buffer that is gone must not pass for a pointer. */
    array->is_in_memory = false;
    if (changes_place)
        note_buffered(object);
}

void tgl_arrays_drop_buffer(struct tgl_context *ctx, struct tgl_object *buffer) {
    struct tgl_vertex_array *object = ctx->arrays->bound;
    for (unsigned i = 0; i < TGL_ARRAYS; i++)
        if ((struct tgl_object *)object->arrays[i].buffer == buffer)
            attach(object, i, NULL);
}

/* What a call's validity can depend on, of the object that it changes. */
enum object_kind { USABLE, CORE_DEFAULT, NOT_YET_MADE, NAMED_ZERO, NO_SUCH_NAME };

static enum object_kind kind_of(struct tgl_context *ctx, int64_t name) {
    const struct tgl_vertex_array *object = tgl_vertex_array_find(ctx, name);
    if (!object || !name)
        return object ? NAMED_ZERO : NO_SUCH_NAME;
    if (object->object.existence != TGL_EXISTS)
        return NOT_YET_MADE;
    return ctx->is_core && object == ctx->arrays->initial ? CORE_DEFAULT : USABLE;
}

/* An object that is not known to be made may be so by now, which no form can say. */
static tgl_check valid_or_form(struct tgl_context *ctx, int64_t name, bool is_usual, tgl_key form) {
    const enum object_kind kind = kind_of(ctx, name);
    const bool is_default = tgl_vertex_array_find(ctx, name) == ctx->arrays->initial;
    return kind == NOT_YET_MADE         ? TGL_ASK
           : kind == USABLE && is_usual ? TGL_VALID
                                        : TGL_KEY_ADD(form, kind, is_default);
}

/* The object that an accepted call has changed. */
static struct tgl_vertex_array *changed_object(struct tgl_context *ctx, int64_t name) {
    struct tgl_vertex_array *object = tgl_vertex_array_find(ctx, name);
    /* EXT_direct_state_access makes the object of a name that was never bound. Other calls may pass and not make it. */
    if (TGL_UNLIKELY(object && object->object.existence != TGL_EXISTS) && tgl_context_can_ask(ctx) &&
        tgl_send_IsVertexArray(ctx, object->object.name))
        object->object.existence = TGL_EXISTS;
    return object;
}

static bool exists(const struct tgl_context *ctx, unsigned array) {
    if (array < TGL_GENERIC_ARRAYS)
        return array < ctx->arrays->attributes;
    return ctx->arrays->texture_units && array < TGL_ARRAY_TEXTURE + ctx->arrays->texture_units;
}

static bool is_usual_format(const struct tgl_context *ctx, struct tgl_array_format format) {
    const GLint size = format.size;
    const bool is_small_integer = format.type >= GL_BYTE && format.type <= GL_UNSIGNED_SHORT;
    const bool is_float = format.type == GL_FLOAT || (format.type == GL_DOUBLE && !ctx->is_es);
    if (!exists(ctx, format.array) || size < 1 || size > 4)
        return false;
    if (format.array < TGL_GENERIC_ARRAYS && format.kind == GL_INT)
        return is_small_integer || format.type == GL_INT || format.type == GL_UNSIGNED_INT;
    if (format.array < TGL_GENERIC_ARRAYS)
        return format.kind == GL_FLOAT && (is_small_integer || is_float);
    if (format.array == TGL_ARRAY_COLOR)
        return (is_float || format.type == GL_UNSIGNED_BYTE) && size >= (ctx->is_es ? 4 : 3);
    const bool is_coordinate =
        format.array == TGL_ARRAY_VERTEX || format.array == TGL_ARRAY_NORMAL || format.array >= TGL_ARRAY_TEXTURE;
    return is_coordinate && (is_float || format.type == GL_SHORT) && size >= 2;
}

static tgl_key key_of_format(const struct tgl_context *ctx, struct tgl_array_format format) {
    /* All generic attributes that exist are alike, and so are all texture units. */
    const unsigned alike = format.array < TGL_GENERIC_ARRAYS ? 0 : TGL_MIN(format.array, TGL_ARRAY_TEXTURE);
    return TGL_KEY(exists(ctx, format.array) ? alike : TGL_ARRAYS, format.size, format.type, format.kind,
                   format.is_normalized);
}

/* Strides that every driver takes are alike. */
static GLsizei unusual_stride(GLsizei stride) {
    return stride >= 0 && stride <= USUAL_STRIDE ? 0 : stride;
}

/* Under the group's lock. */
static struct tgl_object *buffer_named(struct tgl_context *ctx, int64_t buffer) {
    return buffer == TGL_ARRAY_BUFFER_BOUND ? tgl_buffer_at(ctx, GL_ARRAY_BUFFER)
                                            : tgl_object_claim(ctx, TGL_BUFFER, (GLuint)buffer);
}

/* GL refuses a pointer for its stride, or for the object that it goes into. Mesa raises the error and sets the array
 * all the same, and some apps count on that. So the client sets it too, but answers no query about it. */
static bool is_refused_leniently(struct tgl_context *ctx, int64_t name, GLsizei stride, bool is_in_memory) {
    const bool is_default = tgl_vertex_array_find(ctx, name) == ctx->arrays->initial;
    return unusual_stride(stride) || (is_default ? ctx->is_core : is_in_memory);
}

tgl_check tgl_array_check_pointer(struct tgl_context *ctx, int64_t name, struct tgl_array_format format, int64_t buffer,
                                  GLsizei stride, intptr_t pointer) {
    const bool is_named = buffer != TGL_ARRAY_BUFFER_BOUND, is_usual = is_usual_format(ctx, format);
    const bool is_in_memory = pointer && (is_named ? !buffer : !tgl_buffer_is_bound(ctx, GL_ARRAY_BUFFER));
    const bool may_be_refused = is_refused_leniently(ctx, name, stride, is_in_memory);
    if (!is_named && is_usual)
        return may_be_refused ? TGL_UNCHECKED : TGL_VALID;
    TGL_LOCK_GROUP(ctx);
    const struct tgl_object *named = is_named ? buffer_named(ctx, buffer) : NULL;
    struct tgl_vertex_array *object = tgl_vertex_array_find(ctx, name);
    if (may_be_refused && object && format.array < TGL_ARRAYS) {
        object->unsure |= UINT64_C(1) << format.array;
        return name && is_usual ? TGL_UNCHECKED : TGL_ASK;
    }
    if (is_named && (pointer < 0 || (named && !named->is_generated)))
        return TGL_ASK;
    return valid_or_form(ctx, name, false, key_of_format(ctx, format));
}

void tgl_array_set_format(struct tgl_context *ctx, int64_t name, struct tgl_array_format format) {
    struct tgl_vertex_array *object = changed_object(ctx, name);
    if (!object || format.array >= TGL_ARRAYS)
        return;
    object->arrays[format.array].element_size = (uint8_t)tgl_vertex_size(format.size, format.type);
    object->arrays[format.array].format = key_of_format(ctx, format);
}

void tgl_array_point(struct tgl_context *ctx, int64_t name, struct tgl_array_format format, int64_t buffer,
                     GLsizei stride, intptr_t pointer) {
    struct tgl_vertex_array *object = changed_object(ctx, name);
    if (!object || format.array >= TGL_ARRAYS)
        return;
    TGL_LOCK_GROUP(ctx);
    struct tgl_array *array = &object->arrays[format.array];
    tgl_array_set_format(ctx, name, format);
    tgl_array_set_binding(ctx, name, format.array, format.array);
    attach(object, format.array, buffer_named(ctx, buffer));
    array->pointer = (const void *)pointer;
    array->offset = pointer;
    const uint64_t bit = UINT64_C(1) << format.array;
    object->unsure = is_refused_leniently(ctx, name, stride, pointer && !array->buffer) ? object->unsure | bit
                                                                                        : object->unsure & ~bit;
    array->is_in_memory = pointer && !array->buffer && stride >= 0;
    array->given_stride = stride;
    array->stride = stride ? (GLuint)stride : array->element_size;
}

tgl_check tgl_array_check_format(struct tgl_context *ctx, int64_t name, struct tgl_array_format format, GLuint offset) {
    const GLuint unusual_offset = offset <= USUAL_RELATIVE_OFFSET ? 0 : offset;
    /* GLES keeps the separate formats from its default object. */
    const bool is_usual =
        is_usual_format(ctx, format) && !unusual_offset && !(ctx->is_es && !ctx->arrays->bound->object.name);
    return valid_or_form(ctx, name, is_usual, TGL_KEY_ADD(key_of_format(ctx, format), unusual_offset));
}

/* Components of each array, in the order of the enums from GL_V2F on. A colour of -4 is four bytes. */
static const struct {
    int8_t texture, color, normal, vertex;
} interleaved[] = {{0, 0, 0, 2}, {0, 0, 0, 3}, {0, -4, 0, 2}, {0, -4, 0, 3}, {0, 3, 0, 3}, {0, 0, 3, 3}, {0, 4, 3, 3},
                   {2, 0, 0, 3}, {4, 0, 0, 4}, {2, -4, 0, 3}, {2, 3, 0, 3},  {2, 0, 3, 3}, {2, 4, 3, 3}, {4, 4, 3, 4}};

tgl_check tgl_arrays_check_interleaved(struct tgl_context *ctx, GLenum format, GLsizei stride) {
    /* It stands for several calls, of which some may fail while the others take effect. */
    return format - GL_V2F >= TGL_COUNT(interleaved) || stride < 0 || !ctx->arrays->texture_units ? TGL_INVALID
                                                                                                  : TGL_UNCHECKED;
}

void tgl_arrays_interleave(struct tgl_context *ctx, GLenum format, GLsizei stride, const void *pointer) {
    const unsigned which = format - GL_V2F;
    assert(which < TGL_COUNT(interleaved));
    const int sizes[] = {interleaved[which].texture, interleaved[which].color, interleaved[which].normal,
                         interleaved[which].vertex};
    const unsigned arrays[] = {tgl_array_of_unit(ctx->arrays->texture_unit), TGL_ARRAY_COLOR, TGL_ARRAY_NORMAL,
                               TGL_ARRAY_VERTEX};
    const GLsizei packed = 4 * (sizes[0] + (sizes[1] < 0 ? 1 : sizes[1]) + sizes[2] + sizes[3]);
    intptr_t at = (intptr_t)pointer;
    for (size_t i = 0; i < TGL_COUNT(arrays); i++) {
        const GLenum type = sizes[i] < 0 ? GL_UNSIGNED_BYTE : GL_FLOAT;
        tgl_array_enable(ctx, TGL_BOUND, arrays[i], sizes[i]);
        if (sizes[i])
            tgl_array_point(ctx, TGL_BOUND, TGL_FORMAT(arrays[i], abs(sizes[i]), type, GL_FLOAT, false),
                            TGL_ARRAY_BUFFER_BOUND, stride ? stride : packed, at);
        at += tgl_vertex_size(abs(sizes[i]), type);
    }
    tgl_array_enable(ctx, TGL_BOUND, TGL_ARRAY_EDGE_FLAG, false);
    tgl_array_enable(ctx, TGL_BOUND, TGL_ARRAY_INDEX, false);
    if (!unusual_stride(stride) && (!ctx->arrays->bound->object.name || tgl_buffer_is_bound(ctx, GL_ARRAY_BUFFER)))
        tgl_call_is_valid(ctx);
}

/* Every driver has at least this many bindings, if it has that many attributes. */
static GLuint unusual_index(const struct tgl_context *ctx, GLuint index) {
    return index < TGL_MIN(ctx->arrays->attributes, 16) ? 0 : index | 1U << 31;
}

tgl_check tgl_array_check_indices(struct tgl_context *ctx, int64_t name, GLuint first, GLuint second) {
    const GLuint unusual[] = {unusual_index(ctx, first), unusual_index(ctx, second)};
    if (!unusual[0] && !unusual[1] && kind_of(ctx, name) == USABLE && (!ctx->is_es || ctx->arrays->bound->object.name))
        return TGL_VALID;
    return valid_or_form(ctx, name, false, TGL_KEY(unusual[0], unusual[1]));
}

tgl_check tgl_array_check_enable(struct tgl_context *ctx, int64_t name, GLuint attribute) {
    if (attribute >= ctx->arrays->attributes && attribute >= (GLuint)tgl_limit(ctx, GL_MAX_VERTEX_ATTRIBS, 0))
        return TGL_INVALID;
    return kind_of(ctx, name) == USABLE ? TGL_VALID : valid_or_form(ctx, name, false, TGL_EMPTY_KEY);
}

void tgl_array_enable(struct tgl_context *ctx, int64_t name, unsigned array, bool is_enabled) {
    struct tgl_vertex_array *object = changed_object(ctx, name);
    if (object && array < TGL_ARRAYS)
        object->enabled = (object->enabled & ~(UINT64_C(1) << array)) | (uint64_t)is_enabled << array;
}

void tgl_array_set_binding(struct tgl_context *ctx, int64_t name, GLuint attribute, GLuint binding) {
    struct tgl_vertex_array *object = changed_object(ctx, name);
    if (!object || attribute >= TGL_ARRAYS || binding >= TGL_ARRAYS || object->arrays[attribute].binding == binding)
        return;
    object->arrays[attribute].binding = (uint8_t)binding;
    note_buffered(object);
}

void tgl_array_set_binding_divisor(struct tgl_context *ctx, int64_t name, GLuint binding, GLuint divisor) {
    struct tgl_vertex_array *object = changed_object(ctx, name);
    if (object && binding < TGL_GENERIC_ARRAYS)
        object->arrays[binding].divisor = divisor;
}

void tgl_array_set_divisor(struct tgl_context *ctx, int64_t name, GLuint attribute, GLuint divisor) {
    struct tgl_vertex_array *object = tgl_vertex_array_find(ctx, name);
    if (!object || attribute >= ctx->arrays->attributes)
        return;
    if (ctx->is_uncertain || kind_of(ctx, name) == CORE_DEFAULT) {
        object->unknown_divisors |= 1U << attribute;
        return;
    }
    tgl_array_set_binding(ctx, name, attribute, attribute);
    tgl_array_set_binding_divisor(ctx, name, attribute, divisor);
    object->unknown_divisors &= ~(1U << attribute);
    tgl_call_is_valid(ctx);
}

void tgl_arrays_resolve_divisors(struct tgl_context *ctx) {
    struct tgl_vertex_array *object = ctx->arrays->bound;
    for (; object->unknown_divisors && tgl_context_can_ask(ctx);
         object->unknown_divisors &= object->unknown_divisors - 1) {
        const GLuint attribute = (GLuint)__builtin_ctz(object->unknown_divisors);
        GLint binding = (GLint)attribute, divisor = 0;
        if (!tgl_function_is_present(ctx, TGL_FUNCTION_VertexAttribDivisor))
            continue;
        if (tgl_function_is_present(ctx, TGL_FUNCTION_VertexAttribBinding))
            tgl_send_GetVertexAttribiv(ctx, attribute, GL_VERTEX_ATTRIB_BINDING, &binding);
        tgl_send_GetVertexAttribiv(ctx, attribute, GL_VERTEX_ATTRIB_ARRAY_DIVISOR, &divisor);
        tgl_array_set_binding(ctx, TGL_BOUND, attribute, (GLuint)binding);
        tgl_array_set_binding_divisor(ctx, TGL_BOUND, (GLuint)binding, (GLuint)divisor);
    }
}

/* EXT_direct_state_access names a unit's coordinates by the unit. */
static unsigned array_of_capability(GLenum capability, GLuint unit) {
    const bool is_unit = capability - GL_TEXTURE0 < TGL_TEXTURE_ARRAYS;
    return is_unit ? tgl_array_of_unit(capability - GL_TEXTURE0) : tgl_array_of_capability(capability, unit);
}

tgl_check tgl_array_check_capability(struct tgl_context *ctx, int64_t name, GLenum capability, GLuint unit) {
    const bool is_usual =
        name == TGL_BOUND && unit < ctx->arrays->texture_units &&
        (capability == GL_TEXTURE_COORD_ARRAY ||
         (unit == ctx->arrays->texture_unit && capability >= GL_VERTEX_ARRAY && capability <= GL_COLOR_ARRAY));
    return is_usual ? TGL_VALID : valid_or_form(ctx, name, false, TGL_KEY(capability, unit));
}

void tgl_array_enable_capability(struct tgl_context *ctx, int64_t name, GLenum capability, GLuint unit,
                                 bool is_enabled) {
    if (capability == GL_PRIMITIVE_RESTART_NV) {
        ctx->arrays->uses_nv_restart = true;
        tgl_state_enable(ctx, capability, is_enabled);
        tgl_cell_set(ctx, tgl_state_find(ctx, capability), &(double){is_enabled});
    }
    tgl_array_enable(ctx, name, array_of_capability(capability, unit), is_enabled);
}

void tgl_array_follow_enable(struct tgl_context *ctx, GLenum capability, bool is_enabled) {
    ctx->arrays->uses_nv_restart |= capability == GL_PRIMITIVE_RESTART_NV;
    const unsigned array = tgl_array_of_capability(capability, ctx->arrays->texture_unit);
    const bool is_es_array = array <= TGL_ARRAY_COLOR || array >= TGL_ARRAY_POINT_SIZE;
    if (capability - GL_TEXTURE0 < TGL_TEXTURE_ARRAYS || !exists(ctx, array) || ctx->is_uncertain ||
        (ctx->is_es ? !is_es_array : array == TGL_ARRAY_POINT_SIZE) ||
        (ctx->arrays->bound->enabled >> array & 1) == is_enabled)
        return;
    /* The first call that should change an array shows whether this driver does. */
    const tgl_key form = TGL_KEY(GL_ENABLE_BIT, capability);
    if (tgl_form_recall(ctx->answers, form) == TGL_FORM_NEW && tgl_context_can_ask(ctx))
        tgl_form_remember(ctx->answers, form,
                          tgl_send_IsEnabled(ctx, capability) == is_enabled ? TGL_FORM_ACCEPTED : TGL_FORM_REFUSED);
    if (tgl_form_recall(ctx->answers, form) != TGL_FORM_REFUSED)
        tgl_array_enable(ctx, TGL_BOUND, array, is_enabled);
}

tgl_check tgl_arrays_check_unit(struct tgl_context *ctx, GLenum texture) {
    return tgl_valid_if(ctx, texture - GL_TEXTURE0 < ctx->arrays->texture_units);
}

void tgl_arrays_select_unit(struct tgl_context *ctx, GLenum texture) {
    if (texture - GL_TEXTURE0 < ctx->arrays->texture_units)
        ctx->arrays->texture_unit = texture - GL_TEXTURE0;
}

tgl_check tgl_array_check_buffer(struct tgl_context *ctx, int64_t name, GLuint binding, GLuint buffer, GLintptr offset,
                                 GLsizei stride) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_object *object = tgl_object_claim(ctx, TGL_BUFFER, buffer);
    if (offset < 0 || stride < 0)
        return TGL_INVALID;
    if (unusual_stride(stride) || (object && !object->is_generated && object->existence != TGL_EXISTS))
        return TGL_ASK;
    return tgl_array_check_indices(ctx, name, binding, 0);
}

void tgl_array_set_buffer(struct tgl_context *ctx, int64_t name, GLuint binding, GLuint buffer, GLintptr offset,
                          GLsizei stride) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_vertex_array *object = changed_object(ctx, name);
    if (!object || binding >= TGL_GENERIC_ARRAYS)
        return;
    attach(object, binding, tgl_object_claim(ctx, TGL_BUFFER, buffer));
    object->arrays[binding].offset = offset;
    object->arrays[binding].stride = (GLuint)stride;
}

void tgl_array_set_buffers(struct tgl_context *ctx, int64_t name, GLuint first, GLsizei count, const GLuint *buffers,
                           const GLintptr *offsets, const GLsizei *strides) {
    const GLuint bindings = TGL_MIN((GLuint)tgl_limit(ctx, GL_MAX_VERTEX_ATTRIB_BINDINGS, 0), TGL_GENERIC_ARRAYS);
    const enum object_kind kind = kind_of(ctx, name);
    if ((kind != USABLE && (kind != NAMED_ZERO || ctx->is_core)) || count < 0 ||
        (uint64_t)first + (GLuint)count > bindings)
        return;
    TGL_LOCK_GROUP(ctx);
    bool are_all_valid = true;
    for (GLsizei i = 0; i < count; i++) {
        const GLuint buffer = buffers ? buffers[i] : 0;
        const struct tgl_object *object = tgl_object_find(ctx, TGL_BUFFER, buffer);
        const bool has_buffer =
            !buffer || (object && (object->existence == TGL_EXISTS ||
                                   (object->existence == TGL_MAY_EXIST && tgl_send_IsBuffer(ctx, buffer))));
        const bool is_valid = !buffers || (has_buffer && offsets[i] >= 0 && strides[i] >= 0 &&
                                           strides[i] <= tgl_limit(ctx, GL_MAX_VERTEX_ATTRIB_STRIDE, INT32_MAX));
        if (is_valid)
            tgl_array_set_buffer(ctx, name, first + (GLuint)i, buffer, buffers ? offsets[i] : 0,
                                 buffers ? strides[i] : 16);
        are_all_valid &= is_valid;
    }
    if (are_all_valid)
        tgl_call_is_valid(ctx);
}

tgl_check tgl_array_check_element_buffer(struct tgl_context *ctx, GLuint name, GLuint buffer) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_object *object = tgl_object_find(ctx, TGL_BUFFER, buffer);
    return kind_of(ctx, name) == USABLE && (!buffer || (object && object->existence == TGL_EXISTS)) ? TGL_VALID
                                                                                                    : TGL_ASK;
}

void tgl_array_set_element_buffer(struct tgl_context *ctx, GLuint name, GLuint buffer) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_vertex_array *object = changed_object(ctx, name);
    if (object)
        tgl_binding_set(ctx, &object->element_buffer, tgl_object_claim(ctx, TGL_BUFFER, buffer));
}
