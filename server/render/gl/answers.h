/* Turns the driver's answers into the app's: its own object names, and the default framebuffer as it sees it. */
#pragma once

#include "server/render/calls/call.h"

#define TGL_RESULTS(values)                                                                                            \
    (values), _Generic((values), GLboolean *                                                                           \
                       : GL_BOOL, GLfloat *                                                                            \
                       : GL_FLOAT, GLdouble *                                                                          \
                       : GL_DOUBLE, GLint64 *                                                                          \
                       : GL_INT64_ARB, default                                                                         \
                       : GL_INT)

void tgl_results_name(struct tgl_call *call, GLenum pname, void *values, GLenum type);
void tgl_results_adjust(struct tgl_call *call, GLenum pname, void *values, GLenum type);
void tgl_results_adjust_framebuffer(struct tgl_call *call, enum tgl_addressing addressing, GLuint which, GLenum pname,
                                    GLint *values);
void tgl_results_name_programs(struct tgl_call *call, GLsizei count, GLuint *names);
void tgl_results_name_stage(struct tgl_call *call, GLenum pname, GLint *values);

GLboolean tgl_string_copy(struct tgl_call *call, GLenum name, GLboolean indexed, GLuint index, GLsizei capacity,
                          GLchar *text);
