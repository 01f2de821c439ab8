/* Answers queries about a shader or a program from the one message that its compile or link pushed. Each returns false
 * where only the driver can say, as for any call that is an error. */
#pragma once

#include "client/libGL/gl/program.h"

/* Which vertex arrays the next draw reads, as masks. Never waits. */
struct tgl_attribute_use {
    uint64_t possible, certain;
};
struct tgl_attribute_use tgl_program_attribute_use(struct tgl_context *ctx);

bool tgl_reflected_parameter(struct tgl_context *ctx, GLuint name, GLenum kind, GLenum pname, GLint *values);
bool tgl_reflected_log(struct tgl_context *ctx, GLuint name, GLenum kind, GLsizei capacity, GLsizei *length,
                       GLchar *log);

/* The interface GL_LOCATION_INDEX stands for the index of an output. */
bool tgl_reflected_location(struct tgl_context *ctx, GLuint name, GLenum interface, const GLchar *variable,
                            GLint *location);
bool tgl_reflected_indices(struct tgl_context *ctx, GLuint name, GLenum interface, GLsizei count,
                           const GLchar *const *variables, GLuint *indices);
bool tgl_reflected_variable(struct tgl_context *ctx, GLuint name, GLenum interface, GLuint index, GLsizei capacity,
                            GLsizei *length, GLint *size, GLenum *type, GLchar *text);
bool tgl_reflected_properties(struct tgl_context *ctx, GLuint name, GLenum interface, GLsizei count,
                              const GLuint *indices, GLenum pname, GLint *values);
