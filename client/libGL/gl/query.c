#include "client/libGL/gl/query.h"

#include "client/libGL/gl/mapping.h"
#include "client/libGL/gl/timeline.h"
#include "client/libGL/state/audit.h"
#include "client/libGL/state/limits.h"
#include "client/libGL/state/patience.h"
#include "client/libGL/stream/counters.h"
#include "common/clock.h"
#include "proto/gl_encoders.h"

struct query {
    struct tgl_object object;
    struct tgl_request result;
    uint64_t point; /* On the context's timeline. */
    GLenum target;  /* The first that the app began it with. */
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
    query->point = ++ctx->timeline->issued;
    tgl_send_TglWatchQuery(ctx, query->object.name, query->result.id);
}

void tgl_query_begin(struct tgl_context *ctx, GLenum target, GLuint index, GLuint name) {
    struct query *query = tgl_object_claim(ctx, TGL_QUERY, name);
    if (!query)
        return;
    tgl_request_close(&query->result);
    query->target = query->target ? query->target : target;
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
    if (!query || target != GL_TIMESTAMP)
        return;
    query->target = query->target ? query->target : target;
    ctx->queries->last_stamp = name;
    watch(ctx, query);
}

bool tgl_query_stamp_is_owed(struct tgl_context *ctx) {
    const struct query *query = tgl_object_find(ctx, TGL_QUERY, ctx->queries->last_stamp);
    return ctx->timeline->promised && query && query->result.id && !query->result.is_complete;
}

tgl_key tgl_form_of_query(struct tgl_context *ctx, GLenum target, GLuint index, GLuint name) {
    const struct query *query = tgl_object_find(ctx, TGL_QUERY, name);
    tgl_key form = TGL_KEY(target, index, name != 0, query && query->object.is_generated, query ? query->target : 0);
    /* Some targets exclude each other, so all that are active count, in any order. */
    uint64_t active = 0;
    TGL_ID_MAP_EACH (entry, &ctx->queries->active)
        active += TGL_KEY(entry->id, (uintptr_t)entry->value == name);
    return tgl_key_add(form, active);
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

/* The result is on its way, so it comes sooner than the answer to a question would. If it does not, the caller asks. */
static void await_push(struct tgl_context *ctx, struct query *query) {
    tgl_stream_submit(&ctx->stream);
    if (tgl_request_wait(&query->result, tgl_now_ns() + 2 * tgl_session_round_trip_ns()))
        tgl_count_round_trip("glGetQueryObject");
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
    struct query *query = result ? tgl_object_find(ctx, TGL_QUERY, name) : NULL;
    const bool skips_wait = pname == GL_QUERY_RESULT_NO_WAIT && tgl_context_has_pname(ctx, GL_QUERY_BUFFER_BINDING);
    if (!query || !query->result.id)
        return false;
    const bool is_due = pname == GL_QUERY_RESULT || query->point <= ctx->timeline->promised;
    if (is_due && !query->result.is_complete && tgl_server_is_distant())
        await_push(ctx, query);
    if (query->result.is_complete && pname == GL_QUERY_RESULT_AVAILABLE)
        return query->result.is_valid && give(GL_TRUE, type, result);
    if (query->result.is_complete)
        return query->result.is_valid && (pname == GL_QUERY_RESULT || skips_wait) &&
               give(query->result.value, type, result);
    if (is_due)
        return false;
    tgl_stream_submit(&ctx->stream);
    tgl_audit_skip(ctx);
    return skips_wait || (pname == GL_QUERY_RESULT_AVAILABLE && give(GL_FALSE, type, result));
}
