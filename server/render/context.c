#include "server/render/context.h"

#include "server/render/context_info.h"
#include "server/render/gl/array_state.h"
#include "server/render/gl/fences.h"
#include "server/render/session.h"

struct tgl_render_context *tgl_context_find(struct tgl_session *session, uint32_t id) {
    struct tgl_render_context *context = id ? tgl_id_map_get(&session->contexts, id) : NULL;
    if (!context)
        tgl_session_end(session, "the client named context %u, which it has not made", id);
    return context;
}

bool tgl_egl_bind(struct tgl_session *session, EGLContext context, EGLSurface draw, EGLSurface read) {
    struct tgl_egl_binding *bound = &session->bound;
    if (bound->context == context && bound->draw == draw && bound->read == read)
        return true;
    const struct tgl_render_context *old = session->current;
    if (old && bound->context != context && !old->in_primitive &&
        (old->flushes_on_release || context == session->device->helper))
        tgl_gl.Flush();
    session->current = NULL;
    *bound = (struct tgl_egl_binding){context, draw, read};
    if (eglMakeCurrent(session->device->display, draw, read, context))
        return true;
    *bound = (struct tgl_egl_binding){0};
    tgl_session_end(session, "the driver cannot bind a context (EGL error 0x%x)", (unsigned)eglGetError());
    return false;
}

bool tgl_context_activate(struct tgl_render_context *context) {
    if (!tgl_framebuffer_bind_surfaces(context))
        return false;
    context->session->current = context;
    return true;
}

void tgl_context_bind(struct tgl_session *session, const Tgl__ContextBind *request) {
    struct tgl_render_context *context = tgl_context_find(session, request->context);
    if (context)
        tgl_framebuffer_attach(context, request->draw_surface, request->read_surface);
}

bool tgl_context_has(const struct tgl_render_context *context, GLenum pname) {
    return pname && tgl_id_map_get(&context->pnames, pname);
}

GLint tgl_context_integer(const struct tgl_render_context *context, GLenum pname) {
    GLint value = -1;
    if (!tgl_context_has(context, pname))
        return 0;
    tgl_gl.GetIntegerv(pname, &value);
    return value;
}

static void reply_with(struct tgl_session *session, uint32_t request, EGLint error, Tgl__ContextInfo *info) {
    Tgl__Reply reply = TGL__REPLY__INIT;
    reply.request = request;
    reply.egl_error = (uint32_t)error;
    reply.context_info = info;
    TGL_PUSH(session, REPLY, reply, &reply);
}

void tgl_context_open(struct tgl_session *session, const Tgl__ContextCreate *request) {
    if (!request->context || tgl_id_map_get(&session->contexts, request->context)) {
        tgl_session_end(session, "the client cannot use %u as a new context's id", request->context);
        return;
    }
    if (TGL_MAX(request->n_pnames, request->n_capabilities) > TGL_MAX_LISTED_PNAMES) {
        tgl_session_end(session, "the client asked for more than %d values of a new context", TGL_MAX_LISTED_PNAMES);
        return;
    }
    struct tgl_render_context *share =
        request->share_context ? tgl_context_find(session, request->share_context) : NULL;
    const bool has_room = session->contexts.count < TGL_MAX_CONTEXTS;
    EGLContext egl = has_room ? tgl_device_create_context(session->device, request, share ? share->egl : NULL) : NULL;
    if (!egl) {
        const EGLint error = eglGetError();
        reply_with(session, request->request, has_room && error != EGL_SUCCESS ? error : EGL_BAD_ALLOC, NULL);
        return;
    }
    struct tgl_render_context *context = TGL_NEW(struct tgl_render_context);
    context->session = session;
    context->id = request->context;
    context->egl = egl;
    context->is_es = request->es;
    context->shares_framebuffer_names = request->shares_framebuffer_names;
    context->flushes_on_release = !request->no_flush_on_release;
    context->loses_on_reset = request->lose_on_reset;
    context->group = share ? share->group : TGL_NEW(struct tgl_share_group);
    context->group->contexts++;
    tgl_id_map_put(&session->contexts, context->id, context);
    if (!tgl_egl_bind(session, egl, session->device->first_surface, session->device->first_surface))
        return;
    tgl_gl.Viewport(0, 0, 0, 0);
    tgl_gl.Scissor(0, 0, 0, 0);
    Tgl__ContextInfo info;
    tgl_context_describe(context, request, &info);
    tgl_framebuffer_init(context);
    context->arrays.existing = tgl_arrays_of_context(context);
    reply_with(session, request->request, 0, &info);
    tgl_context_info_release(&info);
}

static void leave_group(struct tgl_session *session, struct tgl_share_group *group) {
    if (--group->contexts)
        return;
    for (size_t i = 0; i < TGL_COUNT(group->names); i++)
        tgl_name_map_release(&group->names[i]);
    tgl_name_map_release(&group->framebuffer_names);
    tgl_mappings_end_group(session, group);
    tgl_id_map_clear(&group->syncs, NULL);
    tgl_lists_release(&group->lists);
    tgl_memory_release(session, &group->memory);
    free(group);
}

void tgl_context_close(struct tgl_session *session, uint32_t id) {
    struct tgl_render_context *context = tgl_context_find(session, id);
    if (!context)
        return;
    if (context->has_unfenced_writes && tgl_context_activate(context))
        tgl_fence_cover_writes(context);
    session->mappings.unfinished_writes -= context->has_unfenced_writes;
    if (session->bound.context == context->egl)
        tgl_egl_bind(session, EGL_NO_CONTEXT, EGL_NO_SURFACE, EGL_NO_SURFACE);
    eglDestroyContext(session->device->display, context->egl);
    tgl_id_map_remove(&session->contexts, id);
    for (size_t i = 0; i < TGL_COUNT(context->names); i++)
        tgl_name_map_release(&context->names[i]);
    tgl_id_map_clear(&context->pnames, NULL);
    tgl_id_map_clear(&context->watched_queries, NULL);
    tgl_slots_clear(context);
    tgl_array_watch_release(&context->arrays);
    tgl_list_compiler_release(&context->list);
    tgl_records_release(&context->records);
    leave_group(session, context->group);
    free(context->extensions);
    free(context);
}
