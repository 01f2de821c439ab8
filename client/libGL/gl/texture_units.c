#include "client/libGL/gl/texture_units.h"

#include "client/libGL/state/calls.h"
#include "client/libGL/state/limits.h"

enum { MAX_UNITS = 1024 };

struct tgl_texture_units *tgl_texture_units_new(const struct tgl_context *ctx) {
    struct tgl_texture_units *units = TGL_NEW(struct tgl_texture_units);
    const GLint count = tgl_limit(ctx, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, tgl_limit(ctx, GL_MAX_TEXTURE_UNITS, 1));
    units->count = (GLuint)TGL_MIN(TGL_MAX(count, 1), MAX_UNITS);
    units->slots = tgl_checked(calloc(units->count, sizeof *units->slots));
    return units;
}

void tgl_texture_units_free(struct tgl_texture_units *units) {
    tgl_properties_release(&units->proxies);
    for (GLuint unit = 0; unit < units->used; unit++)
        for (int slot = 0; slot < TGL_UNIT_SLOTS; slot++)
            tgl_binding_release(&units->slots[unit][slot]);
    free(units->slots);
    free(units);
}

struct tgl_binding *tgl_texture_unit(struct tgl_context *ctx, GLuint unit) {
    struct tgl_texture_units *units = ctx->texture_units;
    if (unit >= units->count)
        return NULL;
    for (; units->used <= unit; units->used++)
        for (int slot = 0; slot < TGL_UNIT_SLOTS; slot++)
            units->slots[units->used][slot].is_unknown = units->rest_are_unknown;
    return units->slots[unit];
}

void tgl_texture_units_forget(struct tgl_context *ctx) {
    ctx->texture_units->rest_are_unknown = true;
    for (GLuint unit = 0; unit < ctx->texture_units->used; unit++)
        for (int slot = 0; slot < TGL_UNIT_SLOTS; slot++)
            ctx->texture_units->slots[unit][slot].is_unknown = true;
}

/* NULL if the active unit cannot be told. */
static struct tgl_binding *unit_at(struct tgl_context *ctx, struct tgl_texture_address address) {
    const GLenum unit =
        address.addressing == TGL_BY_UNIT ? address.which : (GLenum)tgl_state_integer(ctx, GL_ACTIVE_TEXTURE, 0);
    return tgl_texture_unit(ctx, unit - GL_TEXTURE0);
}

/* -1 for a proxy, and for a target that the context lacks. */
static int index_of(const struct tgl_context *ctx, GLenum target) {
    const int index = tgl_texture_target_index(target);
    return index >= 0 && tgl_context_has_pname(ctx, tgl_texture_targets[index].binding) ? index : -1;
}

struct tgl_texture *tgl_default_texture(struct tgl_context *ctx, int target_index) {
    struct tgl_object **slot = &ctx->group->default_textures[target_index];
    if (!*slot) {
        *slot = tgl_object_new_unnamed(ctx, TGL_TEXTURE);
        ((struct tgl_texture *)*slot)->target = tgl_texture_targets[target_index].target;
    }
    return (struct tgl_texture *)*slot;
}

static void give_target(struct tgl_context *ctx, struct tgl_texture *texture, GLenum target) {
    texture->object.existence = TGL_EXISTS;
    texture->target = target;
    texture->blind_changes_seen = ctx->group->blind_texture_changes;
}

/* A texture takes the target that it is first used with. NULL for 0. */
static struct tgl_texture *use_with_target(struct tgl_context *ctx, GLuint name, GLenum target) {
    struct tgl_texture *texture = tgl_object_find(ctx, TGL_TEXTURE, name);
    const bool is_new = texture ? texture->object.existence == TGL_RESERVED : !ctx->is_core;
    texture = tgl_object_claim(ctx, TGL_TEXTURE, name);
    if (texture && is_new && target && !ctx->is_uncertain)
        give_target(ctx, texture, target);
    return texture;
}

struct tgl_texture *tgl_texture_find(struct tgl_context *ctx, struct tgl_texture_address address, bool *is_blind) {
    const int index = index_of(ctx, tgl_target_of_image(address.target));
    struct tgl_texture *texture = NULL;
    *is_blind = false;
    if (address.addressing == TGL_BY_NAME) {
        texture = tgl_object_find(ctx, TGL_TEXTURE, address.which);
    } else if (address.addressing == TGL_BY_NAME_EXT && address.which) {
        texture = tgl_object_claim(ctx, TGL_TEXTURE, address.which);
    } else if (address.addressing == TGL_BY_NAME_EXT && index >= 0) {
        texture = tgl_default_texture(ctx, index);
    } else if (index >= 0) {
        struct tgl_binding *unit = unit_at(ctx, address);
        if (unit && address.addressing == TGL_BY_TARGET)
            tgl_binding_resolve(ctx, &unit[index], tgl_texture_targets[index].binding);
        *is_blind = !unit || unit[index].is_unknown;
        texture = *is_blind ? NULL : unit[index].object ? unit[index].object : tgl_default_texture(ctx, index);
        /* The driver has said where it is bound, but not what happened to it before. */
        if (texture && !texture->target)
            texture->target = tgl_texture_targets[index].target;
    }
    if (texture)
        tgl_texture_catch_up(ctx, texture);
    return texture;
}

struct tgl_binding *tgl_texture_binding_named(struct tgl_context *ctx, GLenum pname) {
    const int index = tgl_texture_binding_index(pname);
    const bool exists = pname == GL_SAMPLER_BINDING ? tgl_function_is_present(ctx, TGL_FUNCTION_BindSampler)
                                                    : index >= 0 && tgl_context_has_pname(ctx, pname);
    GLint active;
    struct tgl_binding *unit = exists && tgl_state_peek(ctx, GL_ACTIVE_TEXTURE, &active)
                                   ? tgl_texture_unit(ctx, (GLuint)active - GL_TEXTURE0)
                                   : NULL;
    return unit ? &unit[index >= 0 ? index : TGL_SAMPLER_SLOT] : NULL;
}

void tgl_texture_activate(struct tgl_context *ctx, GLenum texture) {
    TGL_SET_IF(ctx, texture - GL_TEXTURE0 < ctx->texture_units->count, GL_ACTIVE_TEXTURE, texture);
}

void tgl_texture_bind(struct tgl_context *ctx, struct tgl_texture_address address, GLuint name) {
    TGL_LOCK_GROUP(ctx);
    const int index = index_of(ctx, address.target);
    ctx->texture_units->changes++;
    struct tgl_binding *unit = index < 0 ? NULL : unit_at(ctx, address);
    struct tgl_texture *texture = use_with_target(ctx, name, unit ? address.target : GL_NONE);
    /* A texture of another target is refused. */
    if (index < 0 || (texture && texture->target && texture->target != address.target))
        return;
    if (!unit) {
        tgl_texture_units_forget(ctx);
    } else if (texture && !texture->target) {
        unit[index].is_unknown = true;
    } else {
        tgl_binding_set(ctx, &unit[index], texture);
        tgl_call_is_valid(ctx);
    }
}

/* Returns whether that is sure to succeed. */
static bool bind_to_own_target(struct tgl_context *ctx, struct tgl_binding *unit, GLuint name) {
    struct tgl_texture *texture = tgl_object_find(ctx, TGL_TEXTURE, name);
    if (texture && texture->target) {
        tgl_binding_set(ctx, &unit[tgl_texture_target_index(texture->target)], texture);
        return true;
    }
    for (int slot = 0; slot < TGL_TEXTURE_TARGETS; slot++)
        if (name)
            unit[slot].is_unknown = true;
        else
            tgl_binding_set(ctx, &unit[slot], NULL);
    return !name;
}

static bool bind_sampler(struct tgl_context *ctx, struct tgl_binding *unit, GLuint name) {
    struct tgl_sampler *sampler = tgl_object_find(ctx, TGL_SAMPLER, name);
    if (sampler || !name)
        tgl_binding_set(ctx, &unit[TGL_SAMPLER_SLOT], sampler);
    return sampler || !name;
}

static void bind_each(struct tgl_context *ctx, GLuint first, GLsizei count, const GLuint *names,
                      bool (*bind)(struct tgl_context *, struct tgl_binding *, GLuint)) {
    if (count < 0 || (uint64_t)first + (GLuint)count > ctx->texture_units->count)
        return;
    TGL_LOCK_GROUP(ctx);
    ctx->texture_units->changes++;
    bool are_all_sure = true;
    for (GLuint i = 0; i < (GLuint)count; i++) {
        struct tgl_binding *unit = tgl_texture_unit(ctx, first + i);
        /* A call from a display list may not have kept all its names. */
        for (int slot = 0; ctx->is_uncertain && slot < TGL_UNIT_SLOTS; slot++)
            unit[slot].is_unknown |= (slot == TGL_SAMPLER_SLOT) == (bind == bind_sampler);
        are_all_sure &= !ctx->is_uncertain && bind(ctx, unit, names ? names[i] : 0);
    }
    if (are_all_sure)
        tgl_call_is_valid(ctx);
}

void tgl_textures_bind(struct tgl_context *ctx, GLuint first, GLsizei count, const GLuint *names) {
    bind_each(ctx, first, count, names, bind_to_own_target);
}

void tgl_samplers_bind(struct tgl_context *ctx, GLuint first, GLsizei count, const GLuint *names) {
    bind_each(ctx, first, count, names, bind_sampler);
}

void tgl_textures_create(struct tgl_context *ctx, GLenum target, GLsizei count, const GLuint *names) {
    TGL_LOCK_GROUP(ctx);
    const bool is_target = index_of(ctx, target) >= 0;
    for (GLsizei i = 0; names && count <= TGL_MAX_NAMES && i < count; i++)
        use_with_target(ctx, names[i], is_target ? target : GL_NONE);
    if (is_target && count >= 0 && count <= TGL_MAX_NAMES)
        tgl_call_is_valid(ctx);
}

static void unbind(struct tgl_context *ctx, struct tgl_object *object) {
    /* Only bindings and attachments hold further references. */
    for (GLuint unit = 0; unit < ctx->texture_units->used && object->references > 1; unit++)
        for (int slot = 0; slot < TGL_UNIT_SLOTS; slot++)
            tgl_binding_drop(&ctx->texture_units->slots[unit][slot], object);
}

void tgl_textures_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names,
                         void (*detach)(struct tgl_context *ctx, struct tgl_object *object)) {
    TGL_LOCK_GROUP(ctx);
    for (GLsizei i = 0; names && i < count; i++)
        if (tgl_object_find(ctx, TGL_TEXTURE, names[i]))
            detach(ctx, tgl_object_find(ctx, TGL_TEXTURE, names[i]));
    tgl_objects_delete(ctx, TGL_TEXTURE, count, names, unbind);
}

void tgl_samplers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names) {
    tgl_objects_delete(ctx, TGL_SAMPLER, count, names, unbind);
}
