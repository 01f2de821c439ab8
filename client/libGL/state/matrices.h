/* The matrix stacks of the fixed-function pipeline.
 *
 * Invariant: a known matrix is the driver's, as closely as GL asks. The specification leaves the arithmetic open, so
 * the client does it as drivers do: in floats, with sums from left to right. After a call whose stack or outcome is not
 * sure, the matrices that it may have changed are unknown. */
#pragma once

#include "client/libGL/state/context_state.h"

struct tgl_matrices *tgl_matrices_new(const struct tgl_context *ctx);
void tgl_matrices_free(struct tgl_matrices *matrices);

/* In place of the mode that EXT_direct_state_access names: the stack that glMatrixMode chose. */
#define TGL_CURRENT_STACK (-INT64_C(1))

/* The elements are GL_FLOAT or GL_DOUBLE. Without any, the identity. */
struct tgl_given_matrix {
    GLenum type;
    const void *elements;
    bool is_transposed;
};
#define TGL_MATRIX(elements, is_transposed)                                                                            \
    ((struct tgl_given_matrix){sizeof *(elements) == sizeof(GLfloat) ? GL_FLOAT : GL_DOUBLE, elements, is_transposed})

void tgl_matrix_load_identity(struct tgl_context *ctx, int64_t mode);
void tgl_matrix_load(struct tgl_context *ctx, int64_t mode, struct tgl_given_matrix given);
void tgl_matrix_multiply(struct tgl_context *ctx, int64_t mode, struct tgl_given_matrix given);
void tgl_matrix_translate(struct tgl_context *ctx, int64_t mode, GLfloat x, GLfloat y, GLfloat z);
void tgl_matrix_scale(struct tgl_context *ctx, int64_t mode, GLfloat x, GLfloat y, GLfloat z);
void tgl_matrix_rotate(struct tgl_context *ctx, int64_t mode, GLfloat degrees, GLfloat x, GLfloat y, GLfloat z);
void tgl_matrix_project(struct tgl_context *ctx, int64_t mode, bool is_perspective, GLfloat left, GLfloat right,
                        GLfloat bottom, GLfloat top, GLfloat near, GLfloat far);
void tgl_matrix_forget(struct tgl_context *ctx, int64_t mode);
void tgl_matrix_push(struct tgl_context *ctx, int64_t mode);
void tgl_matrix_pop(struct tgl_context *ctx, int64_t mode);

/* Column by column, or NULL if it is unknown. */
const GLfloat *tgl_matrix_modelview(const struct tgl_context *ctx);
const GLfloat *tgl_matrix_projection(const struct tgl_context *ctx);

/* For glGet of a matrix or of a stack's depth. */
bool tgl_matrix_get(struct tgl_context *ctx, GLenum pname, GLenum type, void *data);
void tgl_matrix_learn(struct tgl_context *ctx, GLenum pname, GLenum type, const void *data);
