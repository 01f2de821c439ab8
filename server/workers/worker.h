/* Worker processes, from their start to their exit. One without a session is a spare: it has been started ahead for a
 * tenant, so that the driver is loaded by the time a client comes. */
#pragma once

#include "server/server_state.h"

struct tgl_session;

/* How a worker reaches its session, which owns it. */
struct tgl_worker_events {
    void (*on_report)(struct tgl_session *session, const Tgl__WorkerReport *report);
    void (*on_end)(struct tgl_session *session, const char *reason);
    unsigned (*load)(const struct tgl_session *session); /* Its weight in the choice of a device. */
};

struct tgl_worker {
    TAILQ_ENTRY(tgl_worker) entry;
    struct tgl_server *server;
    struct tgl_tenant *tenant;
    struct tgl_session *session; /* NULL before it and after it. */
    const struct tgl_worker_events *events;
    uint64_t session_id;
    int device;
    bool has_answered; /* It has said whether its device opened. */
    bool is_probe;     /* It only finds out whether a failing device works again, and never gets a session. */
    uint32_t ledger_row;
    pid_t pid; /* A child that has not been reaped, so the number cannot be another's. */
    uint32_t control_version;
    int channel;
    uint64_t kill_ns; /* When it must have exited; 0 unless it is ending. */

    uv_poll_t poll;
    uv_pipe_t output;
    int open_handles;
    char line[TGL_REASON_SIZE / 2];
    size_t line_size;
    struct tgl_log_budget log_budget;
};

/* A spare of the tenant's on its least loaded device, or a new worker. */
struct tgl_worker *tgl_worker_take(struct tgl_server *server, const struct tgl_tenant_config *tenant,
                                   char error[TGL_REASON_SIZE]);
/* Takes over a worker that an earlier program started, and the descriptor of its output. All that comes before `poll`
 * is filled in. */
void tgl_worker_inherit(struct tgl_worker *worker, int output);
/* The socket stays the caller's. */
bool tgl_worker_attach(struct tgl_worker *worker, int socket, uint32_t grace_ms, uint64_t received);
/* The worker gives its client the reason, and is killed if it does not exit soon. */
void tgl_worker_end(struct tgl_worker *worker, const char *reason);

/* Also starts a probe on each failing device that has none. */
void tgl_workers_start_spare(struct tgl_server *server, const struct tgl_tenant_config *tenant);
void tgl_workers_end_spares(struct tgl_server *server);
/* After SIGCHLD. */
void tgl_workers_reap(struct tgl_server *server);
void tgl_workers_tick(struct tgl_server *server);
