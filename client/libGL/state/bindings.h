/* Which objects are bound. A binding that a call may or may not have changed becomes unknown. */
#pragma once

#include "common/gl/pnames.h"

struct tgl_context;

#define TGL_UNKNOWN_NAME UINT32_MAX

struct tgl_bindings {
    GLuint buffers[TGL_BUFFER_TARGETS]; /* The vertex array object holds the element buffer. */
    GLuint (*textures)[TGL_TEXTURE_TARGETS];
    GLuint units, units_used;
    bool has_buffer_target[TGL_BUFFER_TARGETS];
    bool unused_units_unknown, viewport_has_fractions;
};

void tgl_bindings_init(struct tgl_context *ctx);
void tgl_bindings_release(struct tgl_bindings *bindings);

enum tgl_binding_answer { TGL_NO_BINDING, TGL_BINDING_UNKNOWN, TGL_BINDING_KNOWN };
enum tgl_binding_answer tgl_binding_peek(struct tgl_context *ctx, GLenum pname, GLuint *name);
void tgl_binding_learn(struct tgl_context *ctx, GLenum pname, GLuint name);

/* Asks if it must. 0 for a target that the context lacks. */
GLuint tgl_buffer_bound(struct tgl_context *ctx, GLenum target);
void tgl_buffer_bind(struct tgl_context *ctx, GLenum target, GLuint buffer);
void tgl_buffer_bind_indexed(struct tgl_context *ctx, GLenum target, GLuint index, GLuint buffer, GLintptr offset,
                             GLsizeiptr size);
void tgl_buffer_unbind_everywhere(struct tgl_context *ctx, GLuint buffer);

void tgl_texture_bind(struct tgl_context *ctx, GLenum target, GLuint texture);
void tgl_textures_created(struct tgl_context *ctx, GLsizei count, const GLuint *textures);
void tgl_textures_delete(struct tgl_context *ctx, GLsizei count, const GLuint *textures);
void tgl_textures_forget_bindings(struct tgl_context *ctx);

void tgl_framebuffer_bind(struct tgl_context *ctx, GLenum target, GLuint framebuffer);
void tgl_framebuffers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *framebuffers);
void tgl_renderbuffer_bind(struct tgl_context *ctx, GLenum target, GLuint renderbuffer);
void tgl_renderbuffers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *renderbuffers);
