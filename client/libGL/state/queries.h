/* Query results are pushed when they are ready, so polling for one never waits. */
#pragma once

#include "common/gl/gl.h"
#include "common/id_map.h"

struct tgl_context;

struct tgl_queries {
    struct tgl_id_map active;  /* Names, by target and index. */
    struct tgl_id_map results; /* Letters, by name. */
};

/* Leaves them empty and usable. */
void tgl_queries_release(struct tgl_queries *queries);

void tgl_query_begin(struct tgl_context *ctx, GLenum target, GLuint index, GLuint name);
void tgl_query_end(struct tgl_context *ctx, GLenum target, GLuint index);
void tgl_query_stamp(struct tgl_context *ctx, GLenum target, GLuint name);
void tgl_queries_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names);
bool tgl_query_is_known(struct tgl_context *ctx, GLuint name, GLboolean *exists);
bool tgl_query_answer(struct tgl_context *ctx, GLuint name, GLenum pname, GLenum type, void *result);
