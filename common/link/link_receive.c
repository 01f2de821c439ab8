/* Turns what comes in into packets, acknowledgements and the end of the session. Loop thread only. */
#include "common/clock.h"
#include "common/link/link_state.h"

#include <string.h>

enum {
    SPILL_SIZE = 64 << 10,
    SPILL_BEHIND_BULK = 4 << 10, /* What follows bulk data is likely more of it, which should not be copied. */
    READS_PER_TURN = 16,
    ROUND_TRIP_PERIOD_S = 15,
    LONGEST_ROUND_TRIP_S = 10,
    /* So many are answered at once. From one sample alone, a busy machine next door would pass for a distant one. */
    OPENING_ACKS = 12,
    /* A burst is well over the window, so that bytes which waited in a buffer cannot make a slow link look fast. */
    BURST_SIZE = 16 << 20,
    FAST_BURST_MS = 160,      /* Some 800 Mbit/s. */
    PROMISING_BURST_MS = 640, /* Some 200 Mbit/s. */
    TRIAL_MS = 500,
    FAST_FOR_S = 30,
};

/* Queues only ever lengthen a sample, so the round trip is the least of this period and the last. Older ones are
 * forgotten, since the route may change. */
static void note_round_trip(struct tgl_link *link, uint64_t sample_ns, uint64_t now) {
    uint64_t *least = link->least_round_trip_ns;
    sample_ns = TGL_MIN(sample_ns, LONGEST_ROUND_TRIP_S * TGL_NS_PER_S);
    if (!least[0] || now - link->round_trip_period_ns > ROUND_TRIP_PERIOD_S * TGL_NS_PER_S) {
        least[1] = least[0] ? least[0] : link->round_trip_ns ? link->round_trip_ns : sample_ns;
        least[0] = sample_ns;
        link->round_trip_period_ns = now;
    }
    least[0] = TGL_MIN(least[0], sample_ns);
    link->round_trip_ns = TGL_MIN(least[0], least[1]);
}

/* A distant link may still be faster than the compressor. It proves that by carrying a burst in time, and compression
 * then rests. The compressor itself may be what holds the rate down, so a link that comes near gets a short trial. */
static void note_progress(struct tgl_link *link, const Tgl__Ack *ack, uint64_t now) {
    const uint64_t taken_ms = (ack->clock_ns - link->burst_start_ns) / TGL_NS_PER_MS;
    if (taken_ms <= PROMISING_BURST_MS && ack->received < link->burst_start + BURST_SIZE)
        return;
    if (taken_ms <= FAST_BURST_MS) {
        link->fast_until_ns = now + FAST_FOR_S * TGL_NS_PER_S;
    } else if (taken_ms <= PROMISING_BURST_MS && now >= link->next_trial_ns && now >= link->fast_until_ns) {
        link->fast_until_ns = now + TRIAL_MS * TGL_NS_PER_MS;
        link->next_trial_ns = now + FAST_FOR_S * TGL_NS_PER_S;
    }
    link->burst_start = ack->received;
    link->burst_start_ns = ack->clock_ns;
}

static bool take_ack(struct tgl_link *link, const Tgl__Ack *ack, char error[TGL_REASON_SIZE]) {
    const uint64_t now = link->heard_ns;
    /* The echo is our own clock, as the peer last heard it, plus the time that the peer held it. */
    if (ack->echo_ns && ack->echo_ns < now)
        note_round_trip(link, now - ack->echo_ns, now);
    else if (!link->round_trip_ns && ack->round_trip_ns)
        note_round_trip(link, ack->round_trip_ns, now);
    note_progress(link, ack, now);
    link->client_takes_compressed = ack->takes_compressed;

    pthread_mutex_lock(&link->lock);
    const bool possible = ack->freed >= link->cost_returned && ack->freed <= link->cost_sent &&
                          tgl_outbox_acknowledge(&link->outbox, ack->received);
    if (possible) {
        link->cost_returned = ack->freed;
        link->peer_clock_ns = ack->clock_ns;
        link->peer_clock_heard_ns = now;
        if (link->acks_answered < OPENING_ACKS) {
            link->acks_answered++;
            tgl_link_send_ack(link);
        }
    }
    pthread_mutex_unlock(&link->lock);
    pthread_cond_broadcast(&link->changed);
    return possible || tgl_fail(error, "the other side acknowledged what was never sent");
}

static void take_goodbye(struct tgl_link *link, const Tgl__Goodbye *goodbye) {
    char reason[TGL_REASON_SIZE];
    tgl_text_copy_printable(reason, sizeof reason, goodbye->reason);
    pthread_mutex_lock(&link->lock);
    tgl_link_begin_close(link, NULL); /* The answer that the peer waits for. */
    if (!*link->reason)
        memcpy(link->reason, reason, sizeof reason);
    pthread_mutex_unlock(&link->lock);
    tgl_link_finish(link, NULL, true);
}

static bool take_own(struct tgl_link *link, char error[TGL_REASON_SIZE]) {
    Tgl__LinkMessage *message = tgl_frame_reader_link_message(&link->reader);
    bool taken = true;
    if (message && message->body_case == TGL__LINK_MESSAGE__BODY_ACK)
        taken = take_ack(link, message->ack, error);
    else if (message && message->body_case == TGL__LINK_MESSAGE__BODY_GOODBYE)
        take_goodbye(link, message->goodbye);
    else
        taken = tgl_fail(error, "a link message is malformed or out of place");
    tgl__link_message__free_unpacked(message, NULL);
    return taken;
}

static bool take_packet(struct tgl_link *link, char error[TGL_REASON_SIZE]) {
    struct tgl_frame_reader *reader = &link->reader;
    const bool is_compressed = reader->header.kind == TGL_FRAME_COMPRESSED;
    const uint64_t cost = tgl_link_cost(reader->filled, is_compressed ? tgl_block_expanded_size(reader->payload) : 0);
    link->cost_received += cost;
    if (link->cost_received - link->freed > TGL_LINK_LIMIT)
        return tgl_fail(error, "the other side sent more than the window allows");
    if (is_compressed) {
        struct tgl_payload *block = reader->payload;
        reader->payload = tgl_expander_read(&link->expander, block, error);
        tgl_payload_free(block);
        if (!reader->payload)
            return false;
    }
    Tgl__Message *message = tgl__message__unpack(NULL, reader->header.message_size, reader->message);
    if (!message)
        return tgl_fail(error, "a message is malformed or cut short");
    if (message->body_case == TGL__MESSAGE__BODY__NOT_SET) {
        tgl__message__free_unpacked(message, NULL);
        return tgl_fail(error, "a message is of an unknown type");
    }
    /* A packet's payload is never NULL. */
    static _Alignas(16) const uint8_t nothing[16];
    struct tgl_packet_state *state = tgl_checked(malloc(sizeof *state));
    *state = (struct tgl_packet_state){
        .packet = {message, reader->payload ? reader->payload->bytes : nothing,
                   reader->payload ? reader->payload->size : 0, NULL},
        .link = link,
        .payload = reader->payload,
        .cost = cost,
    };
    reader->payload = NULL;
    link->references++;
    link->bytes_received += reader->filled;
    link->events.on_packet(link->events.user, &state->packet);
    return true;
}

/* Counts bytes that are in the reader's space. */
static void advance(struct tgl_link *link, size_t size) {
    char error[TGL_REASON_SIZE];
    uint8_t *space;
    bool good = tgl_frame_reader_advance(&link->reader, size, error);
    if (good && !tgl_frame_reader_space(&link->reader, &space)) {
        good = (link->reader.header.kind == TGL_FRAME_LINK ? take_own : take_packet)(link, error);
        tgl_frame_reader_next(&link->reader);
    }
    if (!good) {
        link->deaf = true;
        tgl_link_close(link, error);
    }
}

static bool is_listening(const struct tgl_link *link) {
    return link->wire && !link->deaf;
}

/* Each read fills the reader's space first, so bulk data lands in its payload without a copy. What follows it goes to
 * the spill buffer, so that many small messages cost one system call. */
bool tgl_link_receive(struct tgl_link *link) {
    uint8_t spill[SPILL_SIZE], *space = NULL;
    link->more_to_read = false;
    for (int turn = 0; link->wire; turn++) {
        if (turn == READS_PER_TURN) {
            link->more_to_read = true;
            tgl_link_wake(link);
            break;
        }
        const size_t room = link->deaf ? 0 : tgl_frame_reader_space(&link->reader, &space);
        const struct iovec pieces[] = {{space, room}, {spill, room > SPILL_SIZE ? SPILL_BEHIND_BULK : SPILL_SIZE}};
        const ssize_t result = tgl_wire_read(link->wire, pieces, TGL_COUNT(pieces));
        if (result <= 0)
            return result == TGL_WIRE_AGAIN;
        const size_t size = (size_t)result, direct = TGL_MIN(size, room);
        link->received += size;
        link->heard_ns = tgl_now_ns();
        if (direct)
            advance(link, direct);
        for (size_t done = 0, piece; done < size - direct && is_listening(link); done += piece) {
            const size_t wanted = tgl_frame_reader_space(&link->reader, &space);
            piece = TGL_MIN(wanted, size - direct - done);
            memcpy(space, spill + done, piece);
            advance(link, piece);
        }
        if (size < room + pieces[1].iov_len)
            break;
    }
    return true;
}
