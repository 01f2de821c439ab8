#include "client/libGL/state/client_attributes.h"

#include "client/libGL/context_state.h"

static const GLenum pixel_targets[] = {[TGL_PACK] = GL_PIXEL_PACK_BUFFER, [TGL_UNPACK] = GL_PIXEL_UNPACK_BUFFER};
static const GLenum restart_state[] = {GL_PRIMITIVE_RESTART, GL_PRIMITIVE_RESTART_NV, GL_PRIMITIVE_RESTART_FIXED_INDEX,
                                       GL_PRIMITIVE_RESTART_INDEX, GL_PRIMITIVE_RESTART_INDEX_NV};

struct tgl_saved_attributes {
    GLbitfield mask;
    GLint pixel_modes[2][TGL_PIXEL_MODES], restart[TGL_COUNT(restart_state)];
    GLuint pixel_buffers[2], array_buffer, texture_unit;
    struct tgl_vertex_array object;
};

void tgl_client_attributes_push(struct tgl_context *ctx, GLbitfield mask) {
    struct tgl_arrays *arrays = &ctx->arrays;
    if (arrays->saved_count >= tgl_state_integer(ctx, GL_MAX_CLIENT_ATTRIB_STACK_DEPTH, 0))
        return;
    arrays->saved = tgl_checked(realloc(arrays->saved, ((size_t)arrays->saved_count + 1) * sizeof *arrays->saved));
    struct tgl_saved_attributes *saved = &arrays->saved[arrays->saved_count++];
    *saved = (struct tgl_saved_attributes){.mask = mask,
                                           .array_buffer = tgl_buffer_bound(ctx, GL_ARRAY_BUFFER),
                                           .texture_unit = arrays->texture_unit,
                                           .object = *arrays->bound};
    for (int direction = TGL_PACK; direction <= TGL_UNPACK; direction++) {
        saved->pixel_buffers[direction] = tgl_buffer_bound(ctx, pixel_targets[direction]);
        for (int mode = 0; mode < TGL_PIXEL_MODES; mode++)
            tgl_state_peek(ctx, tgl_pixel_modes[direction][mode], &saved->pixel_modes[direction][mode]);
    }
    for (size_t i = 0; i < TGL_COUNT(restart_state); i++)
        if (!tgl_state_peek(ctx, restart_state[i], &saved->restart[i]))
            saved->restart[i] = INT32_MIN;
}

/* Drivers differ in what becomes of a saved buffer that was deleted. */
static GLuint unless_deleted(struct tgl_context *ctx, GLuint buffer) {
    tgl_group_lock(ctx);
    const bool is_live = !buffer || tgl_id_map_get(&ctx->group->names[TGL_BUFFER].live, buffer);
    tgl_group_unlock(ctx);
    return is_live ? buffer : TGL_UNKNOWN_NAME;
}

static void restore_arrays(struct tgl_context *ctx, const struct tgl_saved_attributes *saved) {
    if (!tgl_vertex_array_find(ctx, saved->object.name))
        return;
    tgl_vertex_array_bind(ctx, saved->object.name);
    *ctx->arrays.bound = saved->object;
    ctx->arrays.bound->element_buffer = unless_deleted(ctx, saved->object.element_buffer);
    tgl_binding_learn(ctx, GL_ARRAY_BUFFER_BINDING, unless_deleted(ctx, saved->array_buffer));
    tgl_arrays_select_unit(ctx, GL_TEXTURE0 + saved->texture_unit);
    /* They differ, too, in whether this is client state. */
    GLint now;
    for (size_t i = 0; i < TGL_COUNT(restart_state); i++)
        if (tgl_state_peek(ctx, restart_state[i], &now) && now != saved->restart[i])
            tgl_state_drop(ctx, restart_state[i]);
}

void tgl_client_attributes_pop(struct tgl_context *ctx) {
    if (!ctx->arrays.saved_count)
        return;
    const struct tgl_saved_attributes *saved = &ctx->arrays.saved[--ctx->arrays.saved_count];
    for (int direction = TGL_PACK; direction <= TGL_UNPACK && saved->mask & GL_CLIENT_PIXEL_STORE_BIT; direction++) {
        const GLenum binding = tgl_buffer_targets[tgl_buffer_target_index(pixel_targets[direction])].binding;
        tgl_binding_learn(ctx, binding, unless_deleted(ctx, saved->pixel_buffers[direction]));
        for (int mode = 0; mode < TGL_PIXEL_MODES; mode++)
            if (mode < TGL_PLAIN_PIXEL_MODES)
                tgl_state_store(ctx, tgl_pixel_modes[direction][mode], &saved->pixel_modes[direction][mode]);
            else if (tgl_state_integer(ctx, tgl_pixel_modes[direction][mode], 0) != saved->pixel_modes[direction][mode])
                tgl_state_learn(ctx, tgl_pixel_modes[direction][mode]);
    }
    if (saved->mask & GL_CLIENT_VERTEX_ARRAY_BIT)
        restore_arrays(ctx, saved);
}

void tgl_client_attributes_reset(struct tgl_context *ctx, GLbitfield mask) {
    for (int direction = TGL_PACK; direction <= TGL_UNPACK && mask & GL_CLIENT_PIXEL_STORE_BIT; direction++) {
        tgl_buffer_bind(ctx, pixel_targets[direction], 0);
        for (int mode = 0; mode < TGL_PLAIN_PIXEL_MODES; mode++)
            tgl_pixel_store_set(ctx, tgl_pixel_modes[direction][mode], mode ? 0 : 4);
    }
    if (!(mask & GL_CLIENT_VERTEX_ARRAY_BIT))
        return;
    tgl_buffer_bind(ctx, GL_ARRAY_BUFFER, 0);
    tgl_vertex_array_reset(ctx->arrays.bound);
    tgl_arrays_select_unit(ctx, GL_TEXTURE0);
    for (size_t i = 0; i < TGL_COUNT(restart_state); i++)
        tgl_state_drop(ctx, restart_state[i]);
}
