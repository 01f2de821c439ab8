#include "client/libGL/state/shapes.h"

#include "client/libGL/context_state.h"
#include "common/gl/pnames.h"

enum { COLOR_SLOTS = 8, DEPTH_SLOT = COLOR_SLOTS, STENCIL_SLOT, SLOTS };

struct slot {
    uint64_t birth; /* Of the image; 0 for none. */
    enum tgl_class class;
    GLuint name;
    GLenum how;
    GLint level;
};

struct shape {
    uint64_t birth, doubts, doubts_at_last;
    bool has_storage;
    struct tgl_hash history;
    struct tgl_shape_step last;
    struct slot slots[]; /* Of a framebuffer. */
};

void tgl_shared_shapes_release(struct tgl_shared_shapes *shapes) {
    tgl_id_map_clear(&shapes->textures, free);
    tgl_id_map_clear(&shapes->renderbuffers, free);
}

void tgl_shapes_release(struct tgl_shapes *shapes) {
    tgl_id_map_clear(&shapes->framebuffers, free);
}

static struct tgl_id_map *map_of(struct tgl_context *ctx, enum tgl_class class) {
    return class == TGL_TEXTURE        ? &ctx->group->shapes.textures
           : class == TGL_RENDERBUFFER ? &ctx->group->shapes.renderbuffers
                                       : &ctx->shapes.framebuffers;
}

static struct shape *find(struct tgl_context *ctx, enum tgl_class class, GLuint name) {
    return name ? tgl_id_map_get(map_of(ctx, class), name) : NULL;
}

void tgl_shapes_create(struct tgl_context *ctx, enum tgl_class class, GLsizei count, const GLuint *names) {
    tgl_group_lock(ctx);
    for (GLsizei i = 0; names && count <= TGL_MAX_NAMES && i < count; i++) {
        const size_t slots = class == TGL_FRAMEBUFFER ? SLOTS : 0;
        struct shape *shape = tgl_checked(calloc(1, sizeof *shape + slots * sizeof(struct slot)));
        shape->birth = ++ctx->group->shapes.births;
        shape->doubts = ctx->group->shapes.doubts;
        free(tgl_id_map_remove(map_of(ctx, class), names[i]));
        tgl_id_map_put(map_of(ctx, class), names[i], shape);
    }
    tgl_group_unlock(ctx);
}

/* Under the group's lock. A display list can repeat the change at any time. */
static void note_change(struct tgl_context *ctx) {
    ctx->group->shapes.changes++;
    ctx->group->shapes.is_in_lists |= ctx->list.mode != 0;
}

void tgl_shapes_forget(struct tgl_context *ctx, enum tgl_class class, GLsizei count, const GLuint *names) {
    tgl_group_lock(ctx);
    for (GLsizei i = 0; names && i < count; i++) {
        note_change(ctx);
        if (names[i])
            free(tgl_id_map_remove(map_of(ctx, class), names[i]));
    }
    tgl_group_unlock(ctx);
}

void tgl_shapes_doubt(struct tgl_context *ctx, bool condition) {
    if (!condition)
        return;
    tgl_group_lock(ctx);
    note_change(ctx);
    ctx->group->shapes.doubts++;
    tgl_group_unlock(ctx);
}

struct bound {
    enum tgl_class class; /* TGL_NO_CLASS for a proxy, and for what is no target. */
    GLuint name;
    bool is_known;
};

static struct bound bound_to(struct tgl_context *ctx, GLenum target) {
    struct bound bound = {.class = target == GL_RENDERBUFFER ? TGL_RENDERBUFFER : TGL_FRAMEBUFFER};
    const GLenum pname = target == GL_RENDERBUFFER                                   ? GL_RENDERBUFFER_BINDING
                         : target == GL_READ_FRAMEBUFFER                             ? GL_READ_FRAMEBUFFER_BINDING
                         : target == GL_FRAMEBUFFER || target == GL_DRAW_FRAMEBUFFER ? GL_DRAW_FRAMEBUFFER_BINDING
                                                                                     : GL_NONE;
    if (pname) {
        bound.is_known = tgl_state_peek(ctx, pname, (GLint *)&bound.name);
        return bound;
    }
    const bool is_face = target >= GL_TEXTURE_CUBE_MAP_POSITIVE_X && target <= GL_TEXTURE_CUBE_MAP_NEGATIVE_Z;
    const int index = tgl_texture_target_index(is_face ? GL_TEXTURE_CUBE_MAP : target);
    bound.class = index < 0 ? TGL_NO_CLASS : TGL_TEXTURE;
    bound.is_known =
        index >= 0 && tgl_binding_peek(ctx, tgl_texture_targets[index].binding, &bound.name) == TGL_BINDING_KNOWN;
    return bound;
}

/* Under the group's lock. */
static struct shape *find_to_change(struct tgl_context *ctx, struct bound bound) {
    tgl_shapes_doubt(ctx, (!bound.is_known || ctx->list.mode) && bound.class != TGL_NO_CLASS);
    return bound.is_known ? find(ctx, bound.class, bound.name) : NULL;
}

void tgl_shape_forget_bound(struct tgl_context *ctx, GLenum target, bool condition) {
    if (!condition)
        return;
    const struct bound bound = bound_to(ctx, target);
    if (bound.is_known)
        tgl_shapes_forget(ctx, bound.class, 1, &bound.name);
    else
        tgl_shapes_doubt(ctx, bound.class != TGL_NO_CLASS);
}

void tgl_shape_define(struct tgl_context *ctx, GLenum target, GLint level, struct tgl_shape_step step) {
    tgl_group_lock(ctx);
    const struct bound bound = bound_to(ctx, target);
    struct shape *image = find_to_change(ctx, bound);
    step.numbers[0] = step.numbers[0] << 32 | target;
    /* A call that is repeated changes nothing, unless it failed the first time. */
    if (!image || level || bound.class == TGL_FRAMEBUFFER) {
        note_change(ctx);
    } else if (memcmp(&image->last, &step, sizeof step) != 0 || image->doubts_at_last != ctx->group->shapes.doubts) {
        note_change(ctx);
        image->history = tgl_hash_extend(image->history, &step, sizeof step);
        image->last = step;
        image->doubts_at_last = ctx->group->shapes.doubts;
        image->has_storage = true;
    }
    tgl_group_unlock(ctx);
}

void tgl_shape_attach(struct tgl_context *ctx, GLenum target, GLenum attachment, enum tgl_class class, GLenum how,
                      GLuint name, GLint level) {
    tgl_group_lock(ctx);
    const struct bound bound = bound_to(ctx, target);
    struct shape *framebuffer = bound.class == TGL_FRAMEBUFFER ? find_to_change(ctx, bound) : NULL;
    const struct shape *image = find(ctx, class, name);
    const bool both = attachment == GL_DEPTH_STENCIL_ATTACHMENT;
    const bool is_color = attachment - GL_COLOR_ATTACHMENT0 < COLOR_SLOTS;
    /* An image with no storage yet may not exist, and then the call fails. Birth 1 matches no image. */
    const struct slot slot = {image && image->has_storage ? image->birth + 1 : 1, class, name, how, level};
    const struct slot content = name ? slot : (struct slot){0};
    if (framebuffer && is_color)
        framebuffer->slots[attachment - GL_COLOR_ATTACHMENT0] = content;
    if (framebuffer && (both || attachment == GL_DEPTH_ATTACHMENT))
        framebuffer->slots[DEPTH_SLOT] = content;
    if (framebuffer && (both || attachment == GL_STENCIL_ATTACHMENT))
        framebuffer->slots[STENCIL_SLOT] = content;
    if (framebuffer && !is_color && !both && attachment != GL_DEPTH_ATTACHMENT && attachment != GL_STENCIL_ATTACHMENT)
        tgl_shapes_forget(ctx, TGL_FRAMEBUFFER, 1, &bound.name);
    tgl_group_unlock(ctx);
}

static void add(struct tgl_hash *hash, struct tgl_shape_step numbers) {
    *hash = tgl_hash_extend(*hash, &numbers, sizeof numbers);
}

/* An object in doubt is like no other, and only like itself until the next doubt. */
static void add_shape(struct tgl_context *ctx, struct tgl_hash *hash, const struct shape *shape, bool is_framebuffer) {
    const struct tgl_shared_shapes *all = &ctx->group->shapes;
    if (shape->doubts != all->doubts)
        add(hash, TGL_STEP((int64_t)shape->birth, (int64_t)all->doubts, is_framebuffer ? (int64_t)all->changes : 0));
    *hash = tgl_hash_extend(*hash, &shape->history, sizeof shape->history);
}

static bool add_attachments(struct tgl_context *ctx, struct tgl_hash *hash, const struct slot *slots) {
    for (int i = 0; i < SLOTS; i++) {
        if (!slots[i].birth)
            continue;
        const struct shape *image = find(ctx, slots[i].class, slots[i].name);
        if (!image || image->birth + 1 != slots[i].birth || slots[i].level)
            return false;
        /* It matters whether depth and stencil are one image. */
        add(hash, TGL_STEP(i, slots[i].class, slots[i].how, slots[i].birth == slots[DEPTH_SLOT].birth));
        add_shape(ctx, hash, image, false);
    }
    return true;
}

/* False if the answer cannot be remembered. Before GL 4.1, completeness depends on the draw buffers too. */
static bool phrase(struct tgl_context *ctx, GLenum target, struct tgl_shape_step asked, struct tgl_hash *question) {
    const struct bound bound = bound_to(ctx, target);
    const bool is_framebuffer = bound.class == TGL_FRAMEBUFFER;
    if (!bound.is_known || ctx->in_primitive || (is_framebuffer && !ctx->is_es && ctx->version < 41))
        return false;
    *question = (struct tgl_hash){target, 0};
    add(question, asked);
    if (is_framebuffer && !bound.name) {
        add(question, TGL_STEP(ctx->drawables.draw_id, ctx->drawables.read_id));
        return true;
    }
    tgl_group_lock(ctx);
    const struct shape *shape = ctx->group->shapes.is_in_lists ? NULL : find(ctx, bound.class, bound.name);
    if (shape)
        add_shape(ctx, question, shape, is_framebuffer);
    const bool is_followed = shape && (!is_framebuffer || add_attachments(ctx, question, shape->slots));
    tgl_group_unlock(ctx);
    return is_followed;
}

static bool recall(struct tgl_context *ctx, GLenum target, struct tgl_shape_step asked, GLint *value) {
    struct tgl_hash question;
    if (!value || tgl_context_is_lost(ctx) || !phrase(ctx, target, asked, &question))
        return false;
    const struct tgl_shape_answer *answer = &ctx->shapes.answers[question.low % TGL_SHAPE_ANSWERS];
    if (tgl_hash_equal(answer->question, question))
        *value = answer->value;
    return tgl_hash_equal(answer->question, question);
}

/* The reply has told of every error so far. If one of them may be this call's, there is no answer to remember. */
static void remember(struct tgl_context *ctx, GLenum target, struct tgl_shape_step asked, const GLint *value) {
    struct tgl_hash question;
    if (value && !ctx->errors.last_reported && phrase(ctx, target, asked, &question))
        ctx->shapes.answers[question.low % TGL_SHAPE_ANSWERS] = (struct tgl_shape_answer){question, *value};
}

GLenum tgl_shape_status(struct tgl_context *ctx, GLenum target) {
    GLint status;
    if (!recall(ctx, target, TGL_STEP(GL_FRAMEBUFFER_COMPLETE), &status)) {
        status = (GLint)tgl_send_CheckFramebufferStatus(ctx, target);
        remember(ctx, target, TGL_STEP(GL_FRAMEBUFFER_COMPLETE), &status);
    }
    return (GLenum)status;
}

void tgl_shape_get_attachment(struct tgl_context *ctx, GLenum target, GLenum attachment, GLenum pname, GLint *value) {
    const struct tgl_shape_step asked = TGL_STEP(GL_FRAMEBUFFER, attachment, pname);
    if (recall(ctx, target, asked, value))
        return;
    tgl_send_GetFramebufferAttachmentParameteriv(ctx, target, attachment, pname, value);
    if (pname != GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME)
        remember(ctx, target, asked, value);
}

void tgl_shape_get_renderbuffer(struct tgl_context *ctx, GLenum target, GLenum pname, GLint *value) {
    if (recall(ctx, target, TGL_STEP(GL_RENDERBUFFER, pname), value))
        return;
    tgl_send_GetRenderbufferParameteriv(ctx, target, pname, value);
    remember(ctx, target, TGL_STEP(GL_RENDERBUFFER, pname), value);
}

void tgl_shape_get_level(struct tgl_context *ctx, GLenum target, GLint level, GLenum pname, GLint *value) {
    if (!level && recall(ctx, target, TGL_STEP(GL_TEXTURE, pname), value))
        return;
    tgl_send_GetTexLevelParameteriv(ctx, target, level, pname, value);
    if (!level)
        remember(ctx, target, TGL_STEP(GL_TEXTURE, pname), value);
}
