/* What the driver said when the context was made: its limits, which never change, and which state it has at all. */
#pragma once

#include "client/libGL/state/context_state.h"

/* One answer to glGet, or to glIsEnabled. It has no more values than an app gives room for. */
struct tgl_initial_value {
    bool is_constant;
    uint32_t count;
    struct {
        GLint integer;
        GLfloat real;
    } parts[];
};

struct tgl_limits *tgl_limits_new(const Tgl__ContextInfo *info, GLuint extension_count);
void tgl_limits_free(struct tgl_limits *limits);

/* NULL if glGet, or glIsEnabled, refuses that name in this context. */
const struct tgl_initial_value *tgl_initial_value(const struct tgl_context *ctx, GLenum pname);
const struct tgl_initial_value *tgl_initial_capability(const struct tgl_context *ctx, GLenum capability);

static inline bool tgl_context_has_pname(const struct tgl_context *ctx, GLenum pname) {
    return tgl_initial_value(ctx, pname);
}

/* The first value of a limit. The fallback is for a context that lacks it. */
GLint tgl_limit(const struct tgl_context *ctx, GLenum pname, GLint fallback);

/* Answers a glGet for a limit. The type is GL_BOOL, GL_INT, GL_INT64_ARB, GL_FLOAT or GL_DOUBLE. */
bool tgl_limit_get(const struct tgl_context *ctx, GLenum pname, GLenum type, void *data);

/* Answer glGetInternalformativ and glGetShaderPrecisionFormat, if the context came with the answer. */
bool tgl_sample_counts_get(const struct tgl_context *ctx, GLenum target, GLenum format, GLenum pname, GLsizei room,
                           GLint *values);
bool tgl_precision_get(const struct tgl_context *ctx, GLenum stage, GLenum format, GLint *range, GLint *precision);

/* Writes one of a glGet's values as that type. An integer type takes only a whole number in its range. */
void tgl_value_store(void *data, GLenum type, unsigned index, double value);
