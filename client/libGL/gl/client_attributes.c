#include "client/libGL/gl/client_attributes.h"

#include "client/libGL/gl/buffer_targets.h"
#include "client/libGL/gl/vertex_array.h"
#include "client/libGL/state/limits.h"
#include "client/libGL/state/pixel_store.h"

static const GLenum pixel_targets[] = {[TGL_PACK] = GL_PIXEL_PACK_BUFFER, [TGL_UNPACK] = GL_PIXEL_UNPACK_BUFFER};

struct tgl_client_attributes {
    GLbitfield mask;
    struct tgl_mirror *mirror;
    struct tgl_pixel_store stores[2];
    struct tgl_object *pixel_buffers[2], *array_buffer;
    GLuint texture_unit;
    struct tgl_vertex_array *object, *contents;
};

static void release_entry(struct tgl_client_attributes *entry) {
    tgl_mirror_free(entry->mirror);
    void *const held[] = {entry->pixel_buffers[TGL_PACK], entry->pixel_buffers[TGL_UNPACK], entry->array_buffer,
                          entry->object, entry->contents};
    for (size_t i = 0; i < TGL_COUNT(held); i++)
        tgl_object_release(held[i]);
}

void tgl_client_attribute_stack_free(struct tgl_client_attribute_stack *stack) {
    while (stack->depth)
        release_entry(&stack->entries[--stack->depth]);
    free(stack->entries);
    free(stack);
}

static void get_stores(struct tgl_context *ctx, struct tgl_pixel_store stores[2]) {
    stores[TGL_PACK] = tgl_pixel_store_get(ctx, TGL_PACK);
    stores[TGL_UNPACK] = tgl_pixel_store_get(ctx, TGL_UNPACK);
}

void tgl_client_attributes_push(struct tgl_context *ctx, GLbitfield mask) {
    struct tgl_client_attribute_stack *stack = ctx->client_attributes;
    if (stack->depth >= tgl_limit(ctx, GL_MAX_CLIENT_ATTRIB_STACK_DEPTH, 0))
        return;
    TGL_LOCK_GROUP(ctx);
    stack->entries = tgl_checked(realloc(stack->entries, ((size_t)stack->depth + 1) * sizeof *stack->entries));
    struct tgl_client_attributes *entry = &stack->entries[stack->depth++];
    *entry = (struct tgl_client_attributes){
        .mask = mask, .mirror = tgl_mirror_copy(ctx->mirror), .texture_unit = ctx->arrays->texture_unit};
    get_stores(ctx, entry->stores);
    for (int direction = TGL_PACK; direction <= TGL_UNPACK && mask & GL_CLIENT_PIXEL_STORE_BIT; direction++)
        entry->pixel_buffers[direction] = tgl_object_retain(tgl_buffer_at(ctx, pixel_targets[direction]));
    if (mask & GL_CLIENT_VERTEX_ARRAY_BIT) {
        entry->array_buffer = tgl_object_retain(tgl_buffer_at(ctx, GL_ARRAY_BUFFER));
        entry->object = tgl_object_retain(ctx->arrays->bound);
        entry->contents = tgl_object_new_unnamed(ctx, TGL_VERTEX_ARRAY);
        tgl_vertex_array_copy(entry->contents, entry->object);
    }
    tgl_call_is_valid(ctx);
}

/* Drivers differ in what becomes of a saved buffer that was deleted. Mesa makes a new one of its name, or binds the
 * old one as it is. */
static void restore_buffer(struct tgl_context *ctx, GLenum target, struct tgl_object *buffer, bool is_bound_by_name) {
    const int index = tgl_buffer_target_index(target);
    struct tgl_binding *binding = tgl_buffer_binding(ctx, index);
    if (!binding)
        return;
    const bool is_deleted = buffer && buffer->is_deleted;
    tgl_binding_set(ctx, binding,
                    is_deleted && is_bound_by_name ? tgl_object_claim(ctx, TGL_BUFFER, buffer->name) : buffer);
    binding->is_unknown = is_deleted;
    tgl_binding_resolve(ctx, binding, tgl_buffer_targets[index].binding);
}

static void restore_arrays(struct tgl_context *ctx, const struct tgl_client_attributes *entry) {
    if (entry->object->object.is_deleted)
        return;
    tgl_vertex_array_bind(ctx, entry->object->object.name);
    /* Mesa leaves the arrays of a named object as they are if the saved array buffer is gone. Another driver may
     * restore them, so their buffers have to be asked for. */
    if (entry->object->object.name && entry->array_buffer && entry->array_buffer->is_deleted) {
        entry->object->unsure |= entry->object->buffered | entry->contents->buffered;
        entry->object->element_buffer.is_unknown = true;
    } else {
        tgl_vertex_array_copy(entry->object, entry->contents);
    }
    restore_buffer(ctx, GL_ARRAY_BUFFER, entry->array_buffer, true);
    if (!entry->contents->element_buffer.is_unknown)
        restore_buffer(ctx, GL_ELEMENT_ARRAY_BUFFER, entry->contents->element_buffer.object, true);
    tgl_arrays_select_unit(ctx, GL_TEXTURE0 + entry->texture_unit);
}

void tgl_client_attributes_pop(struct tgl_context *ctx) {
    struct tgl_client_attribute_stack *stack = ctx->client_attributes;
    if (!stack->depth)
        return;
    TGL_LOCK_GROUP(ctx);
    struct tgl_client_attributes *entry = &stack->entries[--stack->depth];
    struct tgl_pixel_store before[2];
    get_stores(ctx, before);
    tgl_mirror_restore(ctx, entry->mirror, entry->mask, 0, true);
    if (entry->mask & GL_CLIENT_PIXEL_STORE_BIT) {
        tgl_pixel_store_settle(ctx, before, entry->stores);
        for (int direction = TGL_PACK; direction <= TGL_UNPACK; direction++)
            restore_buffer(ctx, pixel_targets[direction], entry->pixel_buffers[direction], false);
    }
    if (entry->mask & GL_CLIENT_VERTEX_ARRAY_BIT)
        restore_arrays(ctx, entry);
    release_entry(entry);
    tgl_call_is_valid(ctx);
}

void tgl_client_attributes_reset(struct tgl_context *ctx, GLbitfield mask) {
    TGL_LOCK_GROUP(ctx);
    if (mask & GL_CLIENT_PIXEL_STORE_BIT) {
        struct tgl_pixel_store before[2];
        get_stores(ctx, before);
        for (int direction = TGL_PACK; direction <= TGL_UNPACK; direction++) {
            tgl_buffer_bind(ctx, pixel_targets[direction], 0);
            for (int mode = 0; mode < TGL_PLAIN_PIXEL_MODES; mode++)
                tgl_pixel_store_set(ctx, tgl_pixel_modes[direction][mode], mode ? 0 : 4);
        }
        TGL_FORGET(ctx, GL_PACK_SWAP_BYTES, GL_UNPACK_SWAP_BYTES, GL_PACK_LSB_FIRST, GL_UNPACK_LSB_FIRST);
        tgl_pixel_store_settle(ctx, before, (const struct tgl_pixel_store[2]){{0}});
    }
    if (!(mask & GL_CLIENT_VERTEX_ARRAY_BIT))
        return;
    tgl_buffer_bind(ctx, GL_ARRAY_BUFFER, 0);
    tgl_vertex_array_reset(ctx->arrays->bound);
    tgl_arrays_select_unit(ctx, GL_TEXTURE0);
    TGL_FORGET(ctx, GL_PRIMITIVE_RESTART, GL_PRIMITIVE_RESTART_NV, GL_PRIMITIVE_RESTART_FIXED_INDEX,
               GL_PRIMITIVE_RESTART_INDEX, GL_PRIMITIVE_RESTART_INDEX_NV);
}
