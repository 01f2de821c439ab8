/* An ordered, reliable stream of messages between a client and its worker, run by a libuv loop on its own thread.
 *
 * Each end keeps what it sent until the other acknowledges it, so the stream goes on over a new connection with nothing
 * lost or repeated. A window bounds what the receiver has not yet freed. On a slow link, payloads are compressed on the
 * way, which neither sender nor receiver sees. link_state.h says which file does what. */
#pragma once

#include "proto/telegl.pb-c.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TGL_MAX_PAYLOAD = 1 << 20,                   /* Bulk data is cut to this. */
    TGL_MAX_BLOCK = TGL_MAX_PAYLOAD + (8 << 10), /* A payload that grew when it was compressed. */
    TGL_MAX_MESSAGE = 4 << 20,                   /* The protobuf part. */
    TGL_REASON_SIZE = 512,
    TGL_NEARBY_NS = 3000000, /* A link with a shorter round trip is taken for a fast one. */
};

/* The reason of a client's link whose socket the app has closed or replaced, if the server keeps no session for a
 * client to come back to. It is no failure unless the app still needs the link. */
#define TGL_LINK_TAKEN "the app closed the descriptor of the connection to the server"

struct tgl_link;

/* Bytes that travel behind a message. They are not copied on the way to the socket, unless they are few or fill less
 * than an eighth of the capacity. */
struct tgl_payload {
    size_t size, capacity;
    uint8_t *bytes;      /* Aligned to 16. */
    unsigned pixel_size; /* The sender may set it if the bytes are mostly pixels, which then compress better. */
};

/* Any thread. The capacity is at most TGL_MAX_PAYLOAD, but for the link's own blocks. Recently freed payloads are used
 * again. Never NULL. */
struct tgl_payload *tgl_payload_new(size_t capacity);
void tgl_payload_free(struct tgl_payload *payload);

struct tgl_packet {
    Tgl__Message *message;
    const uint8_t *payload; /* Aligned to 16. */
    size_t payload_size;
    struct tgl_packet *next; /* For the receiver's queues. */
};

/* Any thread. The peer may send only so much that is not yet freed, which bounds every queue of packets. */
void tgl_packet_free(struct tgl_packet *packet);

struct tgl_link_events {
    /* Loop thread; must not block. Takes over the packet. The link's own messages do not come here. */
    void (*on_packet)(void *user, struct tgl_packet *packet);
    /* Loop thread, once, and last. The reason is NULL when either side ended the session in good order. */
    void (*on_closed)(void *user, const char *reason);
    void *user;
    /* Loop thread, and only at a client's end. The connection has been gone for long enough to tell the user, with this
     * cause; or with NULL, it is back. Senders go on meanwhile, until the window is full. */
    void (*on_outage)(void *user, const char *cause);
};

/* Opens a session and blocks until the server has taken it, 4 s at most. A NULL server means the one that the
 * environment names. On failure, returns NULL and one line that holds the address and the cause.
 *
 * When a connection breaks later, the link tries for reconnect_ms to get the session back, and for 0.5 s at least. */
struct tgl_link *tgl_link_connect(const char *server, uint32_t reconnect_ms, const struct tgl_link_events *events,
                                  char error[TGL_REASON_SIZE]);

/* Any thread. Takes over the payload, which may be NULL. Off the loop thread it blocks while the peer is too far
 * behind; a FrameMessage without a payload draws on a reserve, so it gets past a full window. Returns false once the
 * link is closed. */
bool tgl_link_send(struct tgl_link *link, const Tgl__Message *message, struct tgl_payload *payload);

/* Any thread. Sends what is queued and then the reason, NULL for none. Off the loop thread it waits briefly for that.
 */
void tgl_link_close(struct tgl_link *link, const char *reason);

/* Off the loop thread, when no other thread uses the link. Closes it and waits for on_closed. Packets may outlive it.
 */
void tgl_link_free(struct tgl_link *link);

/* The server's end of a session whose handshake is over; two of them on a socket pair also talk to each other. Takes
 * over the socket. Without a word from the peer for grace_ms the link closes; with 0 it lasts as long as the socket. */
struct tgl_link *tgl_link_adopt(int socket, uint32_t grace_ms, const struct tgl_link_events *events);

/* Any thread. Goes on over this socket, which it takes over, with a client that has received so many bytes. */
void tgl_link_resume(struct tgl_link *link, int socket, uint64_t received);

/* In the child of a fork: lets go of the descriptors without a word to the peer. The link must not be used again. */
void tgl_link_abandon(struct tgl_link *link);

struct tgl_link_measures {
    uint64_t bytes_sent, bytes_received; /* Whole messages as they travel; not the link's own. */
    uint64_t round_trip_ns;              /* The least seen lately; known from the handshake on. */
    uint64_t resumes;
    bool connected; /* False between connections, and while the client is silent. */
};

/* Any thread. */
struct tgl_link_measures tgl_link_measure(struct tgl_link *link);
