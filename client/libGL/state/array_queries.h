/* Queries for pointers, which only the client has. */
#pragma once

#include "common/gl/gl.h"

struct tgl_context;

void tgl_pointer_get(struct tgl_context *ctx, GLenum pname, void **pointer);
void tgl_pointer_of_attribute(struct tgl_context *ctx, GLuint index, GLenum pname, void **pointer);
void tgl_pointer_of_unit(struct tgl_context *ctx, GLenum pname, GLuint unit, void **pointer);
void tgl_pointer_in_object(struct tgl_context *ctx, GLuint name, bool indexed, GLuint index, GLenum pname,
                           void **pointer);
bool tgl_array_parameter(struct tgl_context *ctx, GLuint index, GLenum pname, GLint *value);
