#include "server/render/gl/query.h"

#include "common/gl/extensions.h"
#include "server/render/calls/inputs.h"
#include "server/render/gl/activation.h"
#include "server/render/gl/mapping.h"
#include "server/render/gl/object.h"

static void unwatch(struct tglr_query *query) {
    if (query->context)
        TAILQ_REMOVE(&query->context->watched_queries, query, in_watched);
    query->context = NULL;
}

void tglr_query_free(TGL_UNUSED struct tglr_session *session, struct tglr_object *object) {
    unwatch((struct tglr_query *)object);
}

void tglr_query_watch(struct tglr_call *call, GLuint name, GLuint request) {
    struct tglr_context *context = call->context;
    if (!name || !request) {
        tglr_call_fail(call, "is out of range");
        return;
    }
    struct tglr_query *query =
        (struct tglr_query *)tglr_object_find(context, TGL_QUERY, tglr_name_to_driver(context, TGL_QUERY, name));
    if (!query) {
        Tgl__QueryResult invalid = TGL__QUERY_RESULT__INIT;
        invalid.request = request;
        TGLR_PUSH(call->worker, QUERY_RESULT, query_result, &invalid);
        return;
    }
    unwatch(query);
    query->context = context;
    query->request = request;
    TAILQ_INSERT_TAIL(&context->watched_queries, query, in_watched);
    call->session->has_pending = true;
}

void tglr_query_to_buffer(struct tglr_call *call, GLuint name, GLenum pname, GLenum type, GLuint64 offset) {
    void *place = (void *)(uintptr_t)offset;
    if (!tglr_input_matches_binding(call, true, GL_QUERY_BUFFER))
        return;
    switch (type) {
    case GL_INT: tglr_gl.GetQueryObjectiv(name, pname, place); break;
    case GL_UNSIGNED_INT: tglr_gl.GetQueryObjectuiv(name, pname, place); break;
    case GL_INT64_ARB: tglr_gl.GetQueryObjecti64v(name, pname, place); break;
    default: tglr_gl.GetQueryObjectui64v(name, pname, place);
    }
}

static bool has_64_bits(struct tglr_context *context) {
    const char *extension = context->driver.is_es ? "GL_EXT_disjoint_timer_query" : "GL_ARB_timer_query";
    if (context->query_bits == TGLR_QUERY_BITS_UNKNOWN)
        context->query_bits =
            tgl_extension_listed(context->driver.extensions, extension) ? TGLR_QUERY_BITS_64 : TGLR_QUERY_BITS_32;
    return context->query_bits == TGLR_QUERY_BITS_64;
}

/* False if it is not ready. One that the driver will not tell about is ready but not valid: the client then asks. */
static bool read_result(const struct tglr_query *query, bool may_ask, Tgl__QueryResult *result) {
    const GLuint name = query->object.driver_name;
    GLuint available = GL_FALSE, narrow = 0;
    tgl__query_result__init(result);
    result->request = query->request;
    if (!may_ask)
        return true;
    tglr_gl.GetQueryObjectuiv(name, GL_QUERY_RESULT_AVAILABLE, &available);
    if (available && has_64_bits(query->context))
        tglr_gl.GetQueryObjectui64v(name, GL_QUERY_RESULT, &result->value);
    else if (available)
        tglr_gl.GetQueryObjectuiv(name, GL_QUERY_RESULT, &narrow);
    result->value |= narrow;
    result->valid = !tglr_gl.GetError();
    return available || !result->valid;
}

static void take_ready(struct tglr_context *context, struct tgl_byte_buffer *results) {
    const struct tglr_probe probe = tglr_probe_begin(&context->driver);
    /* With a query buffer bound, the driver would take our pointers for offsets. */
    const bool may_ask = !tglr_buffer_is_stuck(context, GL_QUERY_BUFFER);
    const GLuint buffer = may_ask ? tglr_buffer_name(context, TGL_BY_TARGET, GL_QUERY_BUFFER) : 0;
    if (buffer)
        tglr_gl.BindBuffer(GL_QUERY_BUFFER, 0);
    Tgl__QueryResult result;
    for (struct tglr_query *query;
         (query = TAILQ_FIRST(&context->watched_queries)) && read_result(query, may_ask, &result);) {
        memcpy(tgl_checked(tgl_byte_buffer_grow(results, sizeof result)), &result, sizeof result);
        unwatch(query);
    }
    if (buffer)
        tglr_gl.BindBuffer(GL_QUERY_BUFFER, buffer);
    tglr_probe_end(&context->driver, probe);
}

bool tglr_queries_push_ready(struct tglr_context *context) {
    struct tgl_byte_buffer results = {0};
    if (!TAILQ_EMPTY(&context->watched_queries) && !context->driver.in_primitive && tglr_context_activate(context))
        take_ready(context, &results);
    if (results.size)
        tglr_mappings_push_changes(context->session);
    for (size_t at = 0; at < results.size; at += sizeof(Tgl__QueryResult))
        TGLR_PUSH(&context->session->worker, QUERY_RESULT, query_result, (Tgl__QueryResult *)(results.bytes + at));
    free(results.bytes);
    return !TAILQ_EMPTY(&context->watched_queries);
}

void tglr_queries_poll(struct tglr_call *call) {
    tglr_mappings_note_writes(call);
    tglr_queries_push_ready(call->context);
}
