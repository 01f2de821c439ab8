/* What telegld knows of each session. The session itself is in its worker. */
#pragma once

#include "common/link/framing.h"
#include "server/workers/worker.h"

struct tgl_session {
    TAILQ_ENTRY(tgl_session) entry;
    uint64_t id, nonce;
    uint8_t secret[TGL_SECRET_SIZE];
    uint8_t token_hash[TGL_HASH_SIZE];
    struct tgl_worker *worker;
    char peer[TGL_ADDRESS_SIZE], program[TGL_NAME_SIZE];
    bool tls;
    uint64_t opened_ns;
    int niceness;

    /* From the worker's reports. */
    uint64_t reported_ns; /* 0 before the first. */
    uint64_t totals[TGLR_TOTALS];
    uint64_t memory_bytes, gpu_bytes, staging_bytes, busy_ms, round_trip_ns;
    uint64_t active_ns; /* When it last rendered or used the CPU. */
    bool connected;
    char gpu_bytes_fault[TGL_REASON_SIZE / 4];

    bool is_unwatched; /* The backstop of the memory quota misses a figure that it needs. */
};

/* A client whose worker is gone comes back to resume, and learns from this what happened. */
struct tgl_ended_session {
    uint64_t id;
    uint8_t secret[TGL_SECRET_SIZE];
    char reason[TGL_REASON_SIZE];
};

/* The caller describes the client, and attaches its socket to the worker. */
struct tgl_session *tgl_session_open(struct tgl_server *server, const struct tgl_tenant_config *tenant,
                                     char error[TGL_REASON_SIZE]);
/* Takes over a session that has its id and its worker, and counts it. Sessions are added in the order of their ids. */
void tgl_session_add(struct tgl_session *session);
/* Frees the session and ends its worker. The reason is NULL for an end in good order. */
void tgl_session_end(struct tgl_session *session, const char *reason);
void tgl_session_update(struct tgl_session *session, const Tgl__WorkerReport *report);

struct tgl_session *tgl_session_find(struct tgl_server *server, uint64_t id);
/* Why a recent session ended, for a client that has its secret; else NULL. */
const char *tgl_session_end_reason(const struct tgl_server *server, uint64_t id, const uint8_t secret[TGL_SECRET_SIZE]);
/* The ends that are remembered, oldest first; NULL past the last. */
const struct tgl_ended_session *tgl_sessions_ended(const struct tgl_server *server, size_t index);
void tgl_sessions_remember_end(struct tgl_server *server, uint64_t id, const uint8_t secret[TGL_SECRET_SIZE],
                               const char *reason);

bool tgl_session_is_busy(const struct tgl_session *session);
/* Its weight in the choice of a device. */
unsigned tgl_session_load(const struct tgl_session *session);
struct tgl_log_entry tgl_session_log_entry(const struct tgl_session *session, enum tgl_log_level level,
                                           const char *event);

/* The watchdog. */
void tgl_sessions_watch(struct tgl_server *server);
void tgl_sessions_end_revoked(struct tgl_server *server);
void tgl_sessions_end_all(struct tgl_server *server, const char *reason);
