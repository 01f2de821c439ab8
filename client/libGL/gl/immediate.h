/* glBegin and glEnd, and the calls that are allowed between them. These come once for each vertex, so a display list
 * keeps only their net effect: whether a primitive is left open, and that the current values are no longer known. */
#pragma once

#include "client/libGL/gl/list.h"
#include "client/libGL/state/setters.h"

void tgl_primitive_begin(struct tgl_context *ctx, GLenum mode);
void tgl_primitive_end(struct tgl_context *ctx);

/* For a call that can raise no error, in a primitive or outside of one. */
static inline void tgl_vertex_call(struct tgl_context *ctx) {
    if (tgl_context_has_fixed_function(ctx))
        tgl_stream_clear_call(&ctx->stream);
}

void tgl_current_color_set(struct tgl_context *ctx, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha);
void tgl_current_normal_set(struct tgl_context *ctx, GLfloat x, GLfloat y, GLfloat z);
/* For the forms of those that convert their arguments, and for calls that take the values from arrays. */
void tgl_current_values_forget(struct tgl_context *ctx);
void tgl_current_material_set(struct tgl_context *ctx, GLenum face, GLenum pname, struct tgl_parameter_values given);
