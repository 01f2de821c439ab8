#include "client/libGL/state/names.h"

#include "client/libGL/context_state.h"

enum {
    CLAIMED = 1,
    CHOSEN = 2,
    TARGET_SHIFT = 8,
    UNKNOWN_TARGET = 0xFF,
    /* Names come round again only this late, since another context may still be about to delete a recent one. That
     * they do at all bounds the worker's map of them. */
    REUSE_AFTER = 1 << 16,
};

static struct tgl_names *lock_names(struct tgl_context *ctx, enum tgl_class class) {
    tgl_group_lock(ctx);
    return class < TGL_SHARED_CLASSES ? &ctx->group->names[class] : &ctx->names[class - TGL_SHARED_CLASSES];
}

void tgl_names_release(struct tgl_names *names) {
    tgl_id_map_clear(&names->live, NULL);
}

GLuint tgl_name_choose(struct tgl_context *ctx, enum tgl_class class) {
    struct tgl_names *names = lock_names(ctx, class);
    /* A deleted program lives on, under its name, for as long as it is in use. */
    if (class != TGL_PROGRAM && names->last >= REUSE_AFTER && names->live.count < names->last / 2)
        names->last = 0;
    while (!++names->last || tgl_id_map_get(&names->live, names->last))
        ;
    const GLuint name = names->last;
    if (class != TGL_PROGRAM)
        tgl_id_map_put_number(&names->live, name, CHOSEN);
    tgl_group_unlock(ctx);
    return name;
}

void tgl_names_choose(struct tgl_context *ctx, enum tgl_class class, GLsizei count, GLuint *names) {
    for (GLsizei i = 0; names && !ctx->in_primitive && count <= TGL_MAX_NAMES && i < count; i++)
        names[i] = tgl_name_choose(ctx, class);
}

void tgl_names_delete(struct tgl_context *ctx, enum tgl_class class, GLsizei count, const GLuint *names) {
    struct tgl_names *table = lock_names(ctx, class);
    for (GLsizei i = 0; names && i < count; i++)
        if (names[i])
            tgl_id_map_remove(&table->live, names[i]);
    tgl_group_unlock(ctx);
}

void tgl_name_claim(struct tgl_context *ctx, enum tgl_class class, GLuint name) {
    if (!name)
        return;
    struct tgl_names *names = lock_names(ctx, class);
    if (!tgl_id_map_get(&names->live, name))
        tgl_id_map_put_number(&names->live, name, CLAIMED);
    tgl_group_unlock(ctx);
}

bool tgl_name_is_chosen(struct tgl_context *ctx, enum tgl_class class, GLuint name) {
    if (!name)
        return true;
    const bool chosen = tgl_id_map_get_number(&lock_names(ctx, class)->live, name) & CHOSEN;
    tgl_group_unlock(ctx);
    return chosen;
}

bool tgl_texture_adopt_target(struct tgl_context *ctx, GLuint name, int target_index) {
    struct tgl_names *names = lock_names(ctx, TGL_TEXTURE);
    const uint32_t target = target_index < 0 ? UNKNOWN_TARGET : (uint32_t)target_index + 1;
    uint32_t state = tgl_id_map_get_number(&names->live, name);
    const bool exists = ctx->is_core ? state & CHOSEN : state;
    if (exists && !(state >> TARGET_SHIFT))
        tgl_id_map_put_number(&names->live, name, state |= target << TARGET_SHIFT);
    tgl_group_unlock(ctx);
    return exists && state >> TARGET_SHIFT == target;
}
