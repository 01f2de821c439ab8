/* Turns the driver's answers into the app's: its own object names, and the default framebuffer as it sees it. Each
 * hook runs after the driver's query, and changes a result only if the driver wrote it. */
#pragma once

#include "server/render/gl/session_state.h"

/* Expands to two arguments: the results, and the GL type of their elements. */
#define TGLR_RESULTS(values)                                                                                           \
    (values), _Generic((values), GLboolean *                                                                           \
                       : GL_BOOL, GLfloat *                                                                            \
                       : GL_FLOAT, GLdouble *                                                                          \
                       : GL_DOUBLE, GLint64 *                                                                          \
                       : GL_INT64_ARB, default                                                                         \
                       : GL_INT)

void tglr_results_name(struct tglr_call *call, GLenum pname, void *values, GLenum type);
void tglr_results_adjust(struct tglr_call *call, GLenum pname, void *values, GLenum type);
void tglr_results_adjust_framebuffer(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLenum pname,
                                     GLint *values);
void tglr_results_name_attachment(struct tglr_call *call, enum tgl_addressing addressing, GLuint which,
                                  GLenum attachment, GLenum pname, GLint *values);
void tglr_results_name_programs(struct tglr_call *call, GLuint *names);
void tglr_results_name_stage(struct tglr_call *call, GLenum pname, GLint *values);

/* glGetString or glGetStringi, into a result. False if the driver has no such string. */
GLboolean tglr_string_copy(struct tglr_call *call, GLenum name, GLboolean indexed, GLuint index, GLsizei capacity,
                           GLchar *text);
