/* The calls that change a texture or a sampler, and the keys of the queries about them. Each takes the group's lock. */
#pragma once

#include "client/libGL/gl/texture_units.h"

/* For the annotations, which give the sides of an image with their number first. */
#define TGL_DIMENSIONS(dimensions, width, height, depth) (dimensions)
#define TGL_EXTENT(dimensions, width, height, depth) ((struct tgl_extent){width, height, depth})

/* `form` holds the call's other arguments. It is 0 where its outcome depends on more, as for a copy. */
void tgl_texture_image(struct tgl_context *ctx, struct tgl_texture_address address, GLint level,
                       struct tgl_extent extent, GLsizei compressed_bytes, tgl_key form);
void tgl_texture_storage(struct tgl_context *ctx, struct tgl_texture_address address, GLsizei levels,
                         struct tgl_extent extent, tgl_key form);
void tgl_texture_mipmaps(struct tgl_context *ctx, struct tgl_texture_address address);
/* `extent` is NULL if only the server knows the size of the new images. */
void tgl_texture_import(struct tgl_context *ctx, struct tgl_texture_address address, const struct tgl_extent *extent);
void tgl_texture_view(struct tgl_context *ctx, GLuint name, GLuint original);
void tgl_texture_attach_buffer(struct tgl_context *ctx, struct tgl_texture_address address, GLuint name, tgl_key form);
/* For textures that are bound to image units, or get a bindless handle. */
void tgl_textures_expose(struct tgl_context *ctx, GLsizei count, const GLuint *names, bool as_handles);

void tgl_texture_parameter(struct tgl_context *ctx, struct tgl_texture_address address, GLenum pname,
                           struct tgl_parameter_values given);
void tgl_sampler_parameter(struct tgl_context *ctx, GLuint name, GLenum pname, struct tgl_parameter_values given);

tgl_key tgl_texture_parameter_key(struct tgl_context *ctx, struct tgl_texture_address address, GLenum pname);
tgl_key tgl_texture_level_key(struct tgl_context *ctx, struct tgl_texture_address address, GLint level);
tgl_key tgl_sampler_parameter_key(struct tgl_context *ctx, GLuint name, GLenum pname);
