/* The process's one connection, which GLX and EGL share. It opens at first use, and anew in the child of a fork. */
#pragma once

#include "client/say.h"
#include "common/link/link.h"
#include "common/message.h"
#include "common/stats.h"
#include "common/util.h"

/* What the floors above the stream are told. */
struct tgl_session_listener {
    void (*on_connected)(void);
    void (*on_packet)(struct tgl_packet *packet); /* Loop thread. Takes over the packet. */
    void (*on_lost)(void);                        /* Any thread. Must end every wait. */
    void (*on_fork)(void);                        /* In the child. */
    void (*on_exit)(void);                        /* The last chance to send and to receive. */
    void (*on_outage)(bool is_down);              /* Loop thread. The server is out of reach, or is back. */
};

/* Once, when the library is loaded. */
void tgl_session_listen(const struct tgl_session_listener *listener);

/* What the server offers. If it cannot be reached, says why, once, and returns NULL. */
const Tgl__Device *tgl_session_device(void);

/* True once the session has failed. Every wait then ends, and nothing more is sent. */
bool tgl_session_lost(void);

/* The app needs the server. If it has closed the connection itself, that now counts as a failure. */
void tgl_session_report_if_taken(void);

/* The app has learnt of the loss, and means to deal with it. */
void tgl_session_notice_loss(void);

/* An app that draws on and never asks would show a frozen window for ever. This ends it some seconds after the loss. */
void tgl_session_exit_if_abandoned(void);

/* Goes up in the child of a fork. An object of an older generation has nothing behind it on the server. */
unsigned tgl_session_generation(void);

/* Any thread. Takes over the payload, which may be NULL. */
bool tgl_session_send(const Tgl__Message *message, struct tgl_payload *payload);
#define TGL_SEND(KIND, field, body, payload) tgl_session_send(TGL_MESSAGE(KIND, field, body), payload)

/* Any thread. Ends the session, as when the server sent something wrong. */
void tgl_session_fail(const char *format, ...) TGL_PRINTF(1);

/* An id for a context, surface, fence or image. Never 0, never the same twice. */
uint32_t tgl_session_new_id(void);

uint64_t tgl_session_round_trip_ns(void);
/* A reply has come to a request that was sent at that time, so the round trip is no longer than that. */
void tgl_session_note_wait(uint64_t start_ns);

/* Never NULL. */
struct tgl_stats *tgl_session_stats(void);
