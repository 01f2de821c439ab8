#include "server/render/session.h"

#include "common/clock.h"
#include "common/link/batch_compression.h"
#include "server/render/gl/fences.h"
#include "server/render/gl/images.h"
#include "server/render/surfaces/surface.h"

#include <stdarg.h>

void tgl_session_end(struct tgl_session *session, const char *format, ...) {
    session->call.refused = true;
    if (*session->failure)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(session->failure, sizeof session->failure, format, arguments);
    va_end(arguments);
}

void tgl_session_pause_work(struct tgl_session *session) {
    session->counters.frame_ns += tgl_now_ns() - atomic_exchange(&session->counters.busy_since_ns, 0);
}

void tgl_session_resume_work(struct tgl_session *session) {
    session->counters.busy_since_ns = tgl_now_ns();
}

void tgl_session_push(struct tgl_session *session, const Tgl__Message *message, struct tgl_payload *payload) {
    tgl_session_pause_work(session);
    tgl_link_send(session->link, message, payload);
    tgl_session_resume_work(session);
}

static void run_batch(struct tgl_session *session, const Tgl__Batch *batch, const struct tgl_packet *packet) {
    if (!batch->expanded_size) {
        tgl_batch_run(session, batch, packet->payload, packet->payload_size);
        return;
    }
    struct tgl_payload *calls = tgl_batch_expand(batch, packet->payload, packet->payload_size);
    if (calls)
        tgl_batch_run(session, batch, calls->bytes, calls->size);
    else
        tgl_session_end(session, "the client sent a compressed batch that is damaged, or holds more than 1 MiB");
    tgl_payload_free(calls);
}

void tgl_session_handle(struct tgl_session *session, const struct tgl_packet *packet) {
    const Tgl__Message *message = packet->message;
    switch (message->body_case) {
    case TGL__MESSAGE__BODY_BATCH: run_batch(session, message->batch, packet); break;
    case TGL__MESSAGE__BODY_CONTEXT_CREATE: tgl_context_open(session, message->context_create); break;
    case TGL__MESSAGE__BODY_CONTEXT_DESTROY: tgl_context_close(session, message->context_destroy->context); break;
    case TGL__MESSAGE__BODY_CONTEXT_BIND: tgl_context_bind(session, message->context_bind); break;
    case TGL__MESSAGE__BODY_SURFACE_CREATE: tgl_surface_open(session, message->surface_create); break;
    case TGL__MESSAGE__BODY_SURFACE_RESIZE: tgl_surface_resize(session, message->surface_resize); break;
    case TGL__MESSAGE__BODY_SURFACE_DESTROY: tgl_surface_close(session, message->surface_destroy->surface); break;
    case TGL__MESSAGE__BODY_SURFACE_UPLOAD:
        tgl_surface_upload(session, message->surface_upload, packet->payload, packet->payload_size);
        break;
    case TGL__MESSAGE__BODY_SURFACE_PRESENT: tgl_surface_present(session, message->surface_present); break;
    case TGL__MESSAGE__BODY_IMAGE_CREATE: tgl_image_open(session, message->image_create); break;
    case TGL__MESSAGE__BODY_IMAGE_DESTROY: tgl_image_close(session, message->image_destroy->image); break;
    default: tgl_session_end(session, "the client sent a message of an unknown kind");
    }
}

bool tgl_session_poll(struct tgl_session *session) {
    tgl_fences_cover_writes(session);
    bool pending = tgl_fences_poll(session);
    TGL_ID_MAP_EACH (entry, &session->contexts) {
        struct tgl_render_context *context = entry->value;
        pending |= tgl_queries_push_ready(context) || context->has_unfenced_writes;
    }
    return pending;
}

void tgl_session_release(struct tgl_session *session) {
    tgl_fences_release(session);
    while (session->images.count)
        tgl_image_close(session, tgl_id_map_next(&session->images, NULL)->id);
    while (session->contexts.count)
        tgl_context_close(session, tgl_id_map_next(&session->contexts, NULL)->id);
    while (session->surfaces.count)
        tgl_surface_close(session, tgl_id_map_next(&session->surfaces, NULL)->id);
    tgl_id_map_clear(&session->images, NULL);
    tgl_id_map_clear(&session->contexts, NULL);
    tgl_id_map_clear(&session->surfaces, NULL);
    tgl_mappings_release(session);
    tgl_slots_drop_spare(session);
    tgl_cache_close(&session->cache);
    tgl_call_release(&session->call);
}
