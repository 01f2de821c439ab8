/* The link's loop thread queues packets, and the GL thread runs them in order. It never waits for a fence or a query:
 * it polls them between packets, so that no thread of the app can hold up another. */
#include "server/render/renderer.h"

#include "common/clock.h"
#include "server/render/frames/frame_sender.h"
#include "server/render/session.h"

#include <pthread.h>

enum { FIRST_POLL_NS = 50 * 1000, LONGEST_POLL_NS = 2 * 1000 * 1000 };

struct tgl_renderer {
    struct tgl_session session;
    pthread_mutex_t lock;
    pthread_cond_t arrived;
    struct tgl_packet *first, **last;
    struct tgl_frame_sender *frames; /* While the loop thread may use it. */
    bool closed;
    char close_reason[TGL_REASON_SIZE];
};

struct tgl_renderer *tgl_renderer_new(struct tgl_device *device, const struct tgl_render_limits *limits) {
    struct tgl_renderer *renderer = TGL_NEW(struct tgl_renderer);
    renderer->session.device = device;
    renderer->session.limits = *limits;
    renderer->session.call.session = &renderer->session;
    renderer->last = &renderer->first;
    pthread_mutex_init(&renderer->lock, NULL);
    pthread_cond_init(&renderer->arrived, NULL);
    return renderer;
}

const struct tgl_render_counters *tgl_renderer_counters(struct tgl_renderer *renderer) {
    return &renderer->session.counters;
}

static void on_packet(void *user, struct tgl_packet *packet) {
    struct tgl_renderer *renderer = user;
    const bool is_for_frames = packet->message->body_case == TGL__MESSAGE__BODY_FRAMES;
    pthread_mutex_lock(&renderer->lock);
    if (is_for_frames && renderer->frames) {
        tgl_frame_sender_deliver(renderer->frames, packet);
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
    struct tgl_renderer *renderer = user;
    pthread_mutex_lock(&renderer->lock);
    renderer->closed = true;
    snprintf(renderer->close_reason, sizeof renderer->close_reason, "%s", reason ? reason : "");
    pthread_cond_signal(&renderer->arrived);
    pthread_mutex_unlock(&renderer->lock);
}

struct tgl_link_events tgl_renderer_events(struct tgl_renderer *renderer) {
    return (struct tgl_link_events){on_packet, on_closed, renderer};
}

/* NULL when the time is up, which 0 never is, and when there will be no more. */
static struct tgl_packet *next_packet(struct tgl_renderer *renderer, uint64_t timeout_ns, bool *is_over) {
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

static void set_frame_sender(struct tgl_renderer *renderer, struct tgl_frame_sender *frames) {
    pthread_mutex_lock(&renderer->lock);
    renderer->frames = frames;
    pthread_mutex_unlock(&renderer->lock);
}

static void serve(struct tgl_renderer *renderer) {
    struct tgl_session *session = &renderer->session;
    uint64_t poll_after_ns = 0, polled_ns = 0;
    for (bool is_over = false; !is_over && !*session->failure;) {
        tgl_session_pause_work(session);
        struct tgl_packet *packet = next_packet(renderer, poll_after_ns, &is_over);
        tgl_session_resume_work(session);
        const uint64_t start_ns = session->counters.busy_since_ns;
        if (packet && packet->message->body_case == TGL__MESSAGE__BODY_FRAMES) {
            tgl_frame_sender_deliver(session->frames, packet);
        } else if (packet) {
            tgl_session_handle(session, packet);
            tgl_packet_free(packet);
        }
        if (packet)
            poll_after_ns = session->has_pending ? FIRST_POLL_NS : 0;
        if (session->has_pending && (!packet || start_ns - polled_ns > LONGEST_POLL_NS)) {
            session->has_pending = tgl_session_poll(session);
            poll_after_ns =
                session->has_pending ? TGL_MIN(poll_after_ns + poll_after_ns / 2 + FIRST_POLL_NS, LONGEST_POLL_NS) : 0;
            polled_ns = start_ns;
        }
    }
}

const char *tgl_renderer_run(struct tgl_renderer *renderer, struct tgl_link *link) {
    struct tgl_session *session = &renderer->session;
    session->link = link;
    tgl_session_resume_work(session);
    session->frames = tgl_frame_sender_new(link);
    set_frame_sender(renderer, session->frames);
    Tgl__Device description = session->device->description;
    if (session->limits.surface_size)
        description.max_surface_size = TGL_MIN(description.max_surface_size, session->limits.surface_size);
    description.slot_budget = tgl_slot_budget(session->limits.memory_bytes);
    TGL_PUSH(session, DEVICE, device, &description);
    tgl_cache_open(session);
    serve(renderer);
    if (*session->failure)
        tgl_link_close(link, session->failure);
    tgl_session_release(session);
    tgl_session_pause_work(session);
    set_frame_sender(renderer, NULL);
    tgl_frame_sender_free(session->frames);
    if (*session->failure)
        return session->failure;
    return *renderer->close_reason ? renderer->close_reason : NULL;
}

void tgl_renderer_free(struct tgl_renderer *renderer) {
    for (struct tgl_packet *packet; (packet = renderer->first); tgl_packet_free(packet))
        renderer->first = packet->next;
    pthread_mutex_destroy(&renderer->lock);
    pthread_cond_destroy(&renderer->arrived);
    free(renderer);
}
