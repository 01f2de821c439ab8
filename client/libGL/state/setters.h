/* Mirrors the calls that set state. Where a driver may refuse or clamp the value, it is forgotten instead. */
#pragma once

#include "common/gl/pixel_layout.h"

struct tgl_context;

void tgl_state_rectangle(struct tgl_context *ctx, GLenum pname, GLint x, GLint y, GLsizei width, GLsizei height);
void tgl_state_viewport_fractions(struct tgl_context *ctx);
void tgl_state_clear_color(struct tgl_context *ctx, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha);
void tgl_state_color_mask(struct tgl_context *ctx, GLboolean red, GLboolean green, GLboolean blue, GLboolean alpha);
void tgl_state_choose(struct tgl_context *ctx, GLenum pname, GLenum choice);
void tgl_state_restart_index(struct tgl_context *ctx, GLuint index);
void tgl_state_blend_factors(struct tgl_context *ctx, GLenum source, GLenum destination, GLenum source_alpha,
                             GLenum destination_alpha);
void tgl_state_blend_equations(struct tgl_context *ctx, GLenum color, GLenum alpha);

void tgl_pixel_store_set(struct tgl_context *ctx, GLenum pname, double value);
/* Makes the call too, if the context has that mode. */
void tgl_pixel_store_change(struct tgl_context *ctx, GLenum pname, GLint value);
struct tgl_pixel_store tgl_pixel_store_get(struct tgl_context *ctx, enum tgl_pixel_direction direction);
