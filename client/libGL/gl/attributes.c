#include "client/libGL/gl/attributes.h"

#include "client/libGL/gl/drawable.h"
#include "client/libGL/gl/framebuffer.h"
#include "client/libGL/gl/texture_units.h"
#include "client/libGL/state/limits.h"
#include "proto/gl_encoders.h"

enum { MAX_DEPTH = 128, UNKNOWN_DEPTH = -1 };

struct saved_binding {
    struct tgl_binding binding;
    uint64_t parameter_changes; /* Of the texture there. */
};

/* Without a mirror, nothing is known of the entry. */
struct entry {
    GLbitfield mask;
    /* Groups that changed under a later push which did not save them. Mesa 22 then forgets to restore them here. */
    GLbitfield unsure_groups;
    uint64_t binding_changes;
    struct tgl_mirror *mirror;
    struct saved_binding (*units)[TGL_UNIT_SLOTS];
    GLuint unit_count;
    bool other_units_were_unknown;
    uint64_t default_texture_changes[TGL_TEXTURE_TARGETS];
    struct tgl_framebuffer *draw, *read;
    struct tgl_property draw_buffers, read_buffer;
    bool drew_to_front;
};

struct tgl_attribute_stack {
    struct entry *entries;
    GLint depth;
};

struct tgl_attribute_stack *tgl_attribute_stack_new(void) {
    return TGL_NEW(struct tgl_attribute_stack);
}

static void release_entry(struct entry *entry) {
    tgl_mirror_free(entry->mirror);
    for (GLuint unit = 0; unit < entry->unit_count; unit++)
        for (int slot = 0; slot < TGL_UNIT_SLOTS; slot++)
            tgl_binding_release(&entry->units[unit][slot].binding);
    free(entry->units);
    tgl_object_release(entry->draw);
    tgl_object_release(entry->read);
    tgl_property_release(&entry->draw_buffers);
    tgl_property_release(&entry->read_buffer);
    *entry = (struct entry){0};
}

static void lose_depth(struct tgl_attribute_stack *stack) {
    while (stack->depth > 0)
        release_entry(&stack->entries[--stack->depth]);
    stack->depth = UNKNOWN_DEPTH;
}

void tgl_attribute_stack_free(struct tgl_attribute_stack *stack) {
    lose_depth(stack);
    free(stack->entries);
    free(stack);
}

GLint tgl_attributes_depth(const struct tgl_context *ctx) {
    return ctx->attributes->depth;
}

static uint64_t parameter_changes_of(const struct tgl_binding *binding, int slot) {
    return binding->object && slot != TGL_SAMPLER_SLOT
               ? ((const struct tgl_texture *)binding->object)->parameter_changes
               : 0;
}

static void save_textures(struct tgl_context *ctx, struct entry *entry) {
    const struct tgl_texture_units *units = ctx->texture_units;
    entry->unit_count = units->used;
    entry->other_units_were_unknown = units->rest_are_unknown;
    entry->units = tgl_checked(calloc(units->used + 1, sizeof *entry->units));
    for (GLuint unit = 0; unit < units->used; unit++) {
        for (int slot = 0; slot < TGL_UNIT_SLOTS; slot++) {
            tgl_binding_copy(&entry->units[unit][slot].binding, &units->slots[unit][slot]);
            entry->units[unit][slot].parameter_changes = parameter_changes_of(&units->slots[unit][slot], slot);
        }
    }
    for (int i = 0; i < TGL_TEXTURE_TARGETS; i++)
        entry->default_texture_changes[i] = tgl_default_texture(ctx, i)->parameter_changes;
}

void tgl_attributes_push(struct tgl_context *ctx, GLbitfield mask) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_attribute_stack *stack = ctx->attributes;
    const GLint max_depth = tgl_limit(ctx, GL_MAX_ATTRIB_STACK_DEPTH, 0);
    if (!stack->entries)
        stack->entries = tgl_checked(calloc(MAX_DEPTH, sizeof *stack->entries));
    if (ctx->is_uncertain || stack->depth == MAX_DEPTH) {
        lose_depth(stack);
    } else if (stack->depth == UNKNOWN_DEPTH && tgl_context_can_ask(ctx)) {
        /* Without the depth, no later push or pop could be followed. The driver has made this one already. */
        GLint depth = UNKNOWN_DEPTH;
        tgl_send_GetIntegerv(ctx, GL_ATTRIB_STACK_DEPTH, &depth);
        stack->depth = depth >= 0 && depth <= MAX_DEPTH ? depth : UNKNOWN_DEPTH;
    } else if (stack->depth != UNKNOWN_DEPTH && stack->depth < max_depth) {
        struct entry *entry = &stack->entries[stack->depth++];
        *entry = (struct entry){.mask = mask,
                                .mirror = tgl_mirror_copy(ctx->mirror),
                                .draw = tgl_object_retain(ctx->framebuffers->draw),
                                .read = tgl_object_retain(ctx->framebuffers->read),
                                .binding_changes = ctx->texture_units->changes,
                                .drew_to_front = ctx->drawables->draws_to_front};
        tgl_property_copy(&entry->draw_buffers, &entry->draw->draw_buffers);
        tgl_property_copy(&entry->read_buffer, &entry->read->read_buffer);
        if (mask & GL_TEXTURE_BIT)
            save_textures(ctx, entry);
        tgl_call_is_valid(ctx);
    }
}

/* A pop restores the parameters of the textures that were bound, and the client keeps no copy of those. */
static void restore_parameters(struct tgl_context *ctx, struct tgl_texture *texture, uint64_t changes_at_push) {
    if (!texture || (texture->parameter_changes == changes_at_push && !texture->object.is_deleted))
        return;
    tgl_properties_forget(&texture->parameters);
    texture->parameter_changes++;
    ctx->group->image_changes++;
}

/* Returns whether that is sure to raise no error. */
static bool restore_texture(struct tgl_context *ctx, struct tgl_binding *binding, const struct saved_binding *saved,
                            bool is_saved_by_all) {
    struct tgl_texture *texture = saved->binding.object;
    ctx->group->blind_texture_changes += saved->binding.is_unknown;
    restore_parameters(ctx, texture, saved->parameter_changes);
    if (texture && texture->object.is_deleted) {
        /* Mesa binds the name, which makes a new texture of it, or gives the old one's parameters to another. */
        struct tgl_texture *heir = tgl_object_claim(ctx, TGL_TEXTURE, texture->object.name);
        restore_parameters(ctx, heir, UINT64_MAX);
        /* A later push must save that one, since it too may be deleted and made again. */
        if (binding->object != texture)
            TGL_OBJECT_ASSIGN(binding->object, heir);
        binding->is_unknown = true;
        return false;
    }
    if (is_saved_by_all && !saved->binding.is_unknown)
        tgl_binding_set(ctx, binding, texture);
    else
        binding->is_unknown |= saved->binding.is_unknown || binding->object != texture;
    return true;
}

static bool restore_textures(struct tgl_context *ctx, const struct entry *entry) {
    const GLuint fixed_units = (GLuint)tgl_limit(ctx, GL_MAX_TEXTURE_UNITS, 0);
    const struct saved_binding initial = {{NULL, entry->other_units_were_unknown}, 0};
    bool is_valid = true;
    for (GLuint unit = 0; unit < ctx->texture_units->used; unit++) {
        struct tgl_binding *slots = ctx->texture_units->slots[unit];
        for (int slot = 0; slot < TGL_UNIT_SLOTS; slot++) {
            const struct saved_binding *saved = unit < entry->unit_count ? &entry->units[unit][slot] : &initial;
            /* Drivers differ on samplers, on the units that only shaders use, and on the targets that came with those.
             */
            const GLenum target = slot == TGL_SAMPLER_SLOT ? GL_NONE : tgl_texture_targets[slot].target;
            const bool is_classic = target == GL_TEXTURE_1D || target == GL_TEXTURE_2D || target == GL_TEXTURE_3D ||
                                    target == GL_TEXTURE_CUBE_MAP || target == GL_TEXTURE_RECTANGLE;
            if (slot == TGL_SAMPLER_SLOT)
                slots[slot].is_unknown |= saved->binding.is_unknown || slots[slot].object != saved->binding.object;
            else
                is_valid &=
                    restore_texture(ctx, &slots[slot], saved,
                                    is_classic && unit < fixed_units && !(entry->unsure_groups & GL_TEXTURE_BIT));
        }
    }
    for (int i = 0; i < TGL_TEXTURE_TARGETS; i++)
        restore_parameters(ctx, tgl_default_texture(ctx, i), entry->default_texture_changes[i]);
    return is_valid;
}

/* The saved choice goes to the framebuffer that is bound now, for which it may not be valid. */
static bool restore_choice(struct tgl_context *ctx, struct tgl_property *now, const struct tgl_property *saved,
                           bool is_same_framebuffer) {
    if (is_same_framebuffer && !ctx->is_uncertain)
        tgl_property_copy(now, saved);
    else
        tgl_property_forget(now);
    return is_same_framebuffer;
}

static bool restore(struct tgl_context *ctx, const struct entry *entry) {
    const GLbitfield mask = entry->mirror ? entry->mask : GL_ALL_ATTRIB_BITS;
    struct tgl_framebuffers *bound = ctx->framebuffers;
    bool is_valid = entry->mirror;
    tgl_mirror_restore(ctx, entry->mirror, mask, entry->unsure_groups, false);
    /* A material follows the current colour from the moment that GL_COLOR_MATERIAL is restored as enabled. */
    GLint follows_color;
    if (!tgl_state_peek(ctx, GL_COLOR_MATERIAL, &follows_color) || follows_color)
        tgl_state_forget_scope(ctx, TGL_PER_MATERIAL_FACE);
    if (mask & GL_TEXTURE_BIT && entry->mirror) {
        is_valid &= restore_textures(ctx, entry);
    } else if (mask & GL_TEXTURE_BIT) {
        tgl_texture_units_forget(ctx);
        ctx->group->blind_texture_changes++;
        ctx->group->image_changes++;
    }
    if (mask & GL_COLOR_BUFFER_BIT) {
        is_valid &= restore_choice(ctx, &bound->draw->draw_buffers, &entry->draw_buffers,
                                   entry->draw == bound->draw && !(entry->unsure_groups & GL_COLOR_BUFFER_BIT));
        const bool is_sure = entry->mirror && entry->draw == bound->draw && !ctx->is_uncertain;
        ctx->drawables->draws_to_front =
            entry->drew_to_front || !entry->mirror || (!is_sure && ctx->drawables->draws_to_front);
        ctx->drawables->front_changed |= ctx->drawables->draws_to_front;
    }
    if (mask & GL_PIXEL_MODE_BIT)
        is_valid &= restore_choice(ctx, &bound->read->read_buffer, &entry->read_buffer,
                                   entry->read == bound->read && !(entry->unsure_groups & GL_PIXEL_MODE_BIT));
    return is_valid;
}

/* After the entry's own pop: the groups that it has left changed. */
static GLbitfield groups_left_changed(struct tgl_context *ctx, const struct entry *entry) {
    if (!entry->mirror)
        return GL_ALL_ATTRIB_BITS;
    const GLbitfield unsaved = (entry->binding_changes != ctx->texture_units->changes ? GL_TEXTURE_BIT : 0) |
                               (entry->draw->draw_buffers.form != entry->draw_buffers.form ? GL_COLOR_BUFFER_BIT : 0) |
                               (entry->read->read_buffer.form != entry->read_buffer.form ? GL_PIXEL_MODE_BIT : 0);
    return entry->unsure_groups | (unsaved & ~entry->mask) | tgl_mirror_changed_groups(ctx, entry->mirror);
}

void tgl_attributes_pop(struct tgl_context *ctx) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_attribute_stack *stack = ctx->attributes;
    if (stack->depth == UNKNOWN_DEPTH) {
        restore(ctx, &(struct entry){0});
    } else if (stack->depth) {
        struct entry *entry = &stack->entries[--stack->depth];
        if (restore(ctx, entry))
            tgl_call_is_valid(ctx);
        if (stack->depth)
            entry[-1].unsure_groups |= groups_left_changed(ctx, entry);
        release_entry(entry);
        if (ctx->is_uncertain)
            lose_depth(stack);
    }
}
