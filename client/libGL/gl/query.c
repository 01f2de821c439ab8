#include "client/libGL/gl/query.h"

#include "client/libGL/gl/mapping.h"
#include "client/libGL/state/audit.h"
#include "client/libGL/state/limits.h"
#include "proto/gl_encoders.h"

struct query {
    struct tgl_object object;
    struct tgl_request result;
};

static void release_query(struct tgl_object *object) {
    tgl_request_close(&((struct query *)object)->result);
}

const struct tgl_class_info tgl_query_class = {sizeof(struct query), release_query, TGL_MAY_EXIST, false};

void tgl_queries_free(struct tgl_queries *queries) {
    tgl_id_map_clear(&queries->active, NULL);
    free(queries);
}

/* Every target is below 2^16 and every valid index far below 2^15. The top bit keeps the id from being 0. */
static uint32_t key_of(GLenum target, GLuint index) {
    return (target & 0xFFFF) | (index & 0x7FFF) << 16 | 1U << 31;
}

static void watch(struct tgl_context *ctx, struct query *query) {
    if (!query)
        return;
    tgl_request_close(&query->result);
    tgl_request_open(&query->result, TGL_REQUEST_QUERY);
    ctx->has_watched_work = true;
    tgl_send_TglWatchQuery(ctx, query->object.name, query->result.id);
}

void tgl_query_begin(struct tgl_context *ctx, GLenum target, GLuint index, GLuint name) {
    struct query *query = tgl_object_claim(ctx, TGL_QUERY, name);
    if (!query)
        return;
    tgl_request_close(&query->result);
    /* If this guess is wrong, the query is not watched, and asking for its result waits. */
    if (!tgl_id_map_get(&ctx->queries->active, key_of(target, index)))
        tgl_id_map_put_number(&ctx->queries->active, key_of(target, index), name);
}

void tgl_query_end(struct tgl_context *ctx, GLenum target, GLuint index) {
    const GLuint name = (GLuint)(uintptr_t)tgl_id_map_remove(&ctx->queries->active, key_of(target, index));
    watch(ctx, tgl_object_find(ctx, TGL_QUERY, name));
}

void tgl_query_stamp(struct tgl_context *ctx, GLenum target, GLuint name) {
    struct query *query = tgl_object_claim(ctx, TGL_QUERY, name);
    if (target == GL_TIMESTAMP)
        watch(ctx, query);
}

void tgl_queries_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names) {
    tgl_objects_delete(ctx, TGL_QUERY, count, names, NULL);
}

bool tgl_query_is(struct tgl_context *ctx, GLuint name, GLboolean *result) {
    struct query *query = tgl_object_find(ctx, TGL_QUERY, name);
    if (query && query->result.is_complete && query->result.is_valid)
        query->object.existence = TGL_EXISTS;
    return tgl_object_is(ctx, TGL_QUERY, name, result);
}

static bool give(GLuint64 value, GLenum type, void *result) {
    if (type == GL_INT || type == GL_UNSIGNED_INT)
        *(GLuint *)result = (GLuint)TGL_MIN(value, type == GL_INT ? (GLuint)INT32_MAX : UINT32_MAX);
    else
        *(GLuint64 *)result = value;
    return true;
}

bool tgl_query_answer(struct tgl_context *ctx, GLuint name, GLenum pname, GLenum type, void *result) {
    if (tgl_buffer_is_bound(ctx, GL_QUERY_BUFFER)) {
        tgl_buffer_before_write(ctx, TGL_BY_TARGET, GL_QUERY_BUFFER);
        tgl_send_TglQueryToBuffer(ctx, name, pname, type, (uintptr_t)result);
        /* The app may do nothing from here on but look at its mapping. */
        if (ctx->group->buffers->device_watches)
            tgl_stream_submit(&ctx->stream);
        tgl_stream_refuse_call(&ctx->stream);
        tgl_audit_skip(ctx);
        return true;
    }
    if (result && pname == GL_QUERY_RESULT_AVAILABLE && tgl_context_is_lost(ctx))
        return give(GL_TRUE, type, result);
    const struct query *query = result ? tgl_object_find(ctx, TGL_QUERY, name) : NULL;
    const bool skips_wait = pname == GL_QUERY_RESULT_NO_WAIT && tgl_context_has_pname(ctx, GL_QUERY_BUFFER_BINDING);
    if (!query || !query->result.id)
        return false;
    if (query->result.is_complete && pname == GL_QUERY_RESULT_AVAILABLE)
        return query->result.is_valid && give(GL_TRUE, type, result);
    if (query->result.is_complete)
        return query->result.is_valid && (pname == GL_QUERY_RESULT || skips_wait) &&
               give(query->result.value, type, result);
    tgl_stream_submit(&ctx->stream);
    tgl_audit_skip(ctx);
    return skips_wait || (pname == GL_QUERY_RESULT_AVAILABLE && give(GL_FALSE, type, result));
}
