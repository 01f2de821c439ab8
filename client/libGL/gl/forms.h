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

/* For a value that may be an enum, a scale that must be whole, or any real number. */
#define TGL_WHOLE_OR_FRACTION(number)                                                                                  \
    ((number) >= 0 && (number) <= UINT16_MAX && (number) == (GLint)(number) ? (GLint)(number) : -1)

tgl_key tgl_form_in_active_unit(struct tgl_context *ctx, tgl_key arguments);
tgl_key tgl_form_of_invalidation(struct tgl_context *ctx, GLenum target, GLsizei count, const GLenum *attachments);
tgl_key tgl_form_of_clear(struct tgl_context *ctx, tgl_key arguments);
tgl_key tgl_form_of_blit(struct tgl_context *ctx, tgl_key arguments);
tgl_key tgl_form_of_draw(struct tgl_context *ctx, tgl_key arguments);
tgl_key tgl_form_of_list_call(struct tgl_context *ctx, GLuint list);
tgl_key tgl_form_of_lists_call(struct tgl_context *ctx, GLsizei count, GLenum type);
/* Indexed draws have no firsts. */
tgl_key tgl_form_of_multi_draw(struct tgl_context *ctx, GLsizei draws, const GLint *firsts, const GLsizei *counts,
                               tgl_key arguments);
void tgl_pipeline_note_bind(struct tgl_context *ctx, GLuint pipeline);

/* For calls that take any program, linked or not. */
tgl_key tgl_form_of_program_call(struct tgl_context *ctx, GLuint name, tgl_key arguments);
tgl_key tgl_form_of_location_binding(struct tgl_context *ctx, GLuint program, const GLchar *name, tgl_key arguments);

/* In place of a program's name. */
#define TGL_CURRENT_PROGRAM (-INT64_C(1))

tgl_key tgl_form_of_uniform(struct tgl_context *ctx, int64_t name, GLint location, GLsizei count, tgl_key arguments);
/* The same for single integers, which may be the units of samplers or images. */
tgl_key tgl_form_of_integer_uniform(struct tgl_context *ctx, int64_t program, GLint location, GLsizei count,
                                    const GLint *values);

tgl_key tgl_form_of_texture_update(struct tgl_context *ctx, struct tgl_texture_address address, GLint level,
                                   struct tgl_extent offset, struct tgl_extent extent, tgl_key arguments);
/* A two-dimensional image of any size within the limits. */
tgl_key tgl_form_of_image(struct tgl_context *ctx, GLenum target, GLint level, GLsizei width, GLsizei height,
                          GLsizei compressed_bytes, tgl_key arguments);
tgl_key tgl_form_of_texture_clear(struct tgl_context *ctx, GLuint name, GLint level, tgl_key arguments);
tgl_key tgl_form_of_mipmaps(struct tgl_context *ctx, GLenum target);

/* Roughly how many bytes more a call needs. The annotations give the sides of an image with their number first. */
double tgl_image_bytes(int dimensions, GLsizei width, GLsizei height, GLsizei depth);
double tgl_image_growth(struct tgl_context *ctx, GLenum target, GLint level, struct tgl_extent extent);
double tgl_mipmap_growth(struct tgl_context *ctx, GLenum target);
double tgl_buffer_growth(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size);

/* The form of a habit, and the numbers that stand for its arguments. Unlike the others, it is never no key. */
tgl_key tgl_form_of_habit(struct tgl_context *ctx, tgl_key arguments);
int64_t tgl_habit_of_name(struct tgl_context *ctx, enum tgl_class class, GLuint name);
int64_t tgl_habit_of_array(const void *array, uint64_t size);
/* Only an offset into a buffer can decide whether a call is valid, and those are mostly small. */
static inline int64_t tgl_habit_of_pointer(const void *pointer) {
    return (uintptr_t)pointer <= UINT16_MAX ? (int64_t)(uintptr_t)pointer : -1;
}
