/* Where clients come in: the listeners, and the connections that have not yet said who they are. */
#pragma once

#include "server/gate/greeting.h"
#include "server/gate/lockout.h"
#include "server/listener.h"
#include "server/server_state.h"

struct tgl_gate {
    struct tgl_listener *listeners[TGL_MAX_LISTENERS];
    size_t listener_count;
    uint64_t server_id;                 /* As in a Welcome. Never 0. */
    TAILQ_HEAD(, tgl_visitor) visitors; /* Oldest first. */
    uint64_t visitor_count;
    struct tgl_lockout lockout;
    struct tgl_log_budget log_budget;
};

bool tgl_gate_open(struct tgl_server *server, char error[TGL_REASON_SIZE]);
void tgl_gate_announce(const struct tgl_server *server);
void tgl_gate_tick(struct tgl_server *server);

/* admission.c. Answers a Hello, and may take the wire. */
void tgl_gate_admit(struct tgl_server *server, struct tgl_greeting *greeting, const struct tgl_listener *listener);
/* Whether it asks for a session beyond its tenant's quota. */
bool tgl_gate_is_over_quota(struct tgl_server *server, const Tgl__Hello *hello, const struct tgl_listener *listener);
/* Tells the client, the log and the metrics. The tenant may be NULL. */
void tgl_gate_refuse(struct tgl_server *server, struct tgl_greeting *greeting, const char *tenant,
                     enum tgl_refusal kind, const char *format, ...) TGL_PRINTF(5);
