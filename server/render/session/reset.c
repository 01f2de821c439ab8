#include "server/render/session/reset.h"

#include "server/render/session/context.h"

static void tell_client(struct tglr_session *session, struct tglr_reset reset) {
    TGL_ID_MAP_EACH (entry, &session->contexts) {
        Tgl__ContextReset message = TGL__CONTEXT_RESET__INIT;
        message.context = entry->id;
        message.status = entry->id == reset.context ? reset.status : GL_UNKNOWN_CONTEXT_RESET;
        TGLR_PUSH(&session->worker, CONTEXT_RESET, context_reset, &message);
        tgl_id_map_put_number(&session->lost_contexts, entry->id, 1);
    }
}

/* The device's memory may hold anything now. A resize gives a surface new pbuffers, which are cleared. */
static void renew_surfaces(struct tglr_surfaces *surfaces) {
    TGL_ID_MAP_EACH (entry, &surfaces->by_id) {
        const Tgl__SurfaceCreate *surface = &((const struct tglr_surface *)entry->value)->description;
        tglr_surface_resize(
            surfaces, &(Tgl__SurfaceResize){.surface = entry->id, .width = surface->width, .height = surface->height});
    }
}

bool tglr_reset_recover(struct tglr_session *session) {
    struct tglr_worker *worker = &session->worker;
    if (!worker->reset.status || !session->takes_resets)
        return false;
    tell_client(session, worker->reset);
    worker->current = NULL; /* A lost context is not flushed. */
    /* The failure still stands, so nothing that the lost contexts say while they are closed is a second reset. */
    session->is_ending = true;
    tglr_contexts_close_all(session);
    session->is_ending = false;
    worker->reset = (struct tglr_reset){0};
    *worker->failure = '\0';
    renew_surfaces(&session->surfaces);
    return !*worker->failure;
}

static bool is_lost(const struct tglr_session *session, uint32_t context) {
    return context && tgl_id_map_get(&session->lost_contexts, context) && !tgl_id_map_get(&session->contexts, context);
}

bool tglr_reset_intercept(struct tglr_session *session, const Tgl__Message *message) {
    Tgl__Reply reply = TGL__REPLY__INIT;
    uint32_t context = 0;
    switch (message->body_case) {
    case TGL__MESSAGE__BODY_BATCH:
        context = message->batch->context;
        reply.request = message->batch->request;
        reply.gl_error = GL_CONTEXT_LOST;
        break;
    case TGL__MESSAGE__BODY_CONTEXT_CREATE:
        context = message->context_create->share_context;
        reply.request = message->context_create->request;
        reply.egl_error = EGL_BAD_CONTEXT;
        break;
    case TGL__MESSAGE__BODY_CONTEXT_BIND: context = message->context_bind->context; break;
    case TGL__MESSAGE__BODY_CONTEXT_DESTROY: context = message->context_destroy->context; break;
    default: break;
    }
    if (!is_lost(session, context))
        return false;
    if (reply.request)
        TGLR_PUSH(&session->worker, REPLY, reply, &reply);
    return true;
}
