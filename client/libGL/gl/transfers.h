/* The parameters that point into the app's memory, or into a buffer if one is bound: pixels, indices and commands.
 *
 * Invariant: a download writes only where the app has told the client that the image lies. Its extent comes from the
 * app's arguments, its pixel store modes and the size that it gave the texture. The server's word can only narrow that,
 * but for images that came from elsewhere, where the app too has nothing else to go by. */
#pragma once

#include "client/libGL/gl/texture_units.h"

struct tgl_blob tgl_upload_sourced(struct tgl_context *ctx, uint32_t slot, const void *pointer, GLenum target,
                                   uint64_t size);
struct tgl_blob tgl_upload_index_lists(struct tgl_context *ctx, uint32_t slot, const void *const *lists,
                                       const GLsizei *counts, GLenum type, GLsizei draws);
struct tgl_blob tgl_upload_image(struct tgl_context *ctx, uint32_t slot, const void *pixels,
                                 const struct tgl_image *image);
struct tgl_blob tgl_upload_compressed(struct tgl_context *ctx, uint32_t slot, const void *data,
                                      const struct tgl_compressed_image *image);

#define TGL_DOWNLOAD_DESTINATION(ctx, pointer, extent)                                                                 \
    (tgl_buffer_is_bound(ctx, GL_PIXEL_PACK_BUFFER) ? tgl_download_to_buffer(ctx, pointer, extent)                     \
                                                    : tgl_blob_inline(NULL, 0))
struct tgl_blob tgl_download_to_buffer(struct tgl_context *ctx, const void *pointer, uint64_t extent);

/* Before a texture is read: asks for what the extents below will need, since they cannot. */
void tgl_download_prepare_texture(struct tgl_context *ctx, struct tgl_texture_address address, GLint level);
/* Takes in what the app was told about a level, by which it will size its memory. */
void tgl_download_learn_level(struct tgl_context *ctx, struct tgl_texture_address address, GLint level, GLenum pname,
                              double value);

/* After the reply: how far from its pointer the app lets the image be written. */
uint64_t tgl_download_extent(struct tgl_context *ctx, const struct tgl_image *image);
uint64_t tgl_download_texture_extent(struct tgl_context *ctx, struct tgl_texture_address address, GLint level,
                                     GLenum format, GLenum type);
uint64_t tgl_download_compressed_extent(struct tgl_context *ctx, struct tgl_texture_address address, GLint level);
