#include "client/libGL/gl/renderbuffer.h"

#include "client/libGL/state/limits.h"

static void release_renderbuffer(struct tgl_object *object) {
    tgl_property_release(&((struct tgl_renderbuffer *)object)->storage);
}

const struct tgl_class_info tgl_renderbuffer_class = {sizeof(struct tgl_renderbuffer), release_renderbuffer,
                                                      TGL_MAY_EXIST, false};

tgl_check tgl_renderbuffer_check_bind(struct tgl_context *ctx, GLenum target, GLuint name) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_object *object = tgl_object_find(ctx, TGL_RENDERBUFFER, name);
    if (target != GL_RENDERBUFFER)
        return TGL_INVALID;
    /* Whether the app may make up a name depends on the function and on the profile. */
    return !name || (object && (object->is_generated || object->existence == TGL_EXISTS)) ? TGL_VALID : TGL_EMPTY_KEY;
}

void tgl_renderbuffer_bind(struct tgl_context *ctx, GLuint name) {
    TGL_LOCK_GROUP(ctx);
    tgl_objects_exist(ctx, TGL_RENDERBUFFER, 1, &name);
    tgl_binding_set(ctx, &ctx->bindings->renderbuffer, tgl_object_find(ctx, TGL_RENDERBUFFER, name));
}

static struct tgl_renderbuffer *find(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    if (addressing != TGL_BY_TARGET)
        return tgl_object_find(ctx, TGL_RENDERBUFFER, which);
    return which == GL_RENDERBUFFER ? ctx->bindings->renderbuffer.object : NULL;
}

void tgl_renderbuffer_define(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizei width,
                             GLsizei height, tgl_key format) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_renderbuffer *renderbuffer = find(ctx, addressing, which);
    if (!renderbuffer)
        return;
    ctx->group->image_changes++;
    renderbuffer->format = TGL_KEY_ADD(renderbuffer->object.existence == TGL_EXISTS ? format : 0, GL_RENDERBUFFER);
    renderbuffer->width = width;
    renderbuffer->height = height;
    if (tgl_property_set(ctx, &renderbuffer->storage, TGL_KEY_ADD(renderbuffer->format, width, height)))
        tgl_call_is_valid(ctx);
}

tgl_key tgl_renderbuffer_valid_format(struct tgl_context *ctx, const struct tgl_renderbuffer *renderbuffer) {
    const GLint largest_side = tgl_limit(ctx, GL_MAX_RENDERBUFFER_SIZE, 0);
    const bool is_valid = TGL_MIN(renderbuffer->width, renderbuffer->height) > 0 &&
                          TGL_MAX(renderbuffer->width, renderbuffer->height) <= largest_side;
    return is_valid ? renderbuffer->format : 0;
}

tgl_key tgl_renderbuffer_key(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_renderbuffer *renderbuffer = find(ctx, addressing, which);
    return renderbuffer && renderbuffer->object.existence == TGL_EXISTS ? tgl_property_key(ctx, &renderbuffer->storage)
                                                                        : 0;
}
