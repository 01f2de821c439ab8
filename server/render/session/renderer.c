/* The link's loop thread queues packets, and the GL thread runs them in order. It never waits for a fence or a query:
 * it polls them between packets, so that no thread of the app can hold up another. */
#include "server/render/session/renderer.h"

#include "common/clock.h"
#include "server/render/frames/frame_sender.h"
#include "server/render/session/session.h"

#include <pthread.h>

enum { FIRST_POLL_NS = 50 * 1000, LONGEST_POLL_NS = 2 * 1000 * 1000 };

struct tglr_renderer {
    struct tglr_session session;
    pthread_mutex_t lock;
    pthread_cond_t arrived;
    struct tgl_packet *first, **last;
    struct tglr_frame_sender *frames; /* While the loop thread may use it. */
    bool closed;
    char close_reason[TGL_REASON_SIZE];
};

struct tglr_renderer *tglr_renderer_new(struct tglr_device *device, const struct tglr_limits *limits) {
    struct tglr_renderer *renderer = TGL_NEW(struct tglr_renderer);
    tglr_session_init(&renderer->session, device, limits);
    renderer->last = &renderer->first;
    pthread_mutex_init(&renderer->lock, NULL);
    pthread_cond_init(&renderer->arrived, NULL);
    return renderer;
}

const struct tglr_counters *tglr_renderer_counters(struct tglr_renderer *renderer) {
    return &renderer->session.worker.counters;
}

static void on_packet(void *user, struct tgl_packet *packet) {
    struct tglr_renderer *renderer = user;
    const bool is_for_frames = packet->message->body_case == TGL__MESSAGE__BODY_FRAMES;
    pthread_mutex_lock(&renderer->lock);
    if (packet->message->body_case == TGL__MESSAGE__BODY_SURFACE_PRESENT && renderer->frames) {
        const Tgl__SurfacePresent *request = packet->message->surface_present;
        tglr_frame_sender_expect(renderer->frames, request->surface, request->sequence);
    }
    /* Receipts for frames must not wait behind GL calls, so they go straight to the sender. */
    if (is_for_frames && renderer->frames) {
        tglr_frame_sender_deliver(renderer->frames, packet);
    } else {
        packet->next = NULL;
        *renderer->last = packet;
        renderer->last = &packet->next;
    }
    pthread_mutex_unlock(&renderer->lock);
    if (!is_for_frames)
        pthread_cond_signal(&renderer->arrived);
}

static void on_closed(void *user, const char *reason) {
    struct tglr_renderer *renderer = user;
    pthread_mutex_lock(&renderer->lock);
    renderer->closed = true;
    snprintf(renderer->close_reason, sizeof renderer->close_reason, "%s", reason ? reason : "");
    pthread_cond_signal(&renderer->arrived);
    pthread_mutex_unlock(&renderer->lock);
}

struct tgl_link_events tglr_renderer_events(struct tglr_renderer *renderer) {
    return (struct tgl_link_events){.on_packet = on_packet, .on_closed = on_closed, .user = renderer};
}

/* Waits for a packet, without end if the timeout is 0. NULL when the time is up, and when there will be no more. */
static struct tgl_packet *next_packet(struct tglr_renderer *renderer, uint64_t timeout_ns, bool *is_over) {
    pthread_mutex_lock(&renderer->lock);
    if (!renderer->first && !renderer->closed) {
        const struct timespec deadline = tgl_timespec(tgl_now_ns() + timeout_ns);
        if (timeout_ns)
            pthread_cond_clockwait(&renderer->arrived, &renderer->lock, CLOCK_MONOTONIC, &deadline);
        else
            pthread_cond_wait(&renderer->arrived, &renderer->lock);
    }
    /* After an orderly end, the queue may still hold something for the cache. */
    struct tgl_packet *packet = *renderer->close_reason ? NULL : renderer->first;
    if (packet && !(renderer->first = packet->next))
        renderer->last = &renderer->first;
    *is_over = !packet && renderer->closed;
    pthread_mutex_unlock(&renderer->lock);
    return packet;
}

static void set_frame_sender(struct tglr_renderer *renderer, struct tglr_frame_sender *frames) {
    pthread_mutex_lock(&renderer->lock);
    renderer->frames = frames;
    pthread_mutex_unlock(&renderer->lock);
}

/* While fences or queries are pending, it polls them when idle, at growing intervals, and at least every 2 ms when
 * busy. */
static void serve(struct tglr_renderer *renderer) {
    struct tglr_session *session = &renderer->session;
    uint64_t poll_after_ns = 0, polled_ns = 0;
    for (bool is_over = false; !is_over && !*session->worker.failure;) {
        tglr_worker_pause(&session->worker);
        struct tgl_packet *packet = next_packet(renderer, poll_after_ns, &is_over);
        tglr_worker_resume(&session->worker);
        const uint64_t start_ns = session->worker.counters.busy_since_ns;
        if (packet && packet->message->body_case == TGL__MESSAGE__BODY_FRAMES) {
            tglr_frame_sender_deliver(session->surfaces.frames, packet);
        } else if (packet) {
            tglr_session_handle(session, packet);
            tgl_packet_free(packet);
        }
        if (packet)
            poll_after_ns = session->has_pending ? FIRST_POLL_NS : 0;
        if (session->has_pending && (!packet || start_ns - polled_ns > LONGEST_POLL_NS)) {
            session->has_pending = tglr_session_poll(session);
            poll_after_ns =
                session->has_pending ? TGL_MIN(poll_after_ns + poll_after_ns / 2 + FIRST_POLL_NS, LONGEST_POLL_NS) : 0;
            polled_ns = start_ns;
        }
    }
}

const char *tglr_renderer_run(struct tglr_renderer *renderer, struct tgl_link *link) {
    struct tglr_session *session = &renderer->session;
    session->worker.link = link;
    tglr_worker_resume(&session->worker);
    session->surfaces.frames = tglr_frame_sender_new(link);
    set_frame_sender(renderer, session->surfaces.frames);
    Tgl__Device description = session->worker.device->description;
    if (session->worker.limits.surface_size)
        description.max_surface_size = TGL_MIN(description.max_surface_size, session->worker.limits.surface_size);
    description.slot_budget = tglr_slot_budget(&session->worker.limits);
    TGLR_PUSH(&session->worker, DEVICE, device, &description);
    tglr_cache_open(&session->cache, &session->worker);
    serve(renderer);
    if (*session->worker.failure)
        tgl_link_close(link, session->worker.failure);
    tglr_session_release(session);
    tglr_worker_pause(&session->worker);
    set_frame_sender(renderer, NULL);
    tglr_frame_sender_free(session->surfaces.frames);
    if (*session->worker.failure)
        return session->worker.failure;
    return *renderer->close_reason ? renderer->close_reason : NULL;
}

void tglr_renderer_free(struct tglr_renderer *renderer) {
    for (struct tgl_packet *packet; (packet = renderer->first); tgl_packet_free(packet))
        renderer->first = packet->next;
    pthread_mutex_destroy(&renderer->lock);
    pthread_cond_destroy(&renderer->arrived);
    free(renderer);
}
