/* Renderbuffers. Their storage is a property (state/property.h). Each function takes the group's lock. */
#pragma once

#include "client/libGL/gl/binding.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/property.h"

struct tgl_renderbuffer {
    struct tgl_object object;
    struct tgl_property storage;
};

extern const struct tgl_class_info tgl_renderbuffer_class;

tgl_check tgl_renderbuffer_check_bind(struct tgl_context *ctx, GLenum target, GLuint name);
void tgl_renderbuffer_bind(struct tgl_context *ctx, GLuint name);

/* `form` holds the call's other arguments, or is 0 if its outcome depends on more. */
void tgl_renderbuffer_define(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, tgl_key form);
tgl_key tgl_renderbuffer_key(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which);
