#include "server/render/gl/queries.h"

#include "common/gl/extensions.h"
#include "server/render/calls/inputs.h"
#include "server/render/session.h"

void tgl_query_watch(struct tgl_call *call, GLuint name, GLuint request) {
    if (!name || !request || call->context->watched_queries.count > TGL_MAX_NAMES) {
        tgl_call_fail(call, "is out of range");
        return;
    }
    tgl_id_map_put_number(&call->context->watched_queries, name, request);
    call->session->has_pending = true;
}

void tgl_query_to_buffer(struct tgl_call *call, GLuint name, GLenum pname, GLenum type, GLuint64 offset) {
    void *place = (void *)(uintptr_t)offset;
    if (!tgl_input_matches_binding(call, true, GL_QUERY_BUFFER))
        return;
    switch (type) {
    case GL_INT: tgl_gl.GetQueryObjectiv(name, pname, place); break;
    case GL_UNSIGNED_INT: tgl_gl.GetQueryObjectuiv(name, pname, place); break;
    case GL_INT64_ARB: tgl_gl.GetQueryObjecti64v(name, pname, place); break;
    default: tgl_gl.GetQueryObjectui64v(name, pname, place);
    }
}

static bool push_if_ready(struct tgl_render_context *context, GLuint name, uint32_t request, bool has_64_bits) {
    Tgl__QueryResult result = TGL__QUERY_RESULT__INIT;
    result.request = request;
    GLuint available = GL_FALSE, narrow = 0;
    name = tgl_name_to_driver(context, TGL_QUERY, name);
    tgl_gl.GetQueryObjectuiv(name, GL_QUERY_RESULT_AVAILABLE, &available);
    if (available && has_64_bits)
        tgl_gl.GetQueryObjectui64v(name, GL_QUERY_RESULT, &result.value);
    else if (available)
        tgl_gl.GetQueryObjectuiv(name, GL_QUERY_RESULT, &narrow);
    result.value |= narrow;
    result.valid = !tgl_gl.GetError();
    if (result.valid && !available)
        return false;
    tgl_mappings_push_changes(context->session);
    TGL_PUSH(context->session, QUERY_RESULT, query_result, &result);
    return true;
}

bool tgl_queries_push_ready(struct tgl_render_context *context) {
    if (!context->watched_queries.count || context->in_primitive || !tgl_context_activate(context))
        return context->watched_queries.count;
    const bool has_64_bits = tgl_extension_listed(context->extensions, context->is_es ? "GL_EXT_disjoint_timer_query"
                                                                                      : "GL_ARB_timer_query");
    const struct tgl_probe probe = tgl_probe_begin(context);
    const GLint buffer = tgl_context_integer(context, GL_QUERY_BUFFER_BINDING);
    if (buffer)
        tgl_gl.BindBuffer(GL_QUERY_BUFFER, 0);
    struct tgl_id_map watched = context->watched_queries;
    context->watched_queries = (struct tgl_id_map){0};
    TGL_ID_MAP_EACH (entry, &watched) {
        if (!push_if_ready(context, entry->id, (uint32_t)(uintptr_t)entry->value, has_64_bits))
            tgl_id_map_put(&context->watched_queries, entry->id, entry->value);
    }
    tgl_id_map_clear(&watched, NULL);
    if (buffer)
        tgl_gl.BindBuffer(GL_QUERY_BUFFER, (GLuint)buffer);
    tgl_probe_end(context, probe);
    return context->watched_queries.count;
}

void tgl_queries_poll(struct tgl_call *call) {
    tgl_mappings_note_writes(call);
    tgl_queries_push_ready(call->context);
}
