#include "client/libGL/gl/completeness.h"

#include "client/libGL/gl/renderbuffer.h"
#include "client/libGL/gl/texture.h"
#include "client/libGL/state/limits.h"

enum {
    LEAST_SIDE = 3,   /* A border may leave nothing of a smaller image. */
    MOST_SIDE = 4096, /* A driver may lack the memory for a larger one, and apps try those to find that out. */
};

struct image {
    tgl_key format; /* 0 if the status may depend on more than this and the size. */
    struct tgl_extent extent;
};

static bool is_within(struct tgl_extent extent, GLint largest_side) {
    return TGL_MIN(extent.width, extent.height) >= LEAST_SIDE && TGL_MAX(extent.width, extent.height) <= largest_side;
}

static bool are_equal(struct tgl_extent a, struct tgl_extent b) {
    return a.width == b.width && a.height == b.height;
}

/* It does not matter which face of a cube map is attached, if all six are there and of one size. */
static struct image base_level(struct tgl_context *ctx, struct tgl_texture *texture) {
    const bool is_cube = texture->target == GL_TEXTURE_CUBE_MAP;
    const struct tgl_level_size *first = tgl_texture_level_size(ctx, texture, 0, 0);
    if (!first || !is_within(first->extent, tgl_texture_largest_side(ctx, texture->target)) ||
        (is_cube && first->extent.width != first->extent.height) ||
        !tgl_property_is_initial(tgl_properties_key(ctx, &texture->parameters, GL_TEXTURE_BASE_LEVEL)))
        return (struct image){0};
    tgl_key format = tgl_key_join(tgl_texture_kind_key(ctx, texture),
                                  tgl_properties_key(ctx, &texture->parameters, GL_TEXTURE_MAX_LEVEL));
    for (unsigned face = 0; face < TGL_FACES_OF(texture->target); face++) {
        const struct tgl_level_size *size = tgl_texture_level_size(ctx, texture, face, 0);
        const bool is_alike = size && !size->compressed_bytes && are_equal(size->extent, first->extent);
        format = tgl_key_join(format, is_alike ? size->format : 0);
    }
    return (struct image){format, first->extent};
}

static struct image image_in(struct tgl_context *ctx, const struct tgl_attachment *slot) {
    if (slot->class == TGL_TEXTURE)
        return base_level(ctx, (struct tgl_texture *)slot->image);
    const struct tgl_renderbuffer *renderbuffer = (const struct tgl_renderbuffer *)slot->image;
    return (struct image){renderbuffer->format, {renderbuffer->width, renderbuffer->height, 1}};
}

/* 0 if an attachment is not of the kinds that are known to allow it. */
static tgl_key attachments_without_sizes(struct tgl_context *ctx, struct tgl_framebuffer *framebuffer) {
    const GLint largest_side = TGL_MIN(tgl_limit(ctx, GL_MAX_RENDERBUFFER_SIZE, 0), MOST_SIDE);
    struct tgl_extent first = {0};
    tgl_key key = TGL_KEY(GL_FRAMEBUFFER_COMPLETE);
    for (int i = 0; key && i < TGL_ATTACHMENT_SLOTS; i++) {
        struct tgl_attachment *slot = &framebuffer->attachments[i];
        if (!slot->image) {
            key = tgl_key_join(key, tgl_property_key(ctx, &slot->call));
            continue;
        }
        const struct image image = image_in(ctx, slot);
        if (!is_within(image.extent, largest_side))
            return 0;
        first = first.width ? first : image.extent;
        const int first_use = tgl_framebuffer_first_use(framebuffer, i);
        key = TGL_KEY_ADD(tgl_key_join(tgl_key_join(key, slot->call_without_size), image.format), first_use,
                          framebuffer->attachments[first_use].face == slot->face, are_equal(image.extent, first));
    }
    return key;
}

tgl_key tgl_completeness_key(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    TGL_LOCK_GROUP(ctx);
    const tgl_key exact = tgl_framebuffer_key(ctx, addressing, which);
    struct tgl_framebuffer *framebuffer = tgl_framebuffer_find(ctx, addressing, which);
    /* Near the memory quota, it depends on an image's size whether it is allocated at all. */
    const bool may_lack_memory = exact & TGL_KEY_PROVISIONAL && ctx->stream.memory_room < 0;
    if (!exact || exact & TGL_KEY_PRIVATE || may_lack_memory || !framebuffer->object.name)
        return exact;
    const tgl_key key = tgl_framebuffer_add_settings(ctx, framebuffer, attachments_without_sizes(ctx, framebuffer));
    /* The exact key knows whether one of the calls may yet be refused. */
    return key ? key | (exact & TGL_KEY_PROVISIONAL) : exact;
}
