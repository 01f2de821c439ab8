/* The record of a texture object, and of a sampler. Their images and parameters are properties (state/property.h): the
 * client knows which call set each, and remembers what the driver said about such a call before.
 *
 * Invariant: every call that can change an image or a parameter either sets its property or makes it unknown.
 * All under the group's lock. */
#pragma once

#include "client/libGL/gl/object.h"
#include "client/libGL/state/property.h"
#include "client/libGL/state/setters.h"

enum { TGL_TEXTURE_LEVELS = 16 };

struct tgl_extent {
    GLsizei width, height, depth;
};

struct tgl_texture {
    struct tgl_object object;
    GLenum target; /* 0 unless the texture is known to exist, and with which. */
    struct tgl_properties parameters, images;
    struct tgl_property storage;   /* Immutable storage, or images that come from elsewhere. */
    tgl_key mipmaps, mipmap_input; /* The history of glGenerateMipmap, and what the last one started from. */
    uint64_t parameter_changes, blind_changes_seen;
    bool has_handle;   /* A bindless handle freezes it, so calls that were valid may no longer be. */
    bool is_untracked; /* Shaders may reach it other than through a texture unit. */
    struct tgl_buffer *buffer;
    struct tgl_property buffer_format;

    /* What bounds a download. A size counts while the key of its level is the one beside it. */
    struct tgl_level_size {
        tgl_key key;
        struct tgl_extent extent;
        GLsizei compressed_bytes; /* 0 if the app did not give it. */
        tgl_key format;           /* Of the call that defined it, but for the size. 0 if that is not known. */
    } * sizes;
    struct tgl_extent largest; /* Of all images that the app has tried to give it. */
    bool has_foreign_images;   /* Only the server knows their size. */
};

struct tgl_sampler {
    struct tgl_object object;
    struct tgl_properties parameters;
};

extern const struct tgl_class_info tgl_texture_class, tgl_sampler_class;

#define TGL_FACES_OF(target) ((target) == GL_TEXTURE_CUBE_MAP ? 6U : 1U)

/* The face from 0 to 5, or 0 for a target that is no face. */
static inline unsigned tgl_cube_face(GLenum target) {
    return target - GL_TEXTURE_CUBE_MAP_POSITIVE_X < 6 ? target - GL_TEXTURE_CUBE_MAP_POSITIVE_X : 0;
}

/* The target that a texture has if one of its images has this one. */
static inline GLenum tgl_target_of_image(GLenum target) {
    return target - GL_TEXTURE_CUBE_MAP_POSITIVE_X < 6 ? GL_TEXTURE_CUBE_MAP : target;
}

/* Forgets all that a call on an unknown texture may have changed, if there was one since the last time. */
void tgl_texture_catch_up(struct tgl_context *ctx, struct tgl_texture *texture);

/* `form` holds the call's other arguments. Each returns whether the call is known to be valid. */
bool tgl_texture_define_image(struct tgl_context *ctx, struct tgl_texture *texture, GLenum target, GLint level,
                              struct tgl_extent extent, GLsizei compressed_bytes, tgl_key form);
bool tgl_texture_define_storage(struct tgl_context *ctx, struct tgl_texture *texture, GLsizei levels,
                                struct tgl_extent extent, tgl_key form);
void tgl_texture_generate_mipmaps(struct tgl_context *ctx, struct tgl_texture *texture);
/* Its images now come from an EGL image, a surface or another texture. `largest` is NULL if their size is unknown. */
void tgl_texture_replace_images(struct tgl_context *ctx, struct tgl_texture *texture, const struct tgl_extent *largest);

/* For textures and samplers. `owner` covers what else decides whether the call is valid. */
bool tgl_parameters_set(struct tgl_context *ctx, struct tgl_properties *parameters, tgl_key owner, GLenum pname,
                        struct tgl_parameter_values given);
tgl_key tgl_parameter_key(struct tgl_context *ctx, struct tgl_properties *parameters, GLenum pname);

/* Of its target and its kind of storage. 0 if its state cannot be followed. */
tgl_key tgl_texture_kind_key(struct tgl_context *ctx, struct tgl_texture *texture);
/* Of one image, and of all that decides whether a framebuffer can use the texture. */
tgl_key tgl_texture_image_key(struct tgl_context *ctx, struct tgl_texture *texture, unsigned face, GLint level);
tgl_key tgl_texture_whole_key(struct tgl_context *ctx, struct tgl_texture *texture);

/* The limit for a 2D, rectangle or cube map texture, or for a face. 0 for any other target. */
GLint tgl_texture_largest_side(struct tgl_context *ctx, GLenum target);

/* The size of a level as the app defined it. NULL if it is not known. */
struct tgl_level_size *tgl_texture_level_size(struct tgl_context *ctx, struct tgl_texture *texture, unsigned face,
                                              GLint level);
/* The same, but makes one from the largest that the level can be. NULL only for a level that cannot exist. */
struct tgl_level_size *tgl_texture_level_bound(struct tgl_context *ctx, struct tgl_texture *texture, unsigned face,
                                               GLint level);
