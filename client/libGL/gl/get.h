/* glGet and glIsEnabled: finds the module that has a piece of state. There are three ways to answer without the server,
 * in this order: from a record, from what the driver said under the same key before, or not at all. In the last case
 * the driver's answer is learnt. A type is GL_BOOL, GL_INT, GL_INT64_ARB, GL_FLOAT or GL_DOUBLE. */
#pragma once

#include "client/libGL/state/context_state.h"
#include "client/libGL/state/key.h"

/* The type of a query, by its result. */
#define TGL_RESULT_TYPE(data)                                                                                          \
    _Generic(*(data), GLboolean                                                                                        \
             : GL_BOOL, GLfloat                                                                                        \
             : GL_FLOAT, GLdouble                                                                                      \
             : GL_DOUBLE, GLint64                                                                                      \
             : GL_INT64_ARB, default                                                                                   \
             : GL_INT)
#define TGL_TYPED(data) TGL_RESULT_TYPE(data), data

bool tgl_get(struct tgl_context *ctx, GLenum pname, GLenum type, void *data);
tgl_key tgl_get_key(struct tgl_context *ctx, GLenum pname);
void tgl_get_learn(struct tgl_context *ctx, GLenum pname, GLenum type, const void *data);
/* Around a question to the driver. A name that it does not have is refused from then on. */
void tgl_get_prepare(struct tgl_context *ctx);
void tgl_get_learn_refusal(struct tgl_context *ctx, GLenum pname, GLenum type);

bool tgl_get_indexed(struct tgl_context *ctx, GLenum pname, GLuint index, GLenum type, void *data);
tgl_key tgl_get_indexed_key(struct tgl_context *ctx, GLenum pname);

bool tgl_get_enabled(struct tgl_context *ctx, GLenum capability, GLboolean *result);
void tgl_get_learn_enabled(struct tgl_context *ctx, GLenum capability, GLboolean result);
bool tgl_get_enabled_indexed(struct tgl_context *ctx, GLenum capability, GLuint index, GLboolean *result);

/* glEnable and glDisable. */
void tgl_capability_set(struct tgl_context *ctx, GLenum capability, bool is_enabled);
/* glEnablei and glDisablei. The name of any other state is refused, and leaves that known. */
void tgl_capability_forget(struct tgl_context *ctx, GLenum capability);

/* For glGetProgramivARB and glGetMultisamplefv. */
bool tgl_is_program_limit(GLenum pname);
tgl_key tgl_sample_position_key(struct tgl_context *ctx, GLenum pname);
