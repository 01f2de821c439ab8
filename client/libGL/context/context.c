#include "client/libGL/context_state.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/state/maps.h"
#include "client/libGL/state/syncs.h"
#include "client/libGL/stream/counters.h"

#include <EGL/egl.h>

_Thread_local struct tgl_context *tgl_current __attribute__((tls_model("initial-exec")));

/* Guards is_current and is_destroyed. */
static pthread_mutex_t ownership = PTHREAD_MUTEX_INITIALIZER;

static struct tgl_group *join_group(struct tgl_context *share) {
    struct tgl_group *group = share ? share->group : TGL_NEW(struct tgl_group);
    if (!share) {
        group->lock = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
        group->id = tgl_session_new_id();
    }
    group->contexts++;
    group->unused_contexts++;
    return group;
}

static void leave_group(struct tgl_context *ctx) {
    struct tgl_group *group = ctx->group;
    group->unused_contexts -= !ctx->was_current;
    if (--group->contexts)
        return;
    for (size_t i = 0; i < TGL_COUNT(group->names); i++)
        tgl_names_release(&group->names[i]);
    tgl_programs_release(&group->programs);
    tgl_buffers_release(&group->buffers);
    tgl_shared_shapes_release(&group->shapes);
    tgl_syncs_release(group->id);
    pthread_mutex_destroy(&group->lock);
    free(group);
}

static void free_context(struct tgl_context *ctx) {
    Tgl__ContextDestroy body = TGL__CONTEXT_DESTROY__INIT;
    body.context = ctx->id;
    if (ctx->version && !tgl_context_is_lost(ctx))
        TGL_SEND(CONTEXT_DESTROY, context_destroy, &body, NULL);
    for (size_t i = 0; i < TGL_COUNT(ctx->names); i++)
        tgl_names_release(&ctx->names[i]);
    tgl_arrays_release(&ctx->arrays);
    tgl_mirror_release(&ctx->mirror);
    tgl_bindings_release(&ctx->bindings);
    tgl_queries_release(&ctx->queries);
    tgl_shapes_release(&ctx->shapes);
    tgl_strings_release(&ctx->strings);
    tgl_slots_release(&ctx->slots);
    tgl_blob_memory_release(&ctx->blobs);
    tgl_batch_release(&ctx->batch);
    tgl_letter_cancel(&ctx->news);
    leave_group(ctx);
    free(ctx);
}

static int learn_context(struct tgl_context *ctx, const struct tgl_letter *reply) {
    if (reply->egl_error)
        return (int)reply->egl_error;
    Tgl__ContextInfo *info = tgl__context_info__unpack(NULL, reply->bytes.size, reply->bytes.bytes);
    const bool usable = info && info->major && info->major < 100 && info->minor < 10;
    if (usable) {
        ctx->is_core = info->core_profile;
        ctx->version = 10 * info->major + info->minor;
        ctx->identity = tgl_hash_bytes(reply->bytes.bytes, reply->bytes.size);
        tgl_strings_init(&ctx->strings, info);
        tgl_mirror_init(ctx, info);
        tgl_bindings_init(ctx);
        tgl_arrays_init(ctx);
    } else {
        tgl_session_fail("the server described a context wrongly");
    }
    if (info)
        tgl__context_info__free_unpacked(info, NULL);
    return usable ? 0 : EGL_BAD_ALLOC;
}

struct tgl_context *tgl_context_create(const Tgl__ContextCreate *request, struct tgl_context *share, int *egl_error) {
    *egl_error = EGL_BAD_CONTEXT;
    if (share && share->generation != tgl_session_generation())
        return NULL;
    *egl_error = EGL_BAD_ALLOC;
    if (!tgl_session_device())
        return NULL;
    tgl_stream_submit_current();
    struct tgl_context *ctx = TGL_NEW(struct tgl_context);
    tgl_batch_init(&ctx->batch);
    tgl_letter_expect(&ctx->news, TGL_LETTER_NEWS);
    tgl_errors_init(&ctx->errors);
    ctx->id = ctx->news.id;
    ctx->generation = tgl_session_generation();
    ctx->group = join_group(share);
    ctx->is_es = request->es;
    ctx->loses_on_reset = request->lose_on_reset;
    ctx->flushes_on_release = !request->no_flush_on_release;

    Tgl__ContextCreate body = *request;
    body.request = ctx->batch.reply.id;
    body.context = ctx->id;
    body.share_context = share ? share->id : 0;
    TGL_SEND(CONTEXT_CREATE, context_create, &body, NULL);
    tgl_count_round_trip("create context");
    const int error =
        tgl_letter_wait(&ctx->batch.reply, TGL_FOREVER) ? learn_context(ctx, &ctx->batch.reply) : *egl_error;
    *egl_error = error ? error : EGL_SUCCESS;
    if (!error)
        return ctx;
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
    struct tgl_context *old = tgl_current;
    if (context && context != old && !acquire(context))
        return false;
    const bool changes = old && (context != old || draw != old->drawables.draw || read != old->drawables.read);
    if (changes && old->flushes_on_release)
        tgl_context_flush_current();
    else if (changes)
        tgl_batch_submit(old);
    tgl_current = context;
    if (context)
        tgl_drawables_bind(context, draw, read);
    if (old && old != context)
        release(old);
    return true;
}

struct tgl_context *tgl_context_current(void) {
    return tgl_current;
}

void tgl_stream_submit_current(void) {
    struct tgl_context *ctx = tgl_current;
    if (!ctx)
        return;
    tgl_maps_send_changes(ctx);
    tgl_batch_submit(ctx);
}

void tgl_context_swap(struct tgl_surface *surface) {
    struct tgl_context *ctx = tgl_current;
    tgl_session_exit_if_abandoned();
    if (ctx) {
        ctx->frames++;
        tgl_errors_poll(ctx);
        tgl_debug_note_reply(ctx);
    }
    tgl_surface_swap(surface);
}

/* Counts as the GL call that it stands for, since a flush takes the last call to be itself. */
static bool begin_call(void) {
    if (tgl_current)
        tgl_current->batch.calls++;
    return tgl_current && !tgl_current->in_primitive;
}

void tgl_context_flush_current(void) {
    if (begin_call())
        tgl_flush(tgl_current);
    tgl_stream_submit_current();
}

void tgl_context_finish_current(void) {
    if (begin_call())
        tgl_finish(tgl_current);
}

static void finish_at_exit(void) {
    tgl_context_flush_current();
    tgl_present_drain();
}

__attribute__((constructor)) static void listen_to_session(void) {
    static const struct tgl_session_listener listener = {tgl_present_deliver, tgl_present_session_lost,
                                                         tgl_present_forget, finish_at_exit};
    tgl_session_listen(&listener);
}
