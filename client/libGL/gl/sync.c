#include "client/libGL/gl/sync.h"

#include "client/libGL/gl/pacing.h"
#include "client/libGL/gl/timeline.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/errors.h"
#include "client/libGL/stream/counters.h"
#include "common/clock.h"
#include "proto/gl_encoders.h"

enum { MAX_WAITS_IN_A_FRAME = 32 }; /* Engines keep a fence for each ring buffer. */

struct tgl_fence {
    struct tgl_request signal;
    _Atomic unsigned references;
    unsigned generation;
    struct tgl_timeline *timeline;
    uint64_t point;
};

struct tgl_fence *tgl_fence_insert(struct tgl_context *ctx, bool visible) {
    struct tgl_fence *fence = TGL_NEW(struct tgl_fence);
    tgl_request_open(&fence->signal, TGL_REQUEST_FENCE);
    tgl_stream_abandon_if_lost(&ctx->stream, &fence->signal);
    fence->references = 1;
    fence->generation = ctx->stream.generation;
    fence->timeline = tgl_timeline_retain(ctx->timeline);
    fence->point = ++ctx->timeline->issued;
    tgl_send_TglFence(ctx, fence->signal.id, visible);
    /* Any thread may wait for it from now on. */
    tgl_stream_submit(&ctx->stream);
    return fence;
}

void tgl_fence_release(struct tgl_fence *fence) {
    if (!fence || --fence->references)
        return;
    tgl_request_close(&fence->signal);
    tgl_timeline_release(fence->timeline);
    free(fence);
}

static bool is_done(struct tgl_fence *fence) {
    return fence->signal.is_complete || fence->signal.is_abandoned || fence->point <= fence->timeline->promised ||
           tgl_session_lost() || fence->generation != tgl_session_generation();
}

bool tgl_fence_await(struct tgl_fence *fence, uint64_t timeout_ns) {
    fence->references++;
    if (!is_done(fence) && timeout_ns) {
        tgl_count_round_trip("glClientWaitSync");
        tgl_request_wait(&fence->signal, timeout_ns > INT64_MAX / 2 ? TGL_FOREVER : tgl_now_ns() + timeout_ns);
    }
    const bool done = is_done(fence);
    tgl_fence_release(fence);
    return done;
}

void tgl_fence_follow(struct tgl_context *ctx, struct tgl_fence *fence) {
    if (!is_done(fence))
        tgl_send_TglFenceWait(ctx, fence->signal.id);
}

static void release_entry(void *fence) {
    tgl_fence_release(fence);
}

void tgl_syncs_release(struct tgl_group *group) {
    tgl_id_map_clear(&group->syncs, release_entry);
}

/* Gives the caller a reference, which is the name's own if the sync is removed. */
static struct tgl_fence *take(struct tgl_context *ctx, GLsync sync, bool remove) {
    const uintptr_t id = (uintptr_t)sync;
    TGL_LOCK_GROUP(ctx);
    struct tgl_fence *fence = id && id <= UINT32_MAX ? tgl_id_map_get(&ctx->group->syncs, (uint32_t)id) : NULL;
    if (fence && remove)
        tgl_id_map_remove(&ctx->group->syncs, (uint32_t)id);
    else if (fence)
        fence->references++;
    /* An error that follows takes this back. */
    tgl_call_is_valid(ctx);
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
    struct tgl_fence *fence = tgl_fence_insert(ctx, true);
    const uint32_t id = fence->signal.id;
    TGL_LOCK_GROUP(ctx);
    tgl_id_map_put(&ctx->group->syncs, id, fence);
    tgl_call_is_valid(ctx);
    return (GLsync)(uintptr_t)id;
}

/* Leaves the wait to the worker if it only paces the app. */
static void consider_promise(struct tgl_context *ctx, struct tgl_fence *fence) {
    const bool is_regular = tgl_rhythm_is_regular(&ctx->pacing->fence_waits, MAX_WAITS_IN_A_FRAME);
    if (is_done(fence) || !tgl_pacing_skips_wait(ctx, is_regular && fence->timeline == ctx->timeline))
        return;
    tgl_send_TglFenceFinish(ctx, fence->signal.id);
    tgl_stream_submit(&ctx->stream);
    tgl_timeline_promise(ctx->timeline, fence->point);
}

GLenum tgl_sync_wait(struct tgl_context *ctx, GLsync sync, GLbitfield flags, GLuint64 timeout) {
    struct tgl_fence *fence = take_or_refuse(ctx, flags & ~(GLbitfield)GL_SYNC_FLUSH_COMMANDS_BIT ? NULL : sync, false);
    if (!fence)
        return GL_WAIT_FAILED;
    const GLenum success = is_done(fence) || !timeout ? GL_ALREADY_SIGNALED : GL_CONDITION_SATISFIED;
    if (timeout)
        consider_promise(ctx, fence);
    const bool done = tgl_fence_await(fence, timeout);
    tgl_fence_release(fence);
    return done ? success : GL_TIMEOUT_EXPIRED;
}

/* The worker cannot judge the name: another context's deletion of it may reach it too early or too late. So it gets the
 * fence instead. But some drivers compile the call into a display list, and judge it only when that runs. */
void tgl_sync_follow(struct tgl_context *ctx, GLsync sync, GLbitfield flags, GLuint64 timeout) {
    const bool is_malformed = flags || timeout != GL_TIMEOUT_IGNORED;
    struct tgl_fence *fence = ctx->list_mode ? NULL : take_or_refuse(ctx, is_malformed ? NULL : sync, false);
    if (fence)
        tgl_fence_follow(ctx, fence);
    else if (ctx->list_mode)
        tgl_send_WaitSync(ctx, sync, flags, timeout);
    tgl_fence_release(fence);
}

void tgl_sync_delete(struct tgl_context *ctx, GLsync sync) {
    struct tgl_fence *fence = sync ? take_or_refuse(ctx, sync, true) : NULL;
    if (fence)
        tgl_send_TglFenceDelete(ctx, fence->signal.id);
    tgl_fence_release(fence);
}

GLboolean tgl_sync_exists(struct tgl_context *ctx, GLsync sync) {
    struct tgl_fence *fence = tgl_error_if_in_primitive(ctx) ? NULL : take(ctx, sync, false);
    const bool exists = fence;
    tgl_fence_release(fence);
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
    case GL_SYNC_STATUS: value = tgl_fence_await(fence, 0) ? GL_SIGNALED : GL_UNSIGNALED; break;
    default: break;
    }
    tgl_fence_release(fence);
    if (value < 0 || count < 0) {
        tgl_error_raise(ctx, value < 0 ? GL_INVALID_ENUM : GL_INVALID_VALUE);
        return;
    }
    if (count && values)
        *values = value;
    if (length)
        *length = 1;
}
