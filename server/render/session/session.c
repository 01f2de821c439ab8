#include "server/render/session/session.h"

#include "common/link/batch_compression.h"
#include "server/render/gl/image.h"
#include "server/render/gl/query.h"
#include "server/render/gl/read_ahead.h"
#include "server/render/gl/sync.h"
#include "server/render/session/batch.h"
#include "server/render/session/context.h"
#include "server/render/session/reset.h"

void tglr_session_init(struct tglr_session *session, struct tglr_device *device, const struct tglr_limits *limits) {
    session->worker.device = device;
    session->worker.limits = *limits;
    session->surfaces.worker = session->call.worker = &session->worker;
    session->call.session = session;
    session->call.slot_pool = &session->slot_pool;
    session->call.cache = &session->cache;
}

static bool run_batch(struct tglr_session *session, const Tgl__Batch *batch, const struct tgl_packet *packet) {
    if (!batch->expanded_size)
        return tglr_batch_run(session, batch, packet->payload, packet->payload_size);
    struct tgl_payload *calls = tgl_batch_expand(batch, packet->payload, packet->payload_size);
    const bool is_done = calls && tglr_batch_run(session, batch, calls->bytes, calls->size);
    if (!calls)
        tglr_worker_fail(&session->worker,
                         "the client sent a compressed batch that is damaged, or holds more than 1 MiB");
    tgl_payload_free(calls);
    return is_done;
}

/* Returns false if a failure has kept back the reply or the frame that the client waits for. */
static bool dispatch(struct tglr_session *session, const struct tgl_packet *packet) {
    const Tgl__Message *message = packet->message;
    if (tglr_reset_intercept(session, message))
        return true;
    switch (message->body_case) {
    case TGL__MESSAGE__BODY_BATCH: return run_batch(session, message->batch, packet);
    case TGL__MESSAGE__BODY_CONTEXT_CREATE: tglr_context_open(session, message->context_create); break;
    case TGL__MESSAGE__BODY_CONTEXT_DESTROY: tglr_context_close(session, message->context_destroy->context); break;
    case TGL__MESSAGE__BODY_CONTEXT_BIND: tglr_context_bind(session, message->context_bind); break;
    case TGL__MESSAGE__BODY_SURFACE_CREATE: tglr_surface_open(&session->surfaces, message->surface_create); break;
    case TGL__MESSAGE__BODY_SURFACE_RESIZE: tglr_surface_resize(&session->surfaces, message->surface_resize); break;
    case TGL__MESSAGE__BODY_SURFACE_DESTROY:
        tglr_surface_close(&session->surfaces, message->surface_destroy->surface);
        break;
    case TGL__MESSAGE__BODY_SURFACE_UPLOAD:
        tglr_surface_upload(&session->surfaces, message->surface_upload, packet->payload, packet->payload_size);
        break;
    case TGL__MESSAGE__BODY_SURFACE_PRESENT:
        tglr_surface_present(&session->surfaces, message->surface_present);
        return !*session->worker.failure;
    case TGL__MESSAGE__BODY_IMAGE_CREATE: tglr_image_open(session, message->image_create); break;
    case TGL__MESSAGE__BODY_IMAGE_DESTROY: tglr_image_close(session, message->image_destroy->image); break;
    default: tglr_worker_fail(&session->worker, "the client sent a message of an unknown kind");
    }
    return true;
}

void tglr_session_handle(struct tglr_session *session, const struct tgl_packet *packet) {
    const bool is_done = dispatch(session, packet);
    /* The second time no context is left, so there is none to notice another reset. */
    if (tglr_reset_recover(session) && !is_done)
        dispatch(session, packet);
}

bool tglr_session_poll(struct tglr_session *session) {
    bool pending = false;
    TGL_ID_MAP_EACH (entry, &session->contexts) {
        struct tglr_context *context = entry->value;
        tglr_fence_cover_writes(context);
        pending |= tglr_read_aheads_poll(context);
        pending |= tglr_queries_push_ready(context) || context->has_unfenced_writes;
    }
    pending |= tglr_fences_poll(session);
    return !tglr_reset_recover(session) && pending;
}

static void close_surface(struct tglr_session *session, uint32_t id) {
    tglr_surface_close(&session->surfaces, id);
}

void tglr_session_release(struct tglr_session *session) {
    session->is_ending = true;
    tglr_contexts_close_all(session);
    tglr_session_close_each(session, &session->surfaces.by_id, close_surface);
    tglr_egl_release(&session->worker);
    tgl_id_map_clear(&session->lost_contexts, NULL);
    /* Everything about an object is freed with it, and the objects went with their contexts. */
    assert(!session->worker.counters.memory_bytes && !session->slot_pool.bytes && !session->mappings.by_id.count);
    tgl_id_map_clear(&session->mappings.by_id, NULL);
    tglr_slots_drop_spare(&session->slot_pool);
    tglr_cache_close(&session->cache);
    tglr_call_release(&session->call);
}
