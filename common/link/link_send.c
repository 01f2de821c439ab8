/* The link as any thread sees it. A sender writes to the socket itself, and leaves to the loop thread only what does
 * not fit, so a message costs one system call and no change of thread. */
#include "common/clock.h"
#include "common/link/link_state.h"

#include <string.h>
#include <unistd.h>

enum { MAX_PIECES = 64, LEAST_COMPRESSED = 64 };

struct tgl_link *tgl_link_new(struct tgl_wire *wire, uint32_t grace_ms, const struct tgl_link_events *events) {
    struct tgl_link *link = TGL_NEW(struct tgl_link);
    link->events = *events;
    link->grace_ms = grace_ms;
    link->wire = wire;
    link->connected = true;
    link->references = 1;
    link->next_socket = -1;
    pthread_mutex_init(&link->lock, NULL);
    pthread_mutex_init(&link->compressor_lock, NULL);
    pthread_cond_init(&link->changed, NULL);
    return link;
}

void tgl_link_unreference(struct tgl_link *link) {
    if (atomic_fetch_sub(&link->references, 1) != 1)
        return;
    tgl_wire_free(link->wire);
    tgl_outbox_clear(&link->outbox);
    tgl_compressor_clear(&link->compressor);
    tgl_expander_clear(&link->expander);
    pthread_mutex_destroy(&link->compressor_lock);
    pthread_mutex_destroy(&link->lock);
    pthread_cond_destroy(&link->changed);
    free(link->client);
    free(link);
}

struct tgl_link *tgl_link_adopt(int socket, uint32_t grace_ms, const struct tgl_link_events *events) {
    struct tgl_link *link = tgl_link_new(tgl_wire_new(socket), grace_ms, events);
    char error[TGL_REASON_SIZE];
    if (tgl_link_start(link, error))
        return link;
    tgl_link_unreference(link);
    return NULL;
}

void tgl_link_write(struct tgl_link *link) {
    if (!link->wire || link->congested)
        return;
    ssize_t result = TGL_WIRE_DONE;
    while (result > 0 && link->outbox.unwritten) {
        struct iovec pieces[MAX_PIECES];
        result = tgl_wire_write(link->wire, pieces, tgl_outbox_gather(&link->outbox, pieces, MAX_PIECES));
        if (result > 0)
            tgl_outbox_advance(&link->outbox, (size_t)result);
    }
    if (result > 0)
        result = tgl_wire_flush(link->wire);
    if (!link->grace_ms) /* Nothing will be sent twice. */
        tgl_outbox_acknowledge(&link->outbox, link->outbox.written);
    /* A failure is left for the reading side to find, after whatever the peer said last. */
    if (result == TGL_WIRE_AGAIN) {
        link->congested = true;
        tgl_link_wake(link);
    }
}

static void send_own(struct tgl_link *link, const Tgl__LinkMessage *message) {
    const size_t size = tgl__link_message__get_packed_size(message);
    tgl_outbox_append(&link->outbox, tgl_outbox_item_new(TGL_FRAME_LINK, &message->base, size, NULL));
    tgl_link_write(link);
}

void tgl_link_send_ack(struct tgl_link *link) {
    if (link->state != TGL_LINK_OPEN)
        return;
    /* Acknowledgements are kept too until they are acknowledged, and no window bounds them. */
    if (link->outbox.cost > (uint64_t)TGL_LINK_LIMIT + TGL_LINK_RESERVE) {
        tgl_link_begin_close(link, "the other side does not acknowledge what it receives");
        return;
    }
    Tgl__Ack ack = TGL__ACK__INIT;
    ack.freed = link->freed;
    link->freed_reported = ack.freed;
    ack.received = link->received;
    ack.clock_ns = link->last_ack_ns = tgl_now_ns();
    ack.echo_ns = link->peer_clock_ns ? link->peer_clock_ns + (ack.clock_ns - link->peer_clock_heard_ns) : 0;
    ack.round_trip_ns = link->round_trip_ns;
    ack.takes_compressed = link->client != NULL;
    send_own(link, TGL_LINK_MESSAGE(ACK, ack, &ack));
}

void tgl_link_begin_close(struct tgl_link *link, const char *reason) {
    if (link->state != TGL_LINK_OPEN)
        return;
    link->state = TGL_LINK_CLOSING;
    link->close_deadline_ns = tgl_now_ns() + TGL_LINK_CLOSE_MS * TGL_NS_PER_MS;
    snprintf(link->reason, sizeof link->reason, "%s", reason ? reason : "");
    Tgl__Goodbye goodbye = TGL__GOODBYE__INIT;
    goodbye.reason = link->reason;
    send_own(link, TGL_LINK_MESSAGE(GOODBYE, goodbye, &goodbye));
    pthread_cond_broadcast(&link->changed);
    tgl_link_wake(link);
}

/* A message counts until the peer has freed it and we have dropped our copy. An ordinary one may overshoot the window
 * by its own size; an urgent one may use all that the peer accepts. */
static bool has_room(const struct tgl_link *link, uint64_t cost, bool urgent) {
    const uint64_t outstanding = TGL_MAX(link->cost_sent - link->cost_returned, link->outbox.cost);
    return urgent ? outstanding + cost <= TGL_LINK_LIMIT : outstanding < TGL_LINK_WINDOW;
}

static bool send_frame(struct tgl_link *link, enum tgl_frame_kind kind, const Tgl__Message *message,
                       size_t message_size, struct tgl_payload *payload) {
    const bool on_loop = tgl_link_is_loop_thread(link);
    /* The peer may be waiting for word of a frame before it frees anything. */
    const bool urgent = on_loop || (message->body_case == TGL__MESSAGE__BODY_FRAMES && !payload);
    const size_t size = TGL_FRAME_HEADER_SIZE + message_size + (payload ? payload->size : 0);
    const uint64_t cost = tgl_link_cost(size, kind == TGL_FRAME_COMPRESSED ? tgl_block_expanded_size(payload) : 0);
    struct tgl_outbox_item *item = tgl_outbox_item_new(kind, &message->base, message_size, payload);

    pthread_mutex_lock(&link->lock);
    while (link->state == TGL_LINK_OPEN && !has_room(link, cost, urgent)) {
        /* The loop thread cannot wait, since it is the one that would hear of room. */
        if (on_loop)
            tgl_link_begin_close(link, "the other side has stopped reading");
        else
            pthread_cond_wait(&link->changed, &link->lock);
    }
    const bool open = link->state == TGL_LINK_OPEN;
    if (open) {
        link->cost_sent += cost;
        link->bytes_sent += size;
        tgl_outbox_append(&link->outbox, item);
        tgl_link_write(link);
    }
    pthread_mutex_unlock(&link->lock);
    if (!open)
        tgl_outbox_item_free(item);
    return open;
}

static bool should_compress(const struct tgl_link *link, const Tgl__Message *message,
                            const struct tgl_payload *payload) {
    /* Pictures have codecs of their own. */
    if (!payload || payload->size < LEAST_COMPRESSED || message->body_case == TGL__MESSAGE__BODY_FRAMES ||
        tgl_link_is_loop_thread(link))
        return false;
    return (link->client || link->client_takes_compressed) && link->round_trip_ns >= TGL_NEARBY_NS &&
           tgl_now_ns() >= link->fast_until_ns;
}

bool tgl_link_send(struct tgl_link *link, const Tgl__Message *message, struct tgl_payload *payload) {
    const size_t message_size = tgl__message__get_packed_size(message);
    if (message_size > TGL_MAX_MESSAGE) {
        tgl_payload_free(payload);
        tgl_link_close(link, "a message to send is over the limit of 4 MiB");
        return false;
    }
    if (!should_compress(link, message, payload))
        return send_frame(link, TGL_FRAME_SESSION, message, message_size, payload);
    pthread_mutex_lock(&link->compressor_lock);
    const bool sent =
        send_frame(link, TGL_FRAME_COMPRESSED, message, message_size, tgl_compressor_write(&link->compressor, payload));
    pthread_mutex_unlock(&link->compressor_lock);
    return sent;
}

void tgl_packet_free(struct tgl_packet *packet) {
    if (!packet)
        return;
    struct tgl_packet_state *state = (struct tgl_packet_state *)packet;
    struct tgl_link *link = state->link;
    const uint64_t freed = atomic_fetch_add(&link->freed, state->cost) + state->cost;
    tgl__message__free_unpacked(packet->message, NULL);
    tgl_payload_free(state->payload);
    free(state);
    if (!link->abandoned && freed >= link->freed_reported + TGL_LINK_ACK_STEP) {
        pthread_mutex_lock(&link->lock);
        tgl_link_send_ack(link);
        pthread_mutex_unlock(&link->lock);
    }
    tgl_link_unreference(link);
}

void tgl_link_close(struct tgl_link *link, const char *reason) {
    pthread_mutex_lock(&link->lock);
    tgl_link_begin_close(link, reason);
    const struct timespec deadline = tgl_timespec(tgl_now_ns() + (TGL_LINK_CLOSE_MS + 500) * TGL_NS_PER_MS);
    /* The loop thread would be waiting for itself. */
    for (int late = tgl_link_is_loop_thread(link); !late && !link->finished;)
        late = pthread_cond_clockwait(&link->changed, &link->lock, CLOCK_MONOTONIC, &deadline);
    pthread_mutex_unlock(&link->lock);
}

void tgl_link_free(struct tgl_link *link) {
    if (!link)
        return;
    tgl_link_close(link, NULL);
    pthread_join(link->thread, NULL);
    tgl_link_unreference(link);
}

void tgl_link_resume(struct tgl_link *link, int socket, uint64_t received) {
    pthread_mutex_lock(&link->lock);
    /* Of two sockets that wait for the loop thread, the newer wins. */
    int unwanted = socket;
    if (link->state != TGL_LINK_CLOSED) {
        unwanted = link->next_socket;
        link->next_socket = socket;
        link->next_offset = received;
        tgl_link_wake(link);
    }
    pthread_mutex_unlock(&link->lock);
    if (unwanted >= 0)
        close(unwanted);
}

void tgl_link_abandon(struct tgl_link *link) {
    /* Any lock may have been held at the fork, and the loop's epoll set is still the parent's. */
    link->abandoned = true;
    if (link->state == TGL_LINK_CLOSED)
        return;
    if (link->wire && tgl_wire_socket(link->wire) >= 0)
        close(tgl_wire_socket(link->wire));
    tgl_loop_forget(link->loop);
}

struct tgl_link_measures tgl_link_measure(struct tgl_link *link) {
    return (struct tgl_link_measures){link->bytes_sent, link->bytes_received, link->round_trip_ns, link->resumes,
                                      link->connected};
}
