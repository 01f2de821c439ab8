#include "client/libGL/state/syncs.h"

#include "client/libGL/context_state.h"
#include "client/libGL/state/maps.h"
#include "client/libGL/stream/counters.h"
#include "common/clock.h"

struct tgl_fence {
    struct tgl_letter signal;
    _Atomic unsigned holds;
    _Atomic bool was_seen; /* The app knows that it has signalled. */
    unsigned generation;
    uint32_t group;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct tgl_id_map syncs;

static struct tgl_fence *insert_fence(struct tgl_context *ctx, bool visible) {
    struct tgl_fence *fence = TGL_NEW(struct tgl_fence);
    tgl_letter_expect(&fence->signal, TGL_LETTER_FENCE);
    fence->holds = 1;
    fence->generation = ctx->generation;
    fence->group = ctx->group->id;
    tgl_maps_send_changes(ctx);
    tgl_send_TglFence(ctx, fence->signal.id, visible);
    /* Any thread may wait for it from now on. */
    tgl_batch_submit(ctx);
    return fence;
}

struct tgl_fence *tgl_fence_create(void) {
    return tgl_current ? insert_fence(tgl_current, false) : NULL;
}

void tgl_fence_destroy(struct tgl_fence *fence) {
    if (!fence || --fence->holds)
        return;
    tgl_letter_cancel(&fence->signal);
    free(fence);
}

static bool is_done(struct tgl_fence *fence) {
    return fence->signal.arrived || tgl_session_lost() || fence->generation != tgl_session_generation();
}

bool tgl_fence_wait(struct tgl_fence *fence, uint64_t timeout_ns) {
    fence->holds++;
    if (!is_done(fence) && timeout_ns) {
        tgl_count_round_trip("glClientWaitSync");
        tgl_letter_wait(&fence->signal, timeout_ns > INT64_MAX / 2 ? TGL_FOREVER : tgl_now_ns() + timeout_ns);
    }
    const bool done = is_done(fence);
    if (done && tgl_current && !atomic_exchange(&fence->was_seen, true))
        tgl_maps_refresh(tgl_current);
    tgl_fence_destroy(fence);
    return done;
}

void tgl_fence_wait_on_server(struct tgl_fence *fence) {
    if (tgl_current && !is_done(fence))
        tgl_send_TglFenceWait(tgl_current, fence->signal.id);
}

void tgl_syncs_release(uint32_t group) {
    pthread_mutex_lock(&lock);
    struct tgl_id_map all = syncs;
    syncs = (struct tgl_id_map){0};
    TGL_ID_MAP_EACH (entry, &all) {
        if (((struct tgl_fence *)entry->value)->group == group)
            tgl_fence_destroy(entry->value);
        else
            tgl_id_map_put(&syncs, entry->id, entry->value);
    }
    tgl_id_map_clear(&all, NULL);
    pthread_mutex_unlock(&lock);
}

/* Gives the caller a hold, which is the map's own if the sync is removed. */
static struct tgl_fence *take(struct tgl_context *ctx, GLsync sync, bool remove) {
    const uintptr_t id = (uintptr_t)sync;
    pthread_mutex_lock(&lock);
    struct tgl_fence *fence = id && id <= UINT32_MAX ? tgl_id_map_get(&syncs, (uint32_t)id) : NULL;
    if (fence && fence->group != ctx->group->id)
        fence = NULL;
    if (fence && remove)
        tgl_id_map_remove(&syncs, (uint32_t)id);
    else if (fence)
        fence->holds++;
    pthread_mutex_unlock(&lock);
    return fence;
}

static struct tgl_fence *take_or_refuse(struct tgl_context *ctx, GLsync sync, bool remove) {
    if (tgl_error_if_in_primitive(ctx))
        return NULL;
    struct tgl_fence *fence = take(ctx, sync, remove);
    if (!fence)
        tgl_error_raise(ctx, GL_INVALID_VALUE);
    return fence;
}

GLsync tgl_sync_create(struct tgl_context *ctx, GLenum condition, GLbitfield flags) {
    if (tgl_error_if_in_primitive(ctx))
        return NULL;
    if (condition != GL_SYNC_GPU_COMMANDS_COMPLETE || flags) {
        tgl_error_raise(ctx, condition != GL_SYNC_GPU_COMMANDS_COMPLETE ? GL_INVALID_ENUM : GL_INVALID_VALUE);
        return NULL;
    }
    struct tgl_fence *fence = insert_fence(ctx, true);
    const uint32_t id = fence->signal.id;
    pthread_mutex_lock(&lock);
    tgl_id_map_put(&syncs, id, fence);
    pthread_mutex_unlock(&lock);
    return (GLsync)(uintptr_t)id;
}

GLenum tgl_sync_wait(struct tgl_context *ctx, GLsync sync, GLbitfield flags, GLuint64 timeout) {
    struct tgl_fence *fence = take_or_refuse(ctx, flags & ~(GLbitfield)GL_SYNC_FLUSH_COMMANDS_BIT ? NULL : sync, false);
    if (!fence)
        return GL_WAIT_FAILED;
    const GLenum success = is_done(fence) || !timeout ? GL_ALREADY_SIGNALED : GL_CONDITION_SATISFIED;
    const bool done = tgl_fence_wait(fence, timeout);
    tgl_fence_destroy(fence);
    return done ? success : GL_TIMEOUT_EXPIRED;
}

void tgl_sync_delete(struct tgl_context *ctx, GLsync sync) {
    struct tgl_fence *fence = sync ? take_or_refuse(ctx, sync, true) : NULL;
    if (fence)
        tgl_send_TglFenceDelete(ctx, fence->signal.id);
    tgl_fence_destroy(fence);
}

GLboolean tgl_sync_exists(struct tgl_context *ctx, GLsync sync) {
    struct tgl_fence *fence = tgl_error_if_in_primitive(ctx) ? NULL : take(ctx, sync, false);
    const bool exists = fence;
    tgl_fence_destroy(fence);
    return exists;
}

void tgl_sync_parameter(struct tgl_context *ctx, GLsync sync, GLenum pname, GLsizei count, GLsizei *length,
                        GLint *values) {
    struct tgl_fence *fence = take_or_refuse(ctx, sync, false);
    if (!fence)
        return;
    GLint value = -1;
    switch (pname) {
    case GL_OBJECT_TYPE: value = GL_SYNC_FENCE; break;
    case GL_SYNC_CONDITION: value = GL_SYNC_GPU_COMMANDS_COMPLETE; break;
    case GL_SYNC_FLAGS: value = 0; break;
    case GL_SYNC_STATUS: value = tgl_fence_wait(fence, 0) ? GL_SIGNALED : GL_UNSIGNALED; break;
    default: break;
    }
    tgl_fence_destroy(fence);
    if (value < 0 || count < 0) {
        tgl_error_raise(ctx, value < 0 ? GL_INVALID_ENUM : GL_INVALID_VALUE);
        return;
    }
    if (count && values)
        *values = value;
    if (length)
        *length = 1;
}
