#include "client/libGL/gl/transfers.h"

#include "client/libGL/gl/mapping.h"
#include "client/libGL/gl/read_ahead.h"
#include "client/libGL/state/pixel_store.h"
#include "proto/gl_encoders.h"

enum { FACES = 6, SMALLEST_BLOCK_SIDE = 4, LARGEST_BLOCK_BYTES = 16 };

static struct tgl_blob from_buffer(struct tgl_context *ctx, GLenum target, const void *pointer) {
    tgl_buffer_before_read(ctx, TGL_BY_TARGET, target);
    return tgl_blob_offset(pointer);
}

struct tgl_blob tgl_upload_sourced(struct tgl_context *ctx, uint32_t slot, const void *pointer, GLenum target,
                                   uint64_t size) {
    if (!tgl_buffer_is_bound(ctx, target))
        return tgl_blob_indices(&ctx->uploader, slot, pointer, size);
    /* A draw has looked at its own buffers already. */
    return target == GL_PIXEL_UNPACK_BUFFER ? from_buffer(ctx, target, pointer) : tgl_blob_offset(pointer);
}

struct tgl_blob tgl_upload_index_lists(struct tgl_context *ctx, uint32_t slot, const void *const *lists,
                                       const GLsizei *counts, GLenum type, GLsizei draws) {
    return tgl_blob_index_lists(&ctx->uploader, slot, tgl_buffer_is_bound(ctx, GL_ELEMENT_ARRAY_BUFFER), lists, counts,
                                type, draws);
}

struct tgl_blob tgl_upload_image(struct tgl_context *ctx, uint32_t slot, const void *pixels,
                                 const struct tgl_image *image) {
    if (tgl_buffer_is_bound(ctx, GL_PIXEL_UNPACK_BUFFER))
        return from_buffer(ctx, GL_PIXEL_UNPACK_BUFFER, pixels);
    const struct tgl_pixel_store store = tgl_pixel_store_get(ctx, TGL_UNPACK);
    return tgl_blob_image(&ctx->uploader, slot, pixels, &store, image);
}

struct tgl_blob tgl_upload_compressed(struct tgl_context *ctx, uint32_t slot, const void *data,
                                      const struct tgl_compressed_image *image) {
    if (tgl_buffer_is_bound(ctx, GL_PIXEL_UNPACK_BUFFER))
        return from_buffer(ctx, GL_PIXEL_UNPACK_BUFFER, data);
    const struct tgl_pixel_store store = tgl_pixel_store_get(ctx, TGL_UNPACK);
    return tgl_blob_compressed(&ctx->uploader, slot, data, &store, image);
}

struct tgl_blob tgl_download_to_buffer(struct tgl_context *ctx, const void *pointer, uint64_t extent) {
    tgl_buffer_before_write(ctx, TGL_BY_TARGET, GL_PIXEL_PACK_BUFFER);
    tgl_read_ahead_expect(ctx, (uintptr_t)pointer, extent);
    return tgl_blob_offset(pointer);
}

static uint64_t extent_under(const struct tgl_pixel_store *store, struct tgl_image image) {
    const struct tgl_pixel_layout layout = tgl_pixel_layout_of(store, &image);
    return tgl_size_add(layout.offset, layout.span);
}

uint64_t tgl_download_extent(struct tgl_context *ctx, const struct tgl_image *image) {
    const struct tgl_pixel_store store = tgl_pixel_store_get(ctx, TGL_PACK);
    /* The layers of a one-dimensional array are rows to some drivers, and images to others. */
    const struct tgl_image layers = {3, image->width, 1, image->height, image->format, image->type};
    const bool may_be_layers =
        image->dimensions == 3 && image->depth == 1 && (store.image_height || store.skip_images || store.skip_rows);
    return TGL_MAX(extent_under(&store, *image), may_be_layers ? extent_under(&store, layers) : 0);
}

static GLint ask_level(struct tgl_context *ctx, struct tgl_texture_address address, GLint level, GLenum pname) {
    const GLenum target = address.target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : address.target;
    GLint value = 0;
    switch (address.addressing) {
    case TGL_BY_TARGET: tgl_send_GetTexLevelParameteriv(ctx, target, level, pname, &value); break;
    case TGL_BY_NAME: tgl_send_GetTextureLevelParameteriv(ctx, address.which, level, pname, &value); break;
    case TGL_BY_NAME_EXT:
        tgl_send_GetTextureLevelParameterivEXT(ctx, address.which, target, level, pname, &value);
        break;
    case TGL_BY_UNIT: tgl_send_GetMultiTexLevelParameterivEXT(ctx, address.which, target, level, pname, &value); break;
    }
    return value;
}

/* The most that the level can be, with the faces of a whole cube map as its depth. */
static struct tgl_level_size bound_of(struct tgl_context *ctx, struct tgl_texture_address address, GLint level) {
    /* Nothing is asked, so that the reply in hand stays. */
    const bool was_replaying = ctx->is_replaying;
    ctx->is_replaying = true;
    bool is_blind;
    struct tgl_texture *texture = tgl_texture_find(ctx, address, &is_blind);
    ctx->is_replaying = was_replaying;
    const struct tgl_level_size *known =
        texture ? tgl_texture_level_size(ctx, texture, tgl_cube_face(address.target), level) : NULL;
    struct tgl_level_size size = known ? *known : (struct tgl_level_size){0};
    if (!known && texture)
        size.extent = texture->largest;
    if (!texture ||
        (texture->has_foreign_images && (!known || known->extent.width == INT32_MAX ||
                                         known->extent.height == INT32_MAX || known->extent.depth == INT32_MAX)))
        size.extent = ctx->texture_units->asked_extent;
    const GLenum target = address.addressing == TGL_BY_NAME && texture ? texture->target : address.target;
    if (target == GL_TEXTURE_CUBE_MAP || (address.addressing == TGL_BY_NAME && !target)) {
        size.extent.depth = TGL_MAX(size.extent.depth, FACES);
        size.compressed_bytes = (GLsizei)TGL_MIN((int64_t)size.compressed_bytes * FACES, INT32_MAX);
    }
    return size;
}

void tgl_download_prepare_texture(struct tgl_context *ctx, struct tgl_texture_address address, GLint level) {
    TGL_LOCK_GROUP(ctx);
    bool is_blind;
    const struct tgl_texture *texture = tgl_texture_find(ctx, address, &is_blind);
    struct tgl_extent *asked = &ctx->texture_units->asked_extent;
    *asked = (struct tgl_extent){0};
    if ((!is_blind && !(texture && texture->has_foreign_images)) || tgl_buffer_is_bound(ctx, GL_PIXEL_PACK_BUFFER) ||
        !tgl_context_can_ask(ctx))
        return;
    /* A download refuses these targets, and the questions would take them and find fault with the level instead. */
    if (address.target == GL_TEXTURE_2D_MULTISAMPLE || address.target == GL_TEXTURE_2D_MULTISAMPLE_ARRAY ||
        address.target == GL_TEXTURE_BUFFER)
        return;
    /* If these fail, they raise the error that the download is about to. */
    *asked = (struct tgl_extent){ask_level(ctx, address, level, GL_TEXTURE_WIDTH),
                                 ask_level(ctx, address, level, GL_TEXTURE_HEIGHT),
                                 ask_level(ctx, address, level, GL_TEXTURE_DEPTH)};
}

void tgl_download_learn_level(struct tgl_context *ctx, struct tgl_texture_address address, GLint level, GLenum pname,
                              double value) {
    if ((pname != GL_TEXTURE_WIDTH && pname != GL_TEXTURE_HEIGHT && pname != GL_TEXTURE_DEPTH &&
         pname != GL_TEXTURE_COMPRESSED_IMAGE_SIZE) ||
        !(value >= 0 && value < INT32_MAX))
        return;
    TGL_LOCK_GROUP(ctx);
    bool is_blind;
    struct tgl_texture *texture = tgl_texture_find(ctx, address, &is_blind);
    struct tgl_level_size *size =
        texture ? tgl_texture_level_bound(ctx, texture, tgl_cube_face(address.target), level) : NULL;
    if (!size)
        return;
    GLsizei *told = pname == GL_TEXTURE_WIDTH    ? &size->extent.width
                    : pname == GL_TEXTURE_HEIGHT ? &size->extent.height
                    : pname == GL_TEXTURE_DEPTH  ? &size->extent.depth
                                                 : &size->compressed_bytes;
    *told = *told || told != &size->compressed_bytes ? TGL_MIN(*told, (GLsizei)value) : (GLsizei)value;
}

uint64_t tgl_download_texture_extent(struct tgl_context *ctx, struct tgl_texture_address address, GLint level,
                                     GLenum format, GLenum type) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_extent extent = bound_of(ctx, address, level).extent;
    return tgl_download_extent(ctx, &(struct tgl_image){3, extent.width, extent.height, extent.depth, format, type});
}

static uint64_t blocks_in(GLsizei pixels) {
    return pixels > 0 ? ((uint64_t)pixels + SMALLEST_BLOCK_SIDE - 1) / SMALLEST_BLOCK_SIDE : 0;
}

uint64_t tgl_download_compressed_extent(struct tgl_context *ctx, struct tgl_texture_address address, GLint level) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_level_size size = bound_of(ctx, address, level);
    const struct tgl_extent extent = size.extent;
    /* No format takes more than this, which stands in where neither the app nor the driver has given the size. */
    const uint64_t most = tgl_size_multiply(tgl_size_multiply(blocks_in(extent.width), blocks_in(extent.height)),
                                            tgl_bytes(extent.depth, LARGEST_BLOCK_BYTES));
    const uint64_t bytes =
        TGL_MIN(size.compressed_bytes > 0 ? TGL_MIN((uint64_t)size.compressed_bytes, most) : most, INT32_MAX);
    const struct tgl_pixel_store store = tgl_pixel_store_get(ctx, TGL_PACK);
    return tgl_compressed_reach(
        &store, &(struct tgl_compressed_image){3, extent.width, extent.height, extent.depth, (GLsizei)bytes});
}
