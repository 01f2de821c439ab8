/* Mirrors the calls whose rules the state table cannot give alone. Each keeps the mirror's invariant: it sets what it
 * is sure of, and makes unknown whatever else the call may have changed. */
#pragma once

#include "client/libGL/state/mirror.h"

/* The values of a call such as glFogfv or glFogi. Fixed-point ones are not converted, and make the state unknown. */
struct tgl_parameter_values {
    GLenum type; /* GL_FLOAT, GL_INT or GL_FIXED */
    const void *values;
    bool is_vector;
};
#define TGL_TYPE_OF(value) _Generic((value), GLfloat : GL_FLOAT, default : GL_INT)
#define TGL_SCALAR(value) ((struct tgl_parameter_values){TGL_TYPE_OF(value), &(value), false})
#define TGL_VECTOR(values) ((struct tgl_parameter_values){TGL_TYPE_OF(*(values)), values, true})
#define TGL_FIXED_POINT ((struct tgl_parameter_values){GL_FIXED, NULL, false})

/* Converts them for a cell. NULL if the result may not be the driver's. */
const double *tgl_parameter_values_for(struct tgl_state_cell cell, struct tgl_parameter_values given, double values[4]);

/* glFog, glHint and the others that take the name of their state. */
void tgl_state_set_named(struct tgl_context *ctx, enum tgl_state_setter setter, GLenum pname,
                         struct tgl_parameter_values given);

/* Returns whether the capability is one that the mirror follows. */
bool tgl_state_enable(struct tgl_context *ctx, GLenum capability, bool is_enabled);

void tgl_state_set_blend_factors(struct tgl_context *ctx, GLenum source, GLenum destination, GLenum source_alpha,
                                 GLenum destination_alpha);
void tgl_state_set_clear_depth(struct tgl_context *ctx, GLdouble depth);
void tgl_state_set_viewport(struct tgl_context *ctx, GLint x, GLint y, GLsizei width, GLsizei height);
void tgl_state_set_line_width(struct tgl_context *ctx, GLfloat width);
void tgl_state_set_polygon_mode(struct tgl_context *ctx, GLenum face, GLenum mode);
void tgl_state_set_stencil_function(struct tgl_context *ctx, GLenum face, GLenum function, GLint reference,
                                    GLuint mask);
void tgl_state_set_stencil_operations(struct tgl_context *ctx, GLenum face, GLenum fail, GLenum depth_fail,
                                      GLenum pass);
void tgl_state_set_stencil_mask(struct tgl_context *ctx, GLenum face, GLuint mask);

struct tgl_state_cell tgl_environment_cell(struct tgl_context *ctx, GLenum target, GLenum pname);
void tgl_state_set_environment(struct tgl_context *ctx, GLenum target, GLenum pname, struct tgl_parameter_values given);
