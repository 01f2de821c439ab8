#include "client/libGL/gl/buffer_targets.h"

#include "client/libGL/gl/mapping.h"
#include "client/libGL/gl/vertex_array.h"
#include "client/libGL/state/limits.h"

enum { FEEDBACK = TGL_INDEXED_TARGETS, MAX_INDEXED_BINDINGS = 1024 };

static const struct indexed_target {
    GLenum target, binding, count, alignment;
} indexed_targets[] = {
    {GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_BINDING, GL_MAX_UNIFORM_BUFFER_BINDINGS, GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT},
    {GL_SHADER_STORAGE_BUFFER, GL_SHADER_STORAGE_BUFFER_BINDING, GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS,
     GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT},
    {GL_ATOMIC_COUNTER_BUFFER, GL_ATOMIC_COUNTER_BUFFER_BINDING, GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS, GL_NONE},
    [FEEDBACK] = {GL_TRANSFORM_FEEDBACK_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER_BINDING,
                  GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS, GL_NONE},
};

static int place_of(GLenum target) {
    for (int i = 0; i < (int)TGL_COUNT(indexed_targets); i++)
        if (indexed_targets[i].target == target)
            return i;
    return -1;
}

static struct tgl_binding *binding_at(struct tgl_context *ctx, GLenum target) {
    return tgl_buffer_binding(ctx, tgl_buffer_target_index(target));
}

/* Only the core profile may refuse a name that the app made up. */
static bool may_be_bound(struct tgl_context *ctx, GLuint name) {
    if (!name || !ctx->is_core)
        return true;
    TGL_LOCK_GROUP(ctx);
    const struct tgl_object *object = tgl_object_find(ctx, TGL_BUFFER, name);
    return object && (object->is_generated || object->existence == TGL_EXISTS);
}

tgl_check tgl_buffer_check_bind(struct tgl_context *ctx, GLenum target, GLuint name) {
    const bool is_known_name = may_be_bound(ctx, name);
    /* Before GLES 3, a driver may answer for the binding of a target that it refuses. */
    const bool is_sure_target =
        !ctx->is_es || ctx->version >= 30 || target == GL_ARRAY_BUFFER || target == GL_ELEMENT_ARRAY_BUFFER;
    return binding_at(ctx, target) && is_sure_target && is_known_name ? TGL_VALID : TGL_KEY(target, is_known_name);
}

static struct tgl_buffer *made_buffer(struct tgl_context *ctx, GLuint name) {
    struct tgl_buffer *buffer = tgl_object_claim(ctx, TGL_BUFFER, name);
    if (buffer)
        buffer->object.existence = TGL_EXISTS;
    return buffer;
}

void tgl_buffer_bind(struct tgl_context *ctx, GLenum target, GLuint name) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_binding *binding = binding_at(ctx, target);
    struct tgl_buffer *buffer = made_buffer(ctx, name);
    if (!binding)
        return;
    /* Drivers differ on binding the name of a bound buffer that another context has deleted. */
    const bool is_ambiguous = name && binding->object != buffer && tgl_object_name(binding->object) == name;
    tgl_binding_set(ctx, binding, buffer);
    if (is_ambiguous) {
        buffer->shadow_state = TGL_SHADOW_STALE;
        tgl_buffer_drop_read_ahead(buffer);
    }
}

static bool is_valid_range(struct tgl_context *ctx, int place, GLintptr offset, GLsizeiptr size) {
    const GLint alignment = TGL_MAX(tgl_limit(ctx, indexed_targets[place].alignment, 4), 1);
    return offset >= 0 && size > 0 && offset % alignment == 0 && (place != FEEDBACK || size % 4 == 0);
}

static GLuint binding_count(struct tgl_context *ctx, int place) {
    const bool exists = place >= 0 && binding_at(ctx, indexed_targets[place].target);
    return exists ? TGL_MIN((GLuint)tgl_limit(ctx, indexed_targets[place].count, 0), MAX_INDEXED_BINDINGS) : 0;
}

tgl_check tgl_buffer_check_bind_indexed(struct tgl_context *ctx, GLenum target, GLuint index, GLuint name,
                                        bool has_range, GLintptr offset, GLsizeiptr size) {
    const int place = place_of(target);
    if (place < 0)
        return TGL_INVALID;
    if (place == FEEDBACK && (ctx->feedback_may_run || ctx->feedback_may_be_paused))
        return TGL_ASK;
    const bool has_valid_range = !has_range || is_valid_range(ctx, place, offset, size);
    if (index < binding_count(ctx, place) && has_valid_range && may_be_bound(ctx, name))
        return TGL_VALID;
    return TGL_KEY(target, index, name != 0, may_be_bound(ctx, name), has_valid_range ? 0 : offset,
                   has_valid_range ? 1 : size);
}

static struct tgl_buffer_range *range_at(struct tgl_context *ctx, int place, GLuint index) {
    struct tgl_buffer_ranges *ranges = &ctx->bindings->indexed[place];
    assert(place < TGL_INDEXED_TARGETS && index < MAX_INDEXED_BINDINGS);
    if (index >= ranges->count) {
        ranges->items = tgl_checked(realloc(ranges->items, (index + 1) * sizeof *ranges->items));
        memset(ranges->items + ranges->count, 0, (index + 1 - ranges->count) * sizeof *ranges->items);
        ranges->count = index + 1;
    }
    return &ranges->items[index];
}

/* If the binding is not sure, both the old buffer and the new one may be there. */
static void bind_range(struct tgl_context *ctx, int place, GLuint index, struct tgl_buffer *buffer, GLintptr offset,
                       GLsizeiptr size, bool is_sure) {
    const bool is_followed = place != FEEDBACK && index < MAX_INDEXED_BINDINGS;
    if (buffer)
        buffer->was_at_indexed_target = true;
    if (!is_followed || !is_sure)
        tgl_buffer_set_untracked(buffer);
    if (indexed_targets[place].target != GL_UNIFORM_BUFFER)
        tgl_buffer_expose_to_device(ctx, buffer);
    if (!is_followed)
        return;
    struct tgl_buffer_range *range = range_at(ctx, place, index);
    if (is_sure)
        tgl_binding_set(ctx, &range->buffer, buffer);
    range->buffer.is_unknown = !is_sure;
    range->offset = is_sure ? offset : 0;
    range->size = is_sure ? size : 0;
}

void tgl_buffer_bind_indexed(struct tgl_context *ctx, GLenum target, GLuint index, GLuint name, GLintptr offset,
                             GLsizeiptr size) {
    TGL_LOCK_GROUP(ctx);
    tgl_buffer_bind(ctx, target, name);
    if (place_of(target) >= 0)
        bind_range(ctx, place_of(target), index, made_buffer(ctx, name), offset, size, true);
}

void tgl_buffers_bind_indexed(struct tgl_context *ctx, GLenum target, GLuint first, GLsizei count, const GLuint *names,
                              const GLintptr *offsets, const GLsizeiptr *sizes) {
    const int place = place_of(target);
    if (place < 0 || count < 0 || (place != FEEDBACK && (uint64_t)first + (GLuint)count > binding_count(ctx, place)))
        return;
    TGL_LOCK_GROUP(ctx);
    bool are_all_sure = place != FEEDBACK;
    for (GLsizei i = 0; i < TGL_MIN(count, MAX_INDEXED_BINDINGS); i++) {
        const GLuint name = names ? names[i] : 0;
        const bool has_range = names && offsets && sizes;
        struct tgl_buffer *buffer = tgl_object_find(ctx, TGL_BUFFER, name);
        const bool is_sure = (!name || (buffer && buffer->object.existence == TGL_EXISTS)) &&
                             (!has_range || is_valid_range(ctx, place, offsets[i], sizes[i]));
        bind_range(ctx, place, first + (GLuint)i, buffer, has_range ? offsets[i] : 0, has_range ? sizes[i] : 0,
                   is_sure);
        are_all_sure &= is_sure;
    }
    if (place == FEEDBACK)
        tgl_buffers_forget_feedback_binding(ctx);
    if (are_all_sure)
        tgl_call_is_valid(ctx);
}

void tgl_buffer_bind_for_feedback(struct tgl_context *ctx, GLuint name) {
    TGL_LOCK_GROUP(ctx);
    bind_range(ctx, FEEDBACK, 0, tgl_object_find(ctx, TGL_BUFFER, name), 0, 0, false);
}

void tgl_buffers_forget_feedback_binding(struct tgl_context *ctx) {
    struct tgl_binding *binding = binding_at(ctx, GL_TRANSFORM_FEEDBACK_BUFFER);
    if (binding)
        binding->is_unknown = true;
}

bool tgl_buffer_get_indexed(struct tgl_context *ctx, GLenum pname, GLuint index, GLenum type, void *data) {
    for (int place = 0; place < TGL_INDEXED_TARGETS; place++) {
        if (indexed_targets[place].binding != pname || index >= binding_count(ctx, place))
            continue;
        const struct tgl_binding *binding = &range_at(ctx, place, index)->buffer;
        if (!binding->is_unknown)
            tgl_value_store(data, type, 0, tgl_object_name(binding->object));
        return !binding->is_unknown;
    }
    return false;
}

void tgl_buffers_before_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names) {
    if (!tgl_group_has_coherent_mappings(ctx) || !tgl_call_is_allowed(ctx))
        return;
    TGL_LOCK_GROUP(ctx);
    tgl_mappings_begin_search(ctx);
    /* A buffer lives on where it is attached, with what the app has written to it. */
    for (GLsizei i = 0; names && i < count; i++)
        tgl_mapping_send_changes(ctx, tgl_object_find(ctx, TGL_BUFFER, names[i]), 0, 0);
}

static void unbind(struct tgl_context *ctx, struct tgl_object *object) {
    struct tgl_buffer *buffer = (struct tgl_buffer *)object;
    /* Deleting a buffer unmaps it, and what was written through an ordinary mapping is then undefined. */
    if (buffer->map.access && !(buffer->map.access & GL_MAP_PERSISTENT_BIT))
        buffer->shadow_state = TGL_SHADOW_STALE;
    tgl_buffer_end_mapping(buffer);
    tgl_arrays_drop_buffer(ctx, object);
    for (int i = 0; i < TGL_BUFFER_TARGETS; i++)
        if (tgl_buffer_binding(ctx, i))
            tgl_binding_drop(tgl_buffer_binding(ctx, i), object);
    for (int place = 0; buffer->was_at_indexed_target && place <= FEEDBACK; place++) {
        bool may_be_there = place == FEEDBACK && buffer->is_untracked;
        for (GLuint index = 0; place < FEEDBACK && index < ctx->bindings->indexed[place].count; index++) {
            struct tgl_binding *binding = &ctx->bindings->indexed[place].items[index].buffer;
            may_be_there |= binding->object == object || binding->is_unknown;
            tgl_binding_drop(binding, object);
        }
        /* When Mesa takes a buffer from an indexed binding, it clears that target's general binding too. */
        struct tgl_binding *general = binding_at(ctx, indexed_targets[place].target);
        if (may_be_there && general && general->object)
            general->is_unknown = true;
    }
}

void tgl_buffers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names) {
    /* Mesa raises an error when it takes a buffer from active transform feedback, and deletes it all the same. */
    if (ctx->feedback_may_run || ctx->feedback_may_be_paused)
        tgl_stream_refuse_call(&ctx->stream);
    tgl_objects_delete(ctx, TGL_BUFFER, count, names, unbind);
}
