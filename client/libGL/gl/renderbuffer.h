/* Renderbuffers. Their storage is a property (state/property.h). Each function takes the group's lock. */
#pragma once

#include "client/libGL/gl/binding.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/property.h"

struct tgl_renderbuffer {
    struct tgl_object object;
    struct tgl_property storage;
    tgl_key format; /* These three are the arguments of the call that `storage` stands for. */
    GLsizei width, height;
};

extern const struct tgl_class_info tgl_renderbuffer_class;

tgl_check tgl_renderbuffer_check_bind(struct tgl_context *ctx, GLenum target, GLuint name);
void tgl_renderbuffer_bind(struct tgl_context *ctx, GLuint name);

/* `format` holds the call's other arguments, or is 0 if its outcome depends on more. */
void tgl_renderbuffer_define(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizei width,
                             GLsizei height, tgl_key format);
/* The format, or 0 unless the size is one that every format can have. The caller has the lock. */
tgl_key tgl_renderbuffer_valid_format(struct tgl_context *ctx, const struct tgl_renderbuffer *renderbuffer);
tgl_key tgl_renderbuffer_key(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which);
