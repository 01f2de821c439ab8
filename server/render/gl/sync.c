#include "server/render/gl/sync.h"

#include "server/render/gl/activation.h"
#include "server/render/gl/mapping.h"
#include "server/render/gl/query.h"

struct fence {
    uint32_t id;        /* 0 for one of the worker's own. */
    bool covers_writes; /* It stands for one of the session's unfinished writes. */
    EGLSync sync;       /* None if the work is done. */
    STAILQ_ENTRY(fence) next;
};

STAILQ_HEAD(fence_list, fence);

/* It is freed when it is empty. */
struct tglr_fence_queue {
    struct tglr_context *context; /* NULL once that is gone. */
    struct fence_list pending;
    LIST_ENTRY(tglr_fence_queue) in_session;
};

/* The context must be current. */
static void enqueue(struct tglr_context *context, uint32_t id) {
    struct tglr_session *session = context->session;
    struct fence *fence = TGL_NEW(struct fence);
    *fence = (struct fence){.id = id, .covers_writes = context->has_unfenced_writes};
    context->has_unfenced_writes = false;
    if (session->worker.device->has_fences)
        fence->sync = eglCreateSync(session->worker.device->display, EGL_SYNC_FENCE, NULL);
    /* An EGL fence may be made between glBegin and glEnd, where a flush would be an error. */
    if (!context->driver.in_primitive)
        (fence->sync ? tglr_gl.Flush : tglr_gl.Finish)();
    if (!context->fences) {
        context->fences = TGL_NEW(struct tglr_fence_queue);
        context->fences->context = context;
        STAILQ_INIT(&context->fences->pending);
        LIST_INSERT_HEAD(&session->fences.queues, context->fences, in_session);
    }
    STAILQ_INSERT_TAIL(&context->fences->pending, fence, next);
    if (id)
        tgl_id_map_put(&session->fences.by_id, id, fence);
    session->fences.count++;
    session->has_pending = true;
}

void tglr_fence_cover_writes(struct tglr_context *context) {
    if (context->has_unfenced_writes && !context->driver.in_primitive && tglr_context_activate(context))
        enqueue(context, 0);
}

void tglr_fence_insert(struct tglr_call *call, GLuint id, GLboolean visible) {
    struct tgl_id_map *syncs = &call->context->group->syncs;
    if (!id || call->session->fences.count >= TGLR_MAX_FENCES || syncs->count >= TGLR_MAX_FENCES) {
        tglr_call_fail(call, id ? "makes too many fences" : "gives a fence the id 0");
        return;
    }
    GLsync sync = visible ? tglr_gl.FenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0) : NULL;
    if (sync) {
        tglr_fence_delete(call, id);
        tgl_id_map_put(syncs, id, sync);
    }
    tglr_mappings_note_writes(call);
    enqueue(call->context, id);
}

void tglr_fence_delete(struct tglr_call *call, GLuint id) {
    GLsync sync = tgl_id_map_remove(&call->context->group->syncs, id);
    if (sync)
        tglr_gl.DeleteSync(sync);
}

/* A fence that is not pending any more has signalled. */
void tglr_fence_follow(struct tglr_call *call, GLuint id) {
    const struct fence *fence = tgl_id_map_get(&call->session->fences.by_id, id);
    if (fence && fence->sync)
        eglWaitSync(call->worker->device->display, fence->sync, 0);
}

void tglr_fence_finish(struct tglr_call *call, GLuint id) {
    const struct fence *fence = tgl_id_map_get(&call->session->fences.by_id, id);
    if (fence && fence->sync)
        eglClientWaitSync(call->worker->device->display, fence->sync, EGL_SYNC_FLUSH_COMMANDS_BIT, EGL_FOREVER);
}

GLsync tglr_fence_to_driver(struct tglr_call *call, uint32_t id) {
    return id ? tgl_id_map_get(&call->context->group->syncs, id) : NULL;
}

void tglr_fence_label(TGL_UNUSED struct tglr_call *call, GLsync sync, GLsizei length, const GLchar *label) {
    tglr_gl.ObjectPtrLabel(sync, length, label);
}

void tglr_fence_get_label(TGL_UNUSED struct tglr_call *call, GLsync sync, GLsizei capacity, GLsizei *length,
                          GLchar *label) {
    tglr_gl.GetObjectPtrLabel(sync, capacity, length, label);
}

static void free_fences(struct tglr_session *session, struct fence_list *fences) {
    for (struct fence *fence = STAILQ_FIRST(fences), *next; fence; fence = next) {
        next = STAILQ_NEXT(fence, next);
        if (fence->sync)
            eglDestroySync(session->worker.device->display, fence->sync);
        if (tgl_id_map_get(&session->fences.by_id, fence->id) == fence)
            tgl_id_map_remove(&session->fences.by_id, fence->id);
        session->mappings.unfinished_writes -= fence->covers_writes;
        session->fences.count--;
        free(fence);
    }
}

static bool has_signalled(struct tglr_session *session, const struct fence *fence) {
    return !fence->sync || eglClientWaitSync(session->worker.device->display, fence->sync, 0, 0) != EGL_TIMEOUT_EXPIRED;
}

static void take_signalled(struct tglr_session *session, struct tglr_fence_queue *queue, struct fence_list *done) {
    bool took = false;
    for (struct fence *fence; (fence = STAILQ_FIRST(&queue->pending)) && has_signalled(session, fence); took = true) {
        STAILQ_REMOVE_HEAD(&queue->pending, next);
        STAILQ_INSERT_TAIL(done, fence, next);
    }
    /* Queries that ended before a fence are ready when it is. */
    if (took && queue->context)
        tglr_queries_push_ready(queue->context);
    if (!STAILQ_EMPTY(&queue->pending))
        return;
    if (queue->context)
        queue->context->fences = NULL;
    LIST_REMOVE(queue, in_session);
    free(queue);
}

bool tglr_fences_poll(struct tglr_session *session) {
    struct fence_list done = STAILQ_HEAD_INITIALIZER(done);
    for (struct tglr_fence_queue *queue = LIST_FIRST(&session->fences.queues), *next; queue; queue = next) {
        next = LIST_NEXT(queue, in_session);
        take_signalled(session, queue, &done);
    }
    if (!STAILQ_EMPTY(&done))
        tglr_mappings_push_changes(session);
    for (const struct fence *fence = STAILQ_FIRST(&done); fence; fence = STAILQ_NEXT(fence, next)) {
        Tgl__FenceSignalled signalled = TGL__FENCE_SIGNALLED__INIT;
        if ((signalled.fence = fence->id))
            TGLR_PUSH(&session->worker, FENCE_SIGNALLED, fence_signalled, &signalled);
    }
    free_fences(session, &done);
    return session->fences.count;
}

static void forget_writes(struct tglr_context *context) {
    context->session->mappings.unfinished_writes -= context->has_unfenced_writes;
    context->has_unfenced_writes = false;
}

void tglr_finished(struct tglr_call *call) {
    if (call->driver->in_primitive) /* The call was an error. */
        return;
    tglr_mappings_note_writes(call);
    if (call->context->has_unfenced_writes)
        tglr_mappings_push_changes(call->session);
    forget_writes(call->context);
    tglr_queries_push_ready(call->context);
    if (call->session->fences.count) {
        tglr_fences_poll(call->session);
        tglr_context_activate(call->context);
    }
}

void tglr_fences_leave_context(struct tglr_context *context) {
    if (!context->session->is_ending)
        tglr_fence_cover_writes(context);
    forget_writes(context);
    if (context->fences)
        context->fences->context = NULL;
}

void tglr_fences_release(struct tglr_session *session) {
    for (struct tglr_fence_queue *queue = LIST_FIRST(&session->fences.queues), *next; queue; queue = next) {
        next = LIST_NEXT(queue, in_session);
        free_fences(session, &queue->pending);
        free(queue);
    }
    LIST_INIT(&session->fences.queues);
    tgl_id_map_clear(&session->fences.by_id, NULL);
    assert(!session->fences.count && !session->mappings.unfinished_writes);
}
