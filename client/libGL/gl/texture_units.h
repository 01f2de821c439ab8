/* The texture units: which texture and sampler each has bound, and so which texture a call means.
 * Each takes the group's lock, unless it says that it needs it. */
#pragma once

#include "client/libGL/gl/binding.h"
#include "client/libGL/gl/texture.h"

/* A unit has a binding for each target, where no object means the default texture, and then its sampler's. */
enum { TGL_SAMPLER_SLOT = TGL_TEXTURE_TARGETS, TGL_UNIT_SLOTS };

struct tgl_texture_units {
    struct tgl_binding (*slots)[TGL_UNIT_SLOTS];
    uint64_t changes; /* Goes up with each call that may bind a texture. */
    GLuint count;
    GLuint used;                    /* The units from here on are as they began, */
    bool rest_are_unknown;          /* or all unknown. */
    struct tgl_properties proxies;  /* By target; see proxy.h. */
    struct tgl_extent asked_extent; /* For the download in hand, if only the server knows the size. */
};

/* How a call names a texture: `which` is its name, or its unit as GL_TEXTUREi. */
struct tgl_texture_address {
    enum tgl_addressing addressing;
    GLuint which;
    GLenum target;
};
#define TGL_TEXTURE_AT(...) ((struct tgl_texture_address){__VA_ARGS__})

struct tgl_texture_units *tgl_texture_units_new(const struct tgl_context *ctx);
/* These need the lock. */
void tgl_texture_units_free(struct tgl_texture_units *units);
struct tgl_binding *tgl_texture_unit(struct tgl_context *ctx, GLuint unit);
struct tgl_texture *tgl_default_texture(struct tgl_context *ctx, int target_index);
void tgl_texture_units_forget(struct tgl_context *ctx);

/* Needs the lock. NULL if the call names no texture. If it names one that cannot be told, `is_blind` is set too. */
struct tgl_texture *tgl_texture_find(struct tgl_context *ctx, struct tgl_texture_address address, bool *is_blind);
/* Needs the lock. The active unit's binding that a glGet name stands for, or NULL. */
struct tgl_binding *tgl_texture_binding_named(struct tgl_context *ctx, GLenum pname);

void tgl_texture_activate(struct tgl_context *ctx, GLenum texture);
void tgl_texture_bind(struct tgl_context *ctx, struct tgl_texture_address address, GLuint name);
/* glBindTextures and glBindSamplers, and their forms for one unit. With no names, all are unbound. */
void tgl_textures_bind(struct tgl_context *ctx, GLuint first, GLsizei count, const GLuint *names);
void tgl_samplers_bind(struct tgl_context *ctx, GLuint first, GLsizei count, const GLuint *names);

void tgl_textures_create(struct tgl_context *ctx, GLenum target, GLsizei count, const GLuint *names);
void tgl_textures_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names,
                         void (*detach)(struct tgl_context *ctx, struct tgl_object *object));
void tgl_samplers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names);
