/* Queries about vertex arrays, and for the pointers, which only the client has. */
#pragma once

#include "client/libGL/state/context_state.h"
#include "client/libGL/state/key.h"

void tgl_pointer_get(struct tgl_context *ctx, GLenum pname, void **pointer);
void tgl_pointer_of_attribute(struct tgl_context *ctx, GLuint index, GLenum pname, void **pointer);
void tgl_pointer_of_unit(struct tgl_context *ctx, GLenum pname, GLuint unit, void **pointer);
void tgl_pointer_in_object(struct tgl_context *ctx, GLuint name, bool indexed, GLuint index, GLenum pname,
                           void **pointer);

/* glGetVertexAttrib, and glGet or glIsEnabled for a fixed-function array. Formats are remembered under the keys. */
bool tgl_attribute_get(struct tgl_context *ctx, GLuint index, GLenum pname, GLenum type, void *value);
/* Where no buffer is bound, the driver has a pointer of the worker's in place of the app's offset. */
bool tgl_vertex_binding_get(struct tgl_context *ctx, GLuint index, GLenum pname, GLenum type, void *value);
tgl_key tgl_attribute_key(struct tgl_context *ctx, GLuint index, GLenum pname);
bool tgl_fixed_array_get(struct tgl_context *ctx, GLenum pname, bool is_capability, GLenum type, void *value);
tgl_key tgl_fixed_array_key(struct tgl_context *ctx, GLenum pname);
