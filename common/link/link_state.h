/* What the parts of the link share: link_send.c is the side of any thread, link_loop.c and link_receive.c the loop
 * thread's, connect.c the client's way in and reconnect.c its way back. */
#pragma once

#include "common/link/compression.h"
#include "common/link/loop.h"
#include "common/link/outbox.h"
#include "common/link/ticket.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    TGL_LINK_WINDOW = 6 << 20, /* A sender waits while this much is not yet freed. */
    TGL_LINK_RESERVE = 2 << 20,
    TGL_LINK_LIMIT = TGL_LINK_WINDOW + TGL_MAX_MESSAGE + TGL_MAX_PAYLOAD + TGL_LINK_RESERVE,
    TGL_LINK_ACK_STEP = 1 << 20,
    TGL_LINK_EXPANDED_SHARE = 8, /* So many bytes of an expanded payload cost as much as one on the wire. */
    TGL_LINK_CLOSE_MS = 2000,
};

enum tgl_link_state { TGL_LINK_OPEN, TGL_LINK_CLOSING, TGL_LINK_CLOSED };

/* The time between two of a client's connections. Its times are on the loop thread's clock of awake.h. */
struct tgl_outage {
    uint64_t since_ns, next_try_ns;
    uint32_t pause_ms;
    bool is_reported;
    /* A round tries the address that last worked, while the count is -1, and then the name's others from the end. */
    struct tgl_endpoint others[TGL_MAX_ENDPOINTS];
    int other_count;
};

struct tgl_link_client {
    struct tgl_login login;
    struct tgl_ticket ticket;
    struct tgl_ticket_file ticket_file;
    uint64_t server_id;
    uint32_t stall_ms, reconnect_ms;
    struct tgl_outage outage; /* Loop thread, while there is no wire. */
};

struct tgl_link {
    struct tgl_link_events events;
    uint32_t grace_ms;
    struct tgl_link_client *client; /* NULL at the server's end. */
    pthread_t thread;
    bool abandoned;

    atomic_uint references; /* The owner and each packet. */
    _Atomic uint64_t received, freed, freed_reported;
    _Atomic uint64_t bytes_sent, bytes_received, round_trip_ns, resumes;
    atomic_bool connected;
    atomic_bool client_takes_compressed;
    _Atomic uint64_t fast_until_ns; /* Until then, the link counts as faster than the compressor. */

    /* Held from compressing a payload until it is in the outbox, so that blocks travel in the order in which they were
     * made. It is taken before `lock`, and never by the loop thread. */
    pthread_mutex_t compressor_lock;
    struct tgl_compressor compressor;

    pthread_mutex_t lock;
    pthread_cond_t changed;
    _Atomic enum tgl_link_state state; /* May also be read without the lock. */
    bool finished;                     /* on_closed has returned. */
    char reason[TGL_REASON_SIZE];      /* Empty for an end in good order. */
    uint64_t close_deadline_ns;
    struct tgl_wire *wire; /* NULL between connections. Only the loop thread changes it. */
    bool congested;        /* The loop thread writes, when the socket has room. */
    struct tgl_outbox outbox;
    uint64_t cost_sent, cost_returned;
    uint64_t peer_clock_ns, peer_clock_heard_ns, last_ack_ns;
    unsigned acks_answered;
    int next_socket; /* From tgl_link_resume(), or -1. */
    uint64_t next_offset;
    struct tgl_loop *loop; /* Only the loop thread changes it, and all but `wake` is that thread's alone. */
    uv_async_t wake;

    /* Loop thread only. */
    uv_timer_t timer;
    uv_poll_t *poll;
    int polled_events;
    struct tgl_frame_reader reader;
    struct tgl_expander expander;
    uint64_t burst_start, burst_start_ns; /* A place in our stream, and when it came by the peer's clock. */
    uint64_t next_trial_ns;
    bool deaf;         /* The peer broke the protocol, so what else it sends is dropped. */
    bool more_to_read; /* Reading stopped early, to let other work have its turn. */
    bool redial_is_due;
    uint64_t cost_received;
    uint64_t heard_ns;
    uint64_t least_round_trip_ns[2], round_trip_period_ns; /* This period's and the last's. */
    char trouble[TGL_REASON_SIZE];                         /* Why there is no connection. */
};

struct tgl_packet_state {
    struct tgl_packet packet;
    struct tgl_link *link;
    struct tgl_payload *payload;
    uint64_t cost;
};

/* What a message is charged against the window. The expanded size is 0 unless its payload is compressed. Counting a
 * share of that bounds the memory of the receiver's queues, and still lets more calls be on their way. */
static inline uint64_t tgl_link_cost(size_t frame_size, size_t expanded_size) {
    return frame_size + TGL_FRAME_OVERHEAD + expanded_size / TGL_LINK_EXPANDED_SHARE;
}

/* link_send.c */
struct tgl_link *tgl_link_new(struct tgl_wire *wire, uint32_t grace_ms, const struct tgl_link_events *events);
void tgl_link_unreference(struct tgl_link *link);
/* These need the lock. */
void tgl_link_write(struct tgl_link *link);
void tgl_link_send_ack(struct tgl_link *link);
void tgl_link_begin_close(struct tgl_link *link, const char *reason);

/* link_loop.c */
bool tgl_link_start(struct tgl_link *link, char error[TGL_REASON_SIZE]);
bool tgl_link_is_loop_thread(const struct tgl_link *link);
/* Needs the lock, except on the loop thread. Makes that thread look at the link again. */
void tgl_link_wake(struct tgl_link *link);
/* Loop thread. Takes over the wire; false if the peer cannot have received up to that offset. */
bool tgl_link_attach(struct tgl_link *link, struct tgl_wire *wire, uint64_t offset);
/* Loop thread. Ends the link now. The reason counts unless it was closing already. */
void tgl_link_finish(struct tgl_link *link, const char *reason, bool peer_knows);

/* link_receive.c, loop thread. Returns false when the connection has ended. */
bool tgl_link_receive(struct tgl_link *link);

/* reconnect.c, loop thread. The connection has just been lost; `was_silent` if that was found by waiting. */
void tgl_link_begin_outage(struct tgl_link *link, bool was_silent);
/* Tries to get the session back if a try is due, and returns how many ms to wait before the next call. */
uint64_t tgl_link_reconnect(struct tgl_link *link);
