#include "server/render/gl/vertex_array.h"

#include "server/render/gl/array_state.h"
#include "server/render/gl/object.h"

/* A level of the client attribute stack has a vertex array object's points, and these. */
enum { PUSHED_ARRAY_BUFFER = TGLR_ELEMENT_POINT + 2, PUSHED_PACK_BUFFER, PUSHED_UNPACK_BUFFER, POINTS_PER_LEVEL };

static struct tglr_vertex_array *record_of(struct tglr_context *context, struct tglr_object *object) {
    struct tglr_vertex_array *array = (struct tglr_vertex_array *)object;
    if (array)
        array->context = context;
    return array;
}

struct tglr_vertex_array *tglr_vertex_array_bound(struct tglr_context *context) {
    assert(!context->driver.in_primitive);
    if (!context->vertex_array) {
        const GLuint name = (GLuint)tglr_driver_integer(&context->driver, GL_VERTEX_ARRAY_BINDING);
        context->vertex_array = record_of(context, name ? tglr_object_ensure(context, TGL_VERTEX_ARRAY, name, name)
                                                        : context->default_vertex_array);
    }
    return context->vertex_array;
}

static void forget_bound(struct tglr_context *context) {
    context->vertex_array = NULL;
    context->arrays.all_buffered = context->arrays.regions_are_set = false;
}

void tglr_vertex_array_rebound(struct tglr_call *call) {
    forget_bound(call->context);
}

static void mark(struct tglr_vertex_array *array, uint64_t points) {
    if (!array || !points)
        return;
    struct tglr_context *context = array->context;
    /* Deleting a buffer clears all marks, so whether this holds a deleted one cannot change while it has some. */
    if (!array->changed_points) {
        LIST_INSERT_HEAD(&context->changed_arrays, array, in_changed);
        context->may_have_released |= context->group->deleted_objects && tglr_holds_deleted(&array->object.attachments);
    }
    array->changed_points |= points;
    context->points_used |= points;
}

void tglr_vertex_array_changed(struct tglr_call *call, uint64_t points) {
    if (!call->driver->in_primitive)
        mark(tglr_vertex_array_bound(call->context), points);
}

void tglr_vertex_array_changed_named(struct tglr_call *call, GLuint name, uint64_t points) {
    struct tglr_context *context = call->context;
    mark(record_of(context, name ? tglr_object_find(context, TGL_VERTEX_ARRAY, name) : context->default_vertex_array),
         points);
}

static void unmark(struct tglr_vertex_array *array) {
    if (array->changed_points)
        LIST_REMOVE(array, in_changed);
    array->changed_points = 0;
}

/* The object must be bound in the driver. */
static void survey(struct tglr_context *context, struct tglr_vertex_array *array) {
    uint64_t points = array->changed_points & (context->arrays.existing | TGLR_ELEMENT_POINTS);
    for (; points; points &= points - 1) {
        const unsigned point = (unsigned)__builtin_ctzll(points);
        const GLuint buffer = point == TGLR_ELEMENT_POINT
                                  ? (GLuint)tglr_driver_integer(&context->driver, GL_ELEMENT_ARRAY_BUFFER_BINDING)
                                  : tglr_array_buffer(context, point);
        tglr_attach(&array->object.attachments, point + 1, tglr_object_find(context, TGL_BUFFER, buffer));
    }
    unmark(array);
}

void tglr_vertex_arrays_survey(struct tglr_context *context) {
    context->may_have_released = false;
    if (LIST_EMPTY(&context->changed_arrays))
        return;
    struct tglr_vertex_array *bound = tglr_vertex_array_bound(context), *array;
    survey(context, bound);
    if (LIST_EMPTY(&context->changed_arrays))
        return;
    while ((array = LIST_FIRST(&context->changed_arrays))) {
        const GLuint name = array->object.driver_name;
        /* Binding a name that was only generated would make the object, which the app could see. */
        if (name && !tglr_gl.IsVertexArray(name)) {
            unmark(array);
            continue;
        }
        tglr_gl.BindVertexArray(name);
        survey(context, array);
    }
    tglr_gl.BindVertexArray(bound->object.driver_name);
}

static void hold_pushed(struct tglr_context *context, uint32_t point, GLenum binding) {
    const GLuint name = (GLuint)tglr_driver_integer(&context->driver, binding);
    tglr_attach(&context->pushed_buffers, point, tglr_object_find(context, TGL_BUFFER, name));
}

static void follow_push(struct tglr_context *context, uint32_t level, GLbitfield mask) {
    if (mask & GL_CLIENT_PIXEL_STORE_BIT) {
        hold_pushed(context, level + PUSHED_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING);
        hold_pushed(context, level + PUSHED_UNPACK_BUFFER, GL_PIXEL_UNPACK_BUFFER_BINDING);
    }
    if (!(mask & GL_CLIENT_VERTEX_ARRAY_BIT))
        return;
    hold_pushed(context, level + PUSHED_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING);
    struct tglr_vertex_array *array = tglr_vertex_array_bound(context);
    const struct tglr_probe probe = tglr_probe_begin(&context->driver);
    survey(context, array);
    tglr_probe_end(&context->driver, probe);
    TGL_ID_MAP_EACH (entry, &array->object.attachments)
        tglr_attach(&context->pushed_buffers, level + entry->id, entry->value);
}

static void follow_pop(struct tglr_context *context, uint32_t level) {
    /* The pop may bind a deleted buffer again, which nothing else can. */
    if (context->group->deleted_objects && tglr_holds_deleted(&context->pushed_buffers))
        context->may_have_released = context->group->has_uncounted_bindings = true;
    for (uint32_t point = 1; context->pushed_buffers.count && point < POINTS_PER_LEVEL; point++) {
        struct tglr_object *buffer = tgl_id_map_get(&context->pushed_buffers, level + point);
        /* Mesa restores the array buffer by its name, which makes a new buffer if that was deleted. */
        if (buffer && buffer->is_deleted && tglr_gl.IsBuffer(buffer->driver_name))
            tglr_object_remade(buffer);
        tglr_attach(&context->pushed_buffers, level + point, NULL);
    }
    forget_bound(context);
    mark(tglr_vertex_array_bound(context), context->points_used);
}

void tglr_client_stack_follow(struct tglr_call *call, GLbitfield pushed) {
    struct tglr_context *context = call->context;
    if (call->driver->in_primitive || call->driver->is_core || call->driver->is_es)
        return;
    /* The depth tells whether the call did anything. */
    const GLint before = context->pushed_depth;
    tglr_gl.GetIntegerv(GL_CLIENT_ATTRIB_STACK_DEPTH, &context->pushed_depth);
    if (context->pushed_depth > before)
        follow_push(context, (uint32_t)before * POINTS_PER_LEVEL, pushed);
    else if (context->pushed_depth < before)
        follow_pop(context, (uint32_t)context->pushed_depth * POINTS_PER_LEVEL);
}

void tglr_vertex_array_free(TGL_UNUSED struct tglr_session *session, struct tglr_object *object) {
    struct tglr_vertex_array *array = (struct tglr_vertex_array *)object;
    unmark(array);
    if (array->context && array->context->vertex_array == array)
        forget_bound(array->context);
}
