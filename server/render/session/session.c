#include "server/render/session/session.h"

#include "common/link/batch_compression.h"
#include "server/render/gl/image.h"
#include "server/render/gl/query.h"
#include "server/render/gl/read_ahead.h"
#include "server/render/gl/sync.h"
#include "server/render/session/batch.h"
#include "server/render/session/context.h"

void tglr_session_init(struct tglr_session *session, struct tglr_device *device, const struct tglr_limits *limits) {
    session->worker.device = device;
    session->worker.limits = *limits;
    session->surfaces.worker = session->call.worker = &session->worker;
    session->call.session = session;
    session->call.slot_pool = &session->slot_pool;
    session->call.cache = &session->cache;
}

static void run_batch(struct tglr_session *session, const Tgl__Batch *batch, const struct tgl_packet *packet) {
    if (!batch->expanded_size) {
        tglr_batch_run(session, batch, packet->payload, packet->payload_size);
        return;
    }
    struct tgl_payload *calls = tgl_batch_expand(batch, packet->payload, packet->payload_size);
    if (calls)
        tglr_batch_run(session, batch, calls->bytes, calls->size);
    else
        tglr_worker_fail(&session->worker,
                         "the client sent a compressed batch that is damaged, or holds more than 1 MiB");
    tgl_payload_free(calls);
}

void tglr_session_handle(struct tglr_session *session, const struct tgl_packet *packet) {
    const Tgl__Message *message = packet->message;
    switch (message->body_case) {
    case TGL__MESSAGE__BODY_BATCH: run_batch(session, message->batch, packet); break;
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
    case TGL__MESSAGE__BODY_SURFACE_PRESENT: tglr_surface_present(&session->surfaces, message->surface_present); break;
    case TGL__MESSAGE__BODY_IMAGE_CREATE: tglr_image_open(session, message->image_create); break;
    case TGL__MESSAGE__BODY_IMAGE_DESTROY: tglr_image_close(session, message->image_destroy->image); break;
    default: tglr_worker_fail(&session->worker, "the client sent a message of an unknown kind");
    }
}

bool tglr_session_poll(struct tglr_session *session) {
    bool pending = false;
    TGL_ID_MAP_EACH (entry, &session->contexts) {
        struct tglr_context *context = entry->value;
        tglr_fence_cover_writes(context);
        pending |= tglr_read_aheads_poll(context);
        pending |= tglr_queries_push_ready(context) || context->has_unfenced_writes;
    }
    return tglr_fences_poll(session) || pending;
}

/* Closing one changes the map, so this walks a copy of its entries. */
static void close_all(struct tglr_session *session, struct tgl_id_map *map,
                      void (*close_one)(struct tglr_session *, uint32_t)) {
    struct tgl_id_map copy = *map;
    copy.entries = tgl_checked(calloc(map->capacity + 1, sizeof *copy.entries));
    for (uint32_t i = 0; i < map->capacity; i++)
        copy.entries[i] = map->entries[i];
    TGL_ID_MAP_EACH (entry, &copy)
        close_one(session, entry->id);
    free(copy.entries);
    tgl_id_map_clear(map, NULL);
}

static void close_surface(struct tglr_session *session, uint32_t id) {
    tglr_surface_close(&session->surfaces, id);
}

void tglr_session_release(struct tglr_session *session) {
    session->is_ending = true;
    close_all(session, &session->contexts, tglr_context_close);
    close_all(session, &session->images, tglr_image_close);
    close_all(session, &session->surfaces.by_id, close_surface);
    tglr_fences_release(session);
    /* Everything about an object is freed with it, and the objects went with their contexts. */
    assert(!session->worker.counters.memory_bytes && !session->slot_pool.bytes && !session->mappings.by_id.count);
    tgl_id_map_clear(&session->mappings.by_id, NULL);
    tglr_slots_drop_spare(&session->slot_pool);
    tglr_cache_close(&session->cache);
    tglr_call_release(&session->call);
}
