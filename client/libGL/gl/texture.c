#include "client/libGL/gl/texture.h"

#include "client/libGL/state/limits.h"

enum { FACES = 6 };

static void release_texture(struct tgl_object *object) {
    struct tgl_texture *texture = (struct tgl_texture *)object;
    tgl_properties_release(&texture->parameters);
    tgl_properties_release(&texture->images);
    tgl_property_release(&texture->storage);
    tgl_property_release(&texture->buffer_format);
    tgl_object_release(texture->buffer);
    free(texture->sizes);
}

static void release_sampler(struct tgl_object *object) {
    tgl_properties_release(&((struct tgl_sampler *)object)->parameters);
}

const struct tgl_class_info tgl_texture_class = {sizeof(struct tgl_texture), release_texture, TGL_RESERVED, false};
const struct tgl_class_info tgl_sampler_class = {sizeof(struct tgl_sampler), release_sampler, TGL_EXISTS, false};

void tgl_texture_replace_images(struct tgl_context *ctx, struct tgl_texture *texture,
                                const struct tgl_extent *largest) {
    ctx->group->image_changes++;
    tgl_properties_forget(&texture->images);
    tgl_property_forget(&texture->storage);
    texture->has_foreign_images |= !largest;
    if (largest)
        texture->largest = (struct tgl_extent){TGL_MAX(texture->largest.width, largest->width),
                                               TGL_MAX(texture->largest.height, largest->height),
                                               TGL_MAX(texture->largest.depth, largest->depth)};
}

void tgl_texture_catch_up(struct tgl_context *ctx, struct tgl_texture *texture) {
    if (texture->blind_changes_seen == ctx->group->blind_texture_changes)
        return;
    texture->blind_changes_seen = ctx->group->blind_texture_changes;
    if (texture->object.existence == TGL_RESERVED)
        return;
    tgl_texture_replace_images(ctx, texture, NULL);
    tgl_properties_forget(&texture->parameters);
}

tgl_key tgl_texture_kind_key(struct tgl_context *ctx, struct tgl_texture *texture) {
    /* Mesa shares the default textures between contexts, and other drivers do not. */
    if (!texture->target || texture->has_handle || (!texture->object.name && ctx->group->was_shared))
        return 0;
    return tgl_key_join(TGL_KEY(texture->target, texture->object.name != 0), tgl_property_key(ctx, &texture->storage));
}

static bool is_initial(struct tgl_context *ctx, struct tgl_texture *texture, GLenum pname) {
    return tgl_property_is_initial(tgl_properties_key(ctx, &texture->parameters, pname));
}

static GLenum number_of(unsigned face, GLint level) {
    return face * TGL_TEXTURE_LEVELS + (GLenum)level;
}

tgl_key tgl_texture_image_key(struct tgl_context *ctx, struct tgl_texture *texture, unsigned face, GLint level) {
    /* With GL_GENERATE_MIPMAP, any upload may define the other levels. A buffer texture is as large as its buffer. */
    if (level < 0 || level >= TGL_TEXTURE_LEVELS || texture->target == GL_TEXTURE_BUFFER ||
        (level && !is_initial(ctx, texture, GL_GENERATE_MIPMAP)))
        return 0;
    const tgl_key key = tgl_key_join(TGL_KEY_ADD(tgl_texture_kind_key(ctx, texture), face, level),
                                     tgl_properties_key(ctx, &texture->images, number_of(face, level)));
    return level && texture->mipmaps ? tgl_key_join(key, texture->mipmaps) : key;
}

/* Of all that glGenerateMipmap starts from. */
static tgl_key key_without_mipmaps(struct tgl_context *ctx, struct tgl_texture *texture) {
    static const GLenum pnames[] = {GL_TEXTURE_BASE_LEVEL, GL_TEXTURE_MAX_LEVEL};
    tgl_key key = tgl_key_join(tgl_texture_kind_key(ctx, texture), tgl_properties_whole_key(ctx, &texture->images));
    for (size_t i = 0; i < TGL_COUNT(pnames); i++)
        key = tgl_key_join(key, tgl_properties_key(ctx, &texture->parameters, pnames[i]));
    return key;
}

tgl_key tgl_texture_whole_key(struct tgl_context *ctx, struct tgl_texture *texture) {
    const tgl_key key = is_initial(ctx, texture, GL_GENERATE_MIPMAP) ? key_without_mipmaps(ctx, texture) : 0;
    return texture->mipmaps ? tgl_key_join(key, texture->mipmaps) : key;
}

GLint tgl_texture_largest_side(struct tgl_context *ctx, GLenum target) {
    switch (tgl_target_of_image(target)) {
    case GL_TEXTURE_2D: return tgl_limit(ctx, GL_MAX_TEXTURE_SIZE, 0);
    case GL_TEXTURE_RECTANGLE: return tgl_limit(ctx, GL_MAX_RECTANGLE_TEXTURE_SIZE, 0);
    case GL_TEXTURE_CUBE_MAP: return tgl_limit(ctx, GL_MAX_CUBE_MAP_TEXTURE_SIZE, 0);
    default: return 0;
    }
}

static bool same_key(tgl_key a, tgl_key b) {
    return a && (a | TGL_KEY_PROVISIONAL) == (b | TGL_KEY_PROVISIONAL);
}

static struct tgl_level_size *size_slot(struct tgl_texture *texture, unsigned face, GLint level) {
    if (level < 0 || level >= TGL_TEXTURE_LEVELS)
        return NULL;
    const size_t faces = texture->target == GL_TEXTURE_CUBE_MAP ? FACES : 1;
    if (!texture->sizes && texture->target)
        texture->sizes = tgl_checked(calloc(faces * TGL_TEXTURE_LEVELS, sizeof *texture->sizes));
    return texture->sizes && face < faces ? &texture->sizes[number_of(face, level)] : NULL;
}

struct tgl_level_size *tgl_texture_level_size(struct tgl_context *ctx, struct tgl_texture *texture, unsigned face,
                                              GLint level) {
    struct tgl_level_size *size = size_slot(texture, face, level);
    return size && same_key(size->key, tgl_texture_image_key(ctx, texture, face, level)) ? size : NULL;
}

static struct tgl_level_size *note_size(struct tgl_context *ctx, struct tgl_texture *texture, unsigned face,
                                        GLint level, struct tgl_extent extent, GLsizei compressed_bytes,
                                        tgl_key format) {
    struct tgl_level_size *size = size_slot(texture, face, level);
    if (size)
        *size =
            (struct tgl_level_size){tgl_texture_image_key(ctx, texture, face, level), extent, compressed_bytes, format};
    return size;
}

struct tgl_level_size *tgl_texture_level_bound(struct tgl_context *ctx, struct tgl_texture *texture, unsigned face,
                                               GLint level) {
    struct tgl_level_size *size = tgl_texture_level_size(ctx, texture, face, level);
    const struct tgl_extent unbounded = {INT32_MAX, INT32_MAX, INT32_MAX};
    return size
               ? size
               : note_size(ctx, texture, face, level, texture->has_foreign_images ? unbounded : texture->largest, 0, 0);
}

static void note_largest(struct tgl_texture *texture, struct tgl_extent extent) {
    texture->largest.width = TGL_MAX(texture->largest.width, extent.width);
    texture->largest.height = TGL_MAX(texture->largest.height, extent.height);
    texture->largest.depth = TGL_MAX(texture->largest.depth, extent.depth);
}

/* The layers of an array do not halve from one level to the next. */
static void note_level_chain(struct tgl_context *ctx, struct tgl_texture *texture, GLsizei levels,
                             struct tgl_extent extent, tgl_key format) {
    for (GLint level = 0; level < TGL_MIN(levels, TGL_TEXTURE_LEVELS); level++) {
        for (unsigned face = 0; face < FACES; face++)
            if (level || !tgl_texture_level_size(ctx, texture, face, level))
                note_size(ctx, texture, face, level, extent, 0, format);
        const struct tgl_extent halved = {
            TGL_MAX(extent.width / 2, 1),
            texture->target == GL_TEXTURE_1D_ARRAY ? extent.height : TGL_MAX(extent.height / 2, 1),
            texture->target == GL_TEXTURE_3D ? TGL_MAX(extent.depth / 2, 1) : extent.depth};
        if (!memcmp(&halved, &extent, sizeof extent))
            break;
        extent = halved;
    }
}

bool tgl_texture_define_image(struct tgl_context *ctx, struct tgl_texture *texture, GLenum target, GLint level,
                              struct tgl_extent extent, GLsizei compressed_bytes, tgl_key form) {
    if (level < 0 || level >= TGL_TEXTURE_LEVELS)
        return false;
    ctx->group->image_changes++;
    note_largest(texture, extent);
    const unsigned face = tgl_cube_face(target);
    const tgl_key format = form;
    form = tgl_key_join(TGL_KEY_ADD(form, target, level, extent.width, extent.height, extent.depth),
                        tgl_texture_kind_key(ctx, texture));
    /* It matters whether a level came before or after the mipmaps, and Mesa picks its format by the one above. */
    if (level)
        form = tgl_key_join(tgl_key_join(form, texture->mipmaps ? texture->mipmaps : TGL_EMPTY_KEY),
                            tgl_properties_key(ctx, &texture->images, number_of(face, level - 1)));
    const bool is_valid = tgl_properties_set(ctx, &texture->images, number_of(face, level), form);
    if (form && !ctx->is_uncertain)
        note_size(ctx, texture, face, level, extent, compressed_bytes, format);
    return is_valid;
}

bool tgl_texture_define_storage(struct tgl_context *ctx, struct tgl_texture *texture, GLsizei levels,
                                struct tgl_extent extent, tgl_key form) {
    ctx->group->image_changes++;
    note_largest(texture, extent);
    const tgl_key format = form;
    /* The key of the storage so far is part of the form, since a second call is refused. So is that of sparseness. */
    form = tgl_key_join(TGL_KEY_ADD(form, levels, extent.width, extent.height, extent.depth),
                        tgl_texture_kind_key(ctx, texture));
    form = is_initial(ctx, texture, GL_TEXTURE_SPARSE_ARB) ? form : 0;
    const bool is_valid = tgl_property_set(ctx, &texture->storage, form);
    if (form && !ctx->is_uncertain)
        note_level_chain(ctx, texture, levels, extent, format);
    return is_valid;
}

void tgl_texture_generate_mipmaps(struct tgl_context *ctx, struct tgl_texture *texture) {
    /* The outcome, a failure too, follows from the input alone. Doing it again changes no size and no format. */
    const tgl_key input = key_without_mipmaps(ctx, texture);
    if (input && input == texture->mipmap_input && !ctx->is_uncertain)
        return;
    ctx->group->image_changes++;
    const bool had_other_levels =
        texture->mipmaps || texture->images.count > (texture->target == GL_TEXTURE_CUBE_MAP ? FACES : 1);
    const bool is_followed = input && !(input & TGL_KEY_PROVISIONAL) && !ctx->is_uncertain;
    texture->mipmap_input = input;
    texture->mipmaps =
        is_followed ? tgl_key_join(input, texture->mipmaps ? texture->mipmaps : TGL_EMPTY_KEY) : tgl_key_unique();
    /* Each new level is at most this large, whether or not the call succeeds, if it can have been nothing before. */
    const struct tgl_level_size *base = tgl_texture_level_size(ctx, texture, 0, 0);
    if (!base || had_other_levels || memcmp(&base->extent, &texture->largest, sizeof base->extent) != 0)
        return;
    /* The call defines no base level, so a face that may lack one gets a bound, and no format. */
    for (unsigned face = 1; face < TGL_FACES_OF(texture->target); face++)
        tgl_texture_level_bound(ctx, texture, face, 0);
    note_level_chain(ctx, texture, TGL_TEXTURE_LEVELS, base->extent, base->format);
}

static bool is_single_swizzle(GLenum pname) {
    return pname >= GL_TEXTURE_SWIZZLE_R && pname <= GL_TEXTURE_SWIZZLE_A;
}

bool tgl_parameters_set(struct tgl_context *ctx, struct tgl_properties *parameters, tgl_key owner, GLenum pname,
                        struct tgl_parameter_values given) {
    /* The swizzles are four values under five names. */
    for (GLenum single = GL_TEXTURE_SWIZZLE_R; pname == GL_TEXTURE_SWIZZLE_RGBA && is_single_swizzle(single); single++)
        tgl_properties_set(ctx, parameters, single, 0);
    if (is_single_swizzle(pname))
        tgl_properties_set(ctx, parameters, GL_TEXTURE_SWIZZLE_RGBA, 0);
    const size_t count = given.is_vector ? tgl_pname_input_count(pname) : 1;
    const bool is_readable = (uintptr_t)given.values > UINT16_MAX;
    const tgl_key form = TGL_KEY_ADD(is_readable ? owner : 0, GL_TEXTURE, pname, given.type, given.is_vector);
    return tgl_properties_set(ctx, parameters, pname,
                              form ? tgl_key_add_bytes(form, given.values, count * sizeof(GLint)) : 0);
}

tgl_key tgl_parameter_key(struct tgl_context *ctx, struct tgl_properties *parameters, GLenum pname) {
    switch (pname) {
    /* These depend on more than the call that set them, or change with no call at all. */
    case GL_TEXTURE_BORDER_COLOR:
    case GL_TEXTURE_PRIORITY:
    case GL_TEXTURE_RESIDENT:
    case GL_NUM_SPARSE_LEVELS_ARB:
    case GL_REQUIRED_TEXTURE_IMAGE_UNITS_OES: return 0;
    default: return tgl_properties_key(ctx, parameters, pname);
    }
}
