/* The forms of calls that the client cannot prove valid, for state/prediction.h. Each function adds the state that a
 * kind of call usually fails by to the key of its arguments. Each takes the group's lock.
 *
 * Invariant: a form is no key whenever some of that state is unknown, or is of a kind that the key does not cover. */
#pragma once

#include "client/libGL/gl/texture_units.h"

/* Most numbers decide whether a call is valid only by their sign. */
#define TGL_SIGN(number) (((number) > 0) - ((number) < 0))

/* For a call with the same outcome in any state. */
static inline tgl_key tgl_form_plain(TGL_UNUSED struct tgl_context *ctx, tgl_key arguments) {
    return arguments;
}

tgl_key tgl_form_of_clear(struct tgl_context *ctx, tgl_key arguments);
tgl_key tgl_form_of_blit(struct tgl_context *ctx, tgl_key arguments);
tgl_key tgl_form_of_draw(struct tgl_context *ctx, tgl_key arguments);
tgl_key tgl_form_of_list_call(struct tgl_context *ctx, GLuint list);

/* In place of a program's name. */
#define TGL_CURRENT_PROGRAM (-INT64_C(1))

tgl_key tgl_form_of_uniform(struct tgl_context *ctx, int64_t program, tgl_key arguments);
/* The same for single integers, which may be the units of samplers or images. */
tgl_key tgl_form_of_integer_uniform(struct tgl_context *ctx, int64_t program, GLint location, GLsizei count,
                                    const GLint *values);

tgl_key tgl_form_of_texture_update(struct tgl_context *ctx, struct tgl_texture_address address, GLint level,
                                   struct tgl_extent offset, struct tgl_extent extent, tgl_key arguments);
