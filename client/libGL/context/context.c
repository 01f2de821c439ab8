#include "client/libGL/context/context.h"

#include "client/libGL/context/parts.h"
#include "client/libGL/gl/drawable.h"
#include "client/libGL/gl/finish.h"
#include "client/libGL/gl/read_ahead.h"
#include "client/libGL/gl/sync.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/state/answers.h"
#include "client/libGL/state/errors.h"
#include "client/libGL/state/mirror.h"
#include "client/libGL/state/property.h"
#include "client/libGL/stream/cache_index.h"
#include "client/libGL/stream/counters.h"

#include <EGL/egl.h>

/* Guards is_current and is_destroyed. */
static pthread_mutex_t ownership = PTHREAD_MUTEX_INITIALIZER;

static void save_answers(bool is_last_chance) {
    if (tgl_current())
        tgl_properties_learn(tgl_current());
    tgl_answers_save(is_last_chance);
}

static void free_context(struct tgl_context *ctx) {
    Tgl__ContextDestroy body = TGL__CONTEXT_DESTROY__INIT;
    body.context = tgl_stream_context_id(&ctx->stream);
    if (ctx->version && !tgl_context_is_lost(ctx))
        TGL_SEND(CONTEXT_DESTROY, context_destroy, &body, NULL);
    tgl_context_free(ctx);
    tgl_answers_save(false);
}

/* Returns an EGL error, or 0. */
static int learn_context(struct tgl_context *ctx, const struct tgl_request *reply) {
    if (reply->egl_error)
        return (int)reply->egl_error;
    Tgl__ContextInfo *info = tgl__context_info__unpack(NULL, reply->bytes.size, reply->bytes.bytes);
    const bool usable = info && info->major && info->major < 25 && info->minor < 10;
    if (usable)
        tgl_context_init_state(ctx, info);
    else
        tgl_session_fail("the server described a context wrongly");
    if (info)
        tgl__context_info__free_unpacked(info, NULL);
    return usable ? 0 : EGL_BAD_ALLOC;
}

struct tgl_context *tgl_context_create(const Tgl__ContextCreate *request, struct tgl_context *share, int *egl_error) {
    *egl_error = EGL_BAD_CONTEXT;
    if (share && share->stream.generation != tgl_session_generation())
        return NULL;
    *egl_error = EGL_BAD_ALLOC;
    if (!tgl_session_device())
        return NULL;
    tgl_stream_submit_current();
    struct tgl_context *ctx = tgl_context_new(share);
    ctx->is_es = request->es;
    ctx->loses_on_reset = request->lose_on_reset;
    ctx->flushes_on_release = !request->no_flush_on_release;

    Tgl__ContextCreate body = *request;
    body.request = ctx->stream.reply.id;
    body.context = tgl_stream_context_id(&ctx->stream);
    body.share_context = share ? tgl_stream_context_id(&share->stream) : 0;
    body.shares_framebuffer_names = body.takes_resets = true;
    tgl_mirror_list_names(&body);
    TGL_SEND(CONTEXT_CREATE, context_create, &body, NULL);
    tgl_count_round_trip("create context");
    const int error =
        tgl_request_wait(&ctx->stream.reply, TGL_FOREVER) ? learn_context(ctx, &ctx->stream.reply) : *egl_error;
    *egl_error = error ? error : EGL_SUCCESS;
    if (!error)
        return ctx;
    tgl_session_report_if_taken();
    free_context(ctx);
    return NULL;
}

void tgl_context_destroy(struct tgl_context *context) {
    pthread_mutex_lock(&ownership);
    context->is_destroyed = true;
    const bool is_unused = !context->is_current;
    pthread_mutex_unlock(&ownership);
    if (is_unused)
        free_context(context);
}

static bool acquire(struct tgl_context *ctx) {
    pthread_mutex_lock(&ownership);
    const bool is_free = !ctx->is_current;
    ctx->is_current = true;
    struct tgl_group *group = ctx->group;
    if (is_free && !atomic_exchange(&group->has_thread, true))
        group->first_thread = pthread_self();
    if (is_free && !pthread_equal(group->first_thread, pthread_self()))
        group->is_threaded = true;
    group->unused_contexts -= !ctx->was_current;
    ctx->was_current = true;
    pthread_mutex_unlock(&ownership);
    return is_free;
}

static void release(struct tgl_context *ctx) {
    tgl_drawables_bind(ctx, NULL, NULL);
    pthread_mutex_lock(&ownership);
    ctx->is_current = false;
    const bool is_destroyed = ctx->is_destroyed;
    pthread_mutex_unlock(&ownership);
    if (is_destroyed)
        free_context(ctx);
}

bool tgl_context_make_current(struct tgl_context *context, struct tgl_surface *draw, struct tgl_surface *read) {
    struct tgl_context *old = tgl_current();
    if (context && context != old && !acquire(context))
        return false;
    const bool changes = old && (context != old || draw != old->drawables->draw || read != old->drawables->read);
    if (old && old != context)
        tgl_slots_yield(&old->uploader.slots, &old->stream);
    if (changes && old->flushes_on_release)
        tgl_context_flush_current();
    else if (changes)
        tgl_stream_submit(&old->stream);
    tgl_current_stream = context ? &context->stream : NULL;
    if (context)
        tgl_drawables_bind(context, draw, read);
    if (old && old != context)
        release(old);
    return true;
}

struct tgl_context *tgl_context_current(void) {
    return tgl_current();
}

void tgl_context_swap(struct tgl_surface *surface) {
    struct tgl_context *ctx = tgl_current();
    tgl_session_exit_if_abandoned();
    if (ctx) {
        tgl_errors_poll(ctx);
        tgl_read_ahead_send(ctx);
        ctx->stream.needs_epilogue |= ctx->stream.events.is_complete;
    }
    tgl_frame_count();
    tgl_surface_swap(surface);
    save_answers(false);
}

/* Counts as the GL call that it stands for, since a flush takes the last call to be itself. */
static struct tgl_context *begin_call(void) {
    struct tgl_context *ctx = tgl_current();
    if (ctx)
        ctx->stream.calls++;
    return ctx && !ctx->primitive ? ctx : NULL;
}

void tgl_context_flush_current(void) {
    struct tgl_context *ctx = begin_call();
    if (ctx)
        tgl_flush(ctx);
    tgl_stream_submit_current();
}

void tgl_context_finish_current(void) {
    struct tgl_context *ctx = begin_call();
    if (ctx)
        tgl_finish(ctx);
}

struct tgl_fence *tgl_fence_create(void) {
    return tgl_current() ? tgl_fence_insert(tgl_current(), false) : NULL;
}

bool tgl_fence_wait(struct tgl_fence *fence, uint64_t timeout_ns) {
    return tgl_fence_await(fence, timeout_ns);
}

void tgl_fence_wait_on_server(struct tgl_fence *fence) {
    if (tgl_current())
        tgl_fence_follow(tgl_current(), fence);
}

void tgl_fence_destroy(struct tgl_fence *fence) {
    tgl_fence_release(fence);
}

static void on_connected(void) {
    tgl_count_round_trip("connect");
}

static void on_packet(struct tgl_packet *packet) {
    if (packet->message->body_case == TGL__MESSAGE__BODY_FRAMES) {
        tgl_present_deliver(packet);
        return;
    }
    const char *fault = NULL;
    if (packet->message->body_case == TGL__MESSAGE__BODY_CACHE_INDEX)
        tgl_cache_index_add(packet->message->cache_index);
    else
        fault = tgl_requests_deliver(packet);
    tgl_packet_free(packet);
    if (fault)
        tgl_session_fail("the server sent %s", fault);
}

static void on_lost(void) {
    tgl_requests_wake();
    tgl_present_session_lost();
}

static void on_fork(void) {
    tgl_requests_forget();
    tgl_cache_index_forget();
    tgl_slots_forget();
    tgl_answers_forget();
    tgl_present_forget();
}

static void finish_at_exit(void) {
    tgl_context_flush_current();
    save_answers(true);
    tgl_present_drain();
}

/* The session is the lowest floor, so it reaches the others only through these. */
__attribute__((constructor)) static void listen_to_session(void) {
    static const struct tgl_session_listener listener = {on_connected, on_packet,      on_lost,
                                                         on_fork,      finish_at_exit, tgl_present_show_outage};
    tgl_session_listen(&listener);
}
