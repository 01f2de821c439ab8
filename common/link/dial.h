/* The client's side of the handshake. It blocks the calling thread, up to a deadline on awake.h's clock. */
#pragma once

#include "common/link/login.h"
#include "common/link/wire.h"

enum { TGL_CONNECT_TIMEOUT_MS = 4000 };

/* What it takes to come back to a session. */
struct tgl_ticket {
    uint64_t session;
    uint8_t secret[TGL_SECRET_SIZE];
    char server_name[TGL_NAME_SIZE];
    struct tgl_endpoint endpoint; /* Of several behind one host name, the one that answered. */
};

enum tgl_dial_result {
    TGL_DIAL_WELCOME,
    TGL_DIAL_NOBODY,      /* The host is there, and nothing listens. */
    TGL_DIAL_UNREACHABLE, /* Trying again may help. */
    TGL_DIAL_UNTRUSTED,
    TGL_DIAL_REFUSED,
};

struct tgl_dial {
    const struct tgl_login *login;
    Tgl__Hello__Purpose purpose;
    struct tgl_ticket ticket; /* Given to resume or end a session, and filled in when one opens. */
    uint64_t received;        /* Given as the client's count, and replaced by the server's. */
    uint64_t nonce;
    uint32_t reconnect_ms; /* Told to the server when a session opens. */
    uint64_t server_id;    /* Of the server that welcomed or refused; 0 if something else answered. */

    /* After a welcome. */
    struct tgl_wire *wire; /* The caller's to free. */
    uint32_t grace_ms, stall_ms;
    uint64_t round_trip_ns;
    char tenant[TGL_NAME_SIZE];
};

/* Except for a resume, it tries again a few times if the connection breaks. The error holds the cause alone. */
enum tgl_dial_result tgl_dial(struct tgl_dial *dial, uint32_t timeout_ms, char error[TGL_REASON_SIZE]);

/* Takes in the server's answer, which is a complete frame. */
enum tgl_dial_result tgl_dial_read_answer(struct tgl_dial *dial, const struct tgl_frame_reader *reader,
                                          char error[TGL_REASON_SIZE]);
