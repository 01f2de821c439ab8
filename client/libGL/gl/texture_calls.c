#include "client/libGL/gl/texture_calls.h"

#include "client/libGL/gl/mapping.h"
#include "client/libGL/gl/proxy.h"
#include "client/libGL/state/calls.h"

/* If the texture cannot be told, it may be any. */
static struct tgl_texture *texture_to_change(struct tgl_context *ctx, struct tgl_texture_address address) {
    bool is_blind;
    struct tgl_texture *texture = tgl_texture_find(ctx, address, &is_blind);
    ctx->group->blind_texture_changes += is_blind;
    ctx->group->image_changes += is_blind;
    return texture;
}

static tgl_key with_address(tgl_key form, struct tgl_texture_address address) {
    return TGL_KEY_ADD(form, address.addressing, address.target);
}

void tgl_texture_image(struct tgl_context *ctx, struct tgl_texture_address address, GLint level,
                       struct tgl_extent extent, GLsizei compressed_bytes, tgl_key form) {
    if (tgl_target_is_proxy(address.target)) {
        tgl_proxy_image(ctx, address.target, level, extent, address.addressing == TGL_BY_TARGET ? form : 0);
        return;
    }
    TGL_LOCK_GROUP(ctx);
    struct tgl_texture *texture = texture_to_change(ctx, address);
    /* Reading from a buffer can fail in more ways, and so can a compressed image under the block modes. */
    const struct tgl_binding *unpack = tgl_buffer_binding(ctx, tgl_buffer_target_index(GL_PIXEL_UNPACK_BUFFER));
    GLint block_size = 0;
    tgl_state_peek(ctx, GL_UNPACK_COMPRESSED_BLOCK_SIZE, &block_size);
    const bool is_plain =
        !ctx->is_replaying && !(unpack && (unpack->object || unpack->is_unknown)) && !(compressed_bytes && block_size);
    /* A form that equals no other is never taken for valid, but still tells the size once its verdict is in. */
    form = form && is_plain ? with_address(form, address) : tgl_key_unique();
    if (texture && tgl_texture_define_image(ctx, texture, address.target, level, extent, compressed_bytes, form))
        tgl_call_is_valid(ctx);
}

void tgl_texture_storage(struct tgl_context *ctx, struct tgl_texture_address address, GLsizei levels,
                         struct tgl_extent extent, tgl_key form) {
    if (tgl_target_is_proxy(address.target))
        tgl_proxies_forget(ctx);
    TGL_LOCK_GROUP(ctx);
    struct tgl_texture *texture = texture_to_change(ctx, address);
    if (texture &&
        tgl_texture_define_storage(ctx, texture, levels, extent, with_address(form ? form : tgl_key_unique(), address)))
        tgl_call_is_valid(ctx);
}

void tgl_texture_mipmaps(struct tgl_context *ctx, struct tgl_texture_address address) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_texture *texture = texture_to_change(ctx, address);
    /* A face, or the target of another texture, is refused. */
    if (texture && (address.addressing == TGL_BY_NAME || !texture->target || texture->target == address.target))
        tgl_texture_generate_mipmaps(ctx, texture);
}

void tgl_texture_import(struct tgl_context *ctx, struct tgl_texture_address address, const struct tgl_extent *extent) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_texture *texture = texture_to_change(ctx, address);
    if (texture)
        tgl_texture_replace_images(ctx, texture, extent);
}

void tgl_texture_view(struct tgl_context *ctx, GLuint name, GLuint original) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_texture *source = tgl_object_find(ctx, TGL_TEXTURE, original);
    struct tgl_texture *view = tgl_object_claim(ctx, TGL_TEXTURE, name);
    if (!view || !source)
        return;
    /* The six faces of a cube map can be seen as layers. */
    const struct tgl_extent largest = {source->largest.width, source->largest.height,
                                       TGL_MAX(source->largest.depth, 6)};
    tgl_texture_replace_images(ctx, view, source->has_foreign_images ? NULL : &largest);
    tgl_properties_forget(&view->parameters);
}

void tgl_texture_attach_buffer(struct tgl_context *ctx, struct tgl_texture_address address, GLuint name, tgl_key form) {
    TGL_LOCK_GROUP(ctx);
    bool is_blind;
    struct tgl_texture *texture = tgl_texture_find(ctx, address, &is_blind);
    struct tgl_buffer *buffer = tgl_object_find(ctx, TGL_BUFFER, name);
    const bool has_buffer = !name || (buffer && buffer->object.existence == TGL_EXISTS);
    /* Without a texture's record, or with one whose bindings are not followed, the buffer may be anywhere. */
    if (!texture || !texture->target || !texture->object.name || texture->is_untracked) {
        tgl_buffer_set_untracked(buffer);
        tgl_buffer_expose_to_device(ctx, buffer);
    }
    if (!texture)
        return;
    form = tgl_key_join(TGL_KEY_ADD(with_address(has_buffer ? form : 0, address), name != 0),
                        tgl_texture_kind_key(ctx, texture));
    if (tgl_property_set(ctx, &texture->buffer_format, form)) {
        tgl_call_is_valid(ctx);
    } else if (texture->buffer != buffer) {
        /* If the call fails, the old buffer stays. */
        tgl_buffer_set_untracked(texture->buffer);
        tgl_buffer_expose_to_device(ctx, texture->buffer);
    }
    TGL_OBJECT_ASSIGN(texture->buffer, buffer);
}

void tgl_textures_expose(struct tgl_context *ctx, GLsizei count, const GLuint *names, bool as_handles) {
    TGL_LOCK_GROUP(ctx);
    for (GLsizei i = 0; names && (GLuint)count <= ctx->texture_units->count && i < count; i++) {
        struct tgl_texture *texture = tgl_object_find(ctx, TGL_TEXTURE, names[i]);
        if (!texture)
            continue;
        texture->is_untracked = true;
        texture->has_handle |= as_handles;
        tgl_buffer_set_untracked(texture->buffer);
        tgl_buffer_expose_to_device(ctx, texture->buffer);
    }
}

void tgl_texture_parameter(struct tgl_context *ctx, struct tgl_texture_address address, GLenum pname,
                           struct tgl_parameter_values given) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_texture *texture = texture_to_change(ctx, address);
    if (!texture)
        return;
    texture->parameter_changes++;
    ctx->group->image_changes += pname == GL_TEXTURE_BASE_LEVEL || pname == GL_TEXTURE_MAX_LEVEL;
    /* Only the levels and the sparse parameters depend on the storage. */
    const bool is_of_sampler = pname == GL_TEXTURE_MIN_FILTER || pname == GL_TEXTURE_MAG_FILTER ||
                               pname == GL_TEXTURE_WRAP_S || pname == GL_TEXTURE_WRAP_T || pname == GL_TEXTURE_WRAP_R;
    const tgl_key kind = tgl_texture_kind_key(ctx, texture),
                  owner = kind && is_of_sampler ? TGL_KEY(texture->target) : kind;
    if (tgl_parameters_set(ctx, &texture->parameters, with_address(owner, address), pname, given))
        tgl_call_is_valid(ctx);
}

/* A bindless handle freezes a sampler too, and those are not followed. */
static struct tgl_sampler *followed_sampler(struct tgl_context *ctx, GLuint name) {
    return tgl_function_is_present(ctx, TGL_FUNCTION_GetTextureHandleARB) ? NULL
                                                                          : tgl_object_find(ctx, TGL_SAMPLER, name);
}

void tgl_sampler_parameter(struct tgl_context *ctx, GLuint name, GLenum pname, struct tgl_parameter_values given) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_sampler *sampler = followed_sampler(ctx, name);
    if (sampler && tgl_parameters_set(ctx, &sampler->parameters, TGL_KEY(GL_SAMPLER), pname, given))
        tgl_call_is_valid(ctx);
}

tgl_key tgl_sampler_parameter_key(struct tgl_context *ctx, GLuint name, GLenum pname) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_sampler *sampler = followed_sampler(ctx, name);
    return sampler ? tgl_parameter_key(ctx, &sampler->parameters, pname) : 0;
}

tgl_key tgl_texture_parameter_key(struct tgl_context *ctx, struct tgl_texture_address address, GLenum pname) {
    TGL_LOCK_GROUP(ctx);
    bool is_blind;
    struct tgl_texture *texture = tgl_texture_find(ctx, address, &is_blind);
    return texture
               ? tgl_key_join(tgl_texture_kind_key(ctx, texture), tgl_parameter_key(ctx, &texture->parameters, pname))
               : 0;
}

tgl_key tgl_texture_level_key(struct tgl_context *ctx, struct tgl_texture_address address, GLint level) {
    if (tgl_target_is_proxy(address.target))
        return tgl_proxy_level_key(ctx, address.target, level);
    TGL_LOCK_GROUP(ctx);
    bool is_blind;
    struct tgl_texture *texture = tgl_texture_find(ctx, address, &is_blind);
    return texture ? tgl_texture_image_key(ctx, texture, tgl_cube_face(address.target), level) : 0;
}
