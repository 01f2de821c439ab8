/* Toolkits ask in every frame whether a framebuffer is complete, and what formats its images have. The driver's answer
 * depends only on the calls that gave those objects their shape, so it is remembered under a hash of these calls.
 *
 * Only level 0 and the usual calls are followed. An object that any other call has shaped is forgotten. */
#pragma once

#include "common/gl/gl.h"
#include "common/gl/wire.h"
#include "common/id_map.h"
#include "common/store.h"

#include <stdatomic.h>

struct tgl_context;

struct tgl_shared_shapes {
    struct tgl_id_map textures, renderbuffers;
    uint64_t births, changes;
    _Atomic uint64_t doubts; /* Errors, and changes to objects unknown. Older objects may not be as they seem. */
    bool is_in_lists;
};

enum { TGL_SHAPE_ANSWERS = 128 };

struct tgl_shapes {
    struct tgl_id_map framebuffers;
    struct tgl_shape_answer {
        struct tgl_hash question;
        GLint value;
    } answers[TGL_SHAPE_ANSWERS];
};

/* One call: an enum that stands for the function, then its arguments. */
struct tgl_shape_step {
    int64_t numbers[8];
};
#define TGL_STEP(...) ((struct tgl_shape_step){{__VA_ARGS__}})

void tgl_shared_shapes_release(struct tgl_shared_shapes *shapes);
void tgl_shapes_release(struct tgl_shapes *shapes);

void tgl_shapes_create(struct tgl_context *ctx, enum tgl_class class, GLsizei count, const GLuint *names);
void tgl_shapes_forget(struct tgl_context *ctx, enum tgl_class class, GLsizei count, const GLuint *names);
/* The target may be that of a texture, a renderbuffer or a framebuffer. */
void tgl_shape_forget_bound(struct tgl_context *ctx, GLenum target, bool condition);
void tgl_shapes_doubt(struct tgl_context *ctx, bool condition);

void tgl_shape_define(struct tgl_context *ctx, GLenum target, GLint level, struct tgl_shape_step step);
/* `how` is the image's target, or 0 for all its layers. */
void tgl_shape_attach(struct tgl_context *ctx, GLenum target, GLenum attachment, enum tgl_class class, GLenum how,
                      GLuint name, GLint level);

GLenum tgl_shape_status(struct tgl_context *ctx, GLenum target);
void tgl_shape_get_attachment(struct tgl_context *ctx, GLenum target, GLenum attachment, GLenum pname, GLint *value);
void tgl_shape_get_renderbuffer(struct tgl_context *ctx, GLenum target, GLenum pname, GLint *value);
void tgl_shape_get_level(struct tgl_context *ctx, GLenum target, GLint level, GLenum pname, GLint *value);
