#include "server/render/gl/fences.h"

#include "server/render/session.h"

struct tgl_pending_fence {
    uint32_t id, context;
    bool covers_writes;
    EGLSync sync; /* None if the work is done. */
    struct tgl_pending_fence *next;
};

static void enqueue(struct tgl_render_context *context, uint32_t id) {
    struct tgl_session *session = context->session;
    struct tgl_pending_fence *fence = TGL_NEW(struct tgl_pending_fence);
    *fence = (struct tgl_pending_fence){.id = id, .context = context->id, .covers_writes = context->has_unfenced_writes};
    context->has_unfenced_writes = false;
    if (session->device->has_fences)
        fence->sync = eglCreateSync(session->device->display, EGL_SYNC_FENCE, NULL);
    (fence->sync ? tgl_gl.Flush : tgl_gl.Finish)();
    *(session->fences ? &session->last_fence->next : &session->fences) = fence;
    session->last_fence = fence;
    session->fence_count++;
    session->has_pending = true;
}

void tgl_fence_cover_writes(struct tgl_render_context *context) {
    if (!context->in_primitive)
        enqueue(context, 0);
}

void tgl_fences_cover_writes(struct tgl_session *session) {
    TGL_ID_MAP_EACH (entry, &session->contexts) {
        struct tgl_render_context *context = entry->value;
        if (context->has_unfenced_writes && tgl_context_activate(context))
            tgl_fence_cover_writes(context);
    }
}

void tgl_fence_insert(struct tgl_call *call, GLuint id, GLboolean visible) {
    struct tgl_session *session = call->session;
    struct tgl_id_map *syncs = &call->context->group->syncs;
    if (!id || session->fence_count >= TGL_MAX_FENCES || syncs->count >= TGL_MAX_FENCES) {
        tgl_call_fail(call, id ? "makes too many fences" : "gives a fence the id 0");
        return;
    }
    GLsync sync = visible ? tgl_gl.FenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0) : NULL;
    if (sync)
        tgl_id_map_put(syncs, id, sync);
    tgl_mappings_note_writes(call);
    enqueue(call->context, id);
}

void tgl_fence_delete(struct tgl_call *call, GLuint id) {
    GLsync sync = id ? tgl_id_map_remove(&call->context->group->syncs, id) : NULL;
    if (sync)
        tgl_gl.DeleteSync(sync);
}

/* A fence that is not pending any more has signalled. */
void tgl_fence_follow(struct tgl_call *call, GLuint id) {
    for (struct tgl_pending_fence *fence = call->session->fences; fence; fence = fence->next)
        if (fence->id == id && fence->sync)
            eglWaitSync(call->session->device->display, fence->sync, 0);
}

GLsync tgl_fence_to_driver(struct tgl_call *call, uint32_t id) {
    return id ? tgl_id_map_get(&call->context->group->syncs, id) : NULL;
}

void tgl_fence_label(TGL_UNUSED struct tgl_call *call, GLsync sync, GLsizei length, const GLchar *label) {
    tgl_gl.ObjectPtrLabel(sync, length, label);
}

void tgl_fence_get_label(TGL_UNUSED struct tgl_call *call, GLsync sync, GLsizei capacity, GLsizei *length,
                         GLchar *label) {
    tgl_gl.GetObjectPtrLabel(sync, capacity, length, label);
}

static void free_fence(struct tgl_session *session, struct tgl_pending_fence *fence) {
    if (fence->sync)
        eglDestroySync(session->device->display, fence->sync);
    session->fence_count--;
    free(fence);
}

bool tgl_fences_poll(struct tgl_session *session) {
    uint32_t blocked = 0; /* A context's fences signal in order. */
    for (struct tgl_pending_fence **link = &session->fences, *fence; (fence = *link);) {
        if (fence->context == blocked ||
            (fence->sync && eglClientWaitSync(session->device->display, fence->sync, 0, 0) == EGL_TIMEOUT_EXPIRED)) {
            blocked = fence->context;
            session->last_fence = fence;
            link = &fence->next;
            continue;
        }
        /* Queries that ended before a fence are ready when it is. */
        struct tgl_render_context *context = tgl_id_map_get(&session->contexts, fence->context);
        if (context)
            tgl_queries_push_ready(context);
        Tgl__FenceSignalled signalled = TGL__FENCE_SIGNALLED__INIT;
        signalled.fence = fence->id;
        tgl_mappings_push_changes(session);
        session->mappings.unfinished_writes -= fence->covers_writes;
        if (fence->id)
            TGL_PUSH(session, FENCE_SIGNALLED, fence_signalled, &signalled);
        *link = fence->next;
        free_fence(session, fence);
    }
    return session->fences;
}

void tgl_finished(struct tgl_call *call) {
    tgl_mappings_note_writes(call);
    tgl_queries_push_ready(call->context);
    if (call->session->fences) {
        tgl_fences_poll(call->session);
        tgl_context_activate(call->context);
    }
}

void tgl_fences_release(struct tgl_session *session) {
    for (struct tgl_pending_fence *fence; (fence = session->fences); free_fence(session, fence))
        session->fences = fence->next;
}
