/* Query objects. The worker pushes each result when it is ready, in the order in which the queries ended, so polling
 * for one never waits.
 *
 * Invariant: a result that the client holds is that of the query's last run. Any call that may begin the query again
 * drops it, and the worker reports the query as it really is, so a call that failed leaves no wrong result. */
#pragma once

#include "client/libGL/gl/object.h"
#include "client/libGL/state/key.h"

struct tgl_queries {
    struct tgl_id_map active; /* Names, by target and index. */
    GLuint last_stamp;
};

extern const struct tgl_class_info tgl_query_class;

void tgl_queries_free(struct tgl_queries *queries);

void tgl_query_begin(struct tgl_context *ctx, GLenum target, GLuint index, GLuint name);
void tgl_query_end(struct tgl_context *ctx, GLenum target, GLuint index);
void tgl_query_stamp(struct tgl_context *ctx, GLenum target, GLuint name);
/* For state/prediction.h. The name is 0 for a call that ends a query. */
tgl_key tgl_form_of_query(struct tgl_context *ctx, GLenum target, GLuint index, GLuint name);
/* Whether the app may have been promised a timestamp that the device is yet to record. */
bool tgl_query_stamp_is_owed(struct tgl_context *ctx);
void tgl_queries_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names);

bool tgl_query_is(struct tgl_context *ctx, GLuint name, GLboolean *result);
/* Answers from a pushed result. With a query buffer bound, it sends the call in the form that needs no reply. */
bool tgl_query_answer(struct tgl_context *ctx, GLuint name, GLenum pname, GLenum type, void *result);
