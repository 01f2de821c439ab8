#include "server/workers/session.h"

#include "common/clock.h"

#include <openssl/crypto.h>
#include <openssl/rand.h>
#include <string.h>

enum {
    REMEMBERED_ENDS = 256,
    BUSY_FOR_MS = 1000,
    BUSY_CPU_PERCENT = 4,
    BUSY_LOAD = 8,
    START_PATIENCE_MS = 60000, /* Many workers may be loading the driver at once. */
};

struct tgl_ended_sessions {
    struct tgl_ended_session entries[REMEMBERED_ENDS];
    size_t next;
};

struct tgl_log_entry tgl_session_log_entry(const struct tgl_session *session, enum tgl_log_level level,
                                           const char *event) {
    return (struct tgl_log_entry){level, event, session->worker->tenant->name, session->id};
}

struct tgl_session *tgl_session_open(struct tgl_server *server, const struct tgl_tenant_config *tenant,
                                     char error[TGL_REASON_SIZE]) {
    struct tgl_session *session = TGL_NEW(struct tgl_session);
    tgl_fail(error, "the server has no random numbers");
    if (RAND_bytes(session->secret, sizeof session->secret) != 1 ||
        !(session->worker = tgl_worker_take(server, tenant, error))) {
        free(session);
        return NULL;
    }
    session->id = ++server->last_session_id;
    session->opened_ns = session->active_ns = tgl_now_ns();
    session->connected = true;
    memcpy(session->token_hash, tenant->token_hash, TGL_HASH_SIZE);
    session->worker->tenant->sessions_opened++;
    tgl_session_add(session);
    return session;
}

void tgl_session_add(struct tgl_session *session) {
    static const struct tgl_worker_events events = {tgl_session_update, tgl_session_end, tgl_session_load};
    struct tgl_worker *worker = session->worker;
    worker->session = session;
    worker->events = &events;
    worker->session_id = session->id;
    worker->tenant->sessions++;
    worker->server->session_count++;
    TAILQ_INSERT_TAIL(&worker->server->sessions, session, entry);
}

void tgl_sessions_remember_end(struct tgl_server *server, uint64_t id, const uint8_t secret[TGL_SECRET_SIZE],
                               const char *reason) {
    if (!server->ended)
        server->ended = TGL_NEW(struct tgl_ended_sessions);
    struct tgl_ended_session *ended = &server->ended->entries[server->ended->next++ % REMEMBERED_ENDS];
    ended->id = id;
    memcpy(ended->secret, secret, TGL_SECRET_SIZE);
    tgl_text_copy_printable(ended->reason, sizeof ended->reason, reason);
}

const struct tgl_ended_session *tgl_sessions_ended(const struct tgl_server *server, size_t index) {
    const size_t next = server->ended ? server->ended->next : 0, count = TGL_MIN(next, REMEMBERED_ENDS);
    return index < count ? &server->ended->entries[(next - count + index) % REMEMBERED_ENDS] : NULL;
}

const char *tgl_session_end_reason(const struct tgl_server *server, uint64_t id,
                                   const uint8_t secret[TGL_SECRET_SIZE]) {
    const struct tgl_ended_session *ended;
    for (size_t i = 0; (ended = tgl_sessions_ended(server, i)); i++) {
        if (ended->id == id && !CRYPTO_memcmp(ended->secret, secret, TGL_SECRET_SIZE))
            return ended->reason;
    }
    return NULL;
}

void tgl_session_end(struct tgl_session *session, const char *reason) {
    struct tgl_worker *worker = session->worker;
    struct tgl_server *server = worker->server;
    tgl_log(tgl_session_log_entry(session, TGL_LOG_INFO, reason ? "session_failed" : "session_ended"),
            "session ended after %.1f s and %llu frames%s%s",
            (double)(tgl_now_ns() - session->opened_ns) / (double)TGL_NS_PER_S,
            (unsigned long long)session->totals[TGLR_TOTAL_FRAMES], reason ? ": " : "", reason ? reason : "");
    if (reason)
        tgl_sessions_remember_end(server, session->id, session->secret, reason);
    tgl_worker_end(worker, reason ? reason : "");
    worker->session = NULL;
    worker->tenant->sessions--;
    server->session_count--;
    TAILQ_REMOVE(&server->sessions, session, entry);
    free(session);
}

void tgl_session_update(struct tgl_session *session, const Tgl__WorkerReport *report) {
    const uint64_t now = tgl_now_ns();
    uint64_t gains[TGLR_TOTALS] = {0};
    for (size_t i = 0; i < TGL_MIN(report->n_totals, TGLR_TOTALS); i++) {
        gains[i] = report->totals[i] > session->totals[i] ? report->totals[i] - session->totals[i] : 0;
        session->totals[i] += gains[i];
        session->worker->tenant->totals[i] += gains[i];
    }
    if (gains[TGLR_TOTAL_FRAMES] || report->busy_ms ||
        gains[TGLR_TOTAL_CPU_NS] > TGLR_REPORT_MS * TGL_NS_PER_MS * BUSY_CPU_PERCENT / 100)
        session->active_ns = now;
    session->reported_ns = now;
    session->memory_bytes = report->memory_bytes;
    session->gpu_bytes = report->gpu_bytes;
    tgl_text_copy_printable(session->gpu_bytes_fault, sizeof session->gpu_bytes_fault, report->gpu_bytes_fault);
    session->staging_bytes = report->staging_bytes;
    session->busy_ms = report->busy_ms;
    session->round_trip_ns = report->round_trip_ns;
    session->connected = report->connected;
}

struct tgl_session *tgl_session_find(struct tgl_server *server, uint64_t id) {
    struct tgl_session *session;
    TAILQ_FOREACH (session, &server->sessions, entry) {
        if (session->id == id)
            break;
    }
    return session;
}

bool tgl_session_is_busy(const struct tgl_session *session) {
    return !session->reported_ns || tgl_now_ns() - session->active_ns < BUSY_FOR_MS * TGL_NS_PER_MS;
}

unsigned tgl_session_load(const struct tgl_session *session) {
    return tgl_session_is_busy(session) ? BUSY_LOAD : 1;
}

static const struct tgl_tenant_config *tenant_config(const struct tgl_session *session) {
    return tgl_config_tenant(session->worker->server->config, session->worker->tenant->name);
}

void tgl_sessions_watch(struct tgl_server *server) {
    static uint64_t last_ns;
    const uint64_t now = tgl_now_ns();
    /* After telegld itself stood still, the reports are waiting to be read. */
    const bool stood_still = now - last_ns > 4 * TGLR_REPORT_MS * TGL_NS_PER_MS;
    last_ns = now;
    for (struct tgl_session *session = TAILQ_FIRST(&server->sessions), *next; session && !stood_still; session = next) {
        next = TAILQ_NEXT(session, entry);
        const uint64_t limit_ms = tenant_config(session)->quotas.watchdog_ms;
        const uint64_t silent_ms = (now - TGL_MAX(session->reported_ns, session->opened_ns)) / TGL_NS_PER_MS;
        if (!limit_ms ||
            TGL_MAX(session->busy_ms, silent_ms) <= TGL_MAX(limit_ms, session->reported_ns ? 0 : START_PATIENCE_MS))
            continue;
        char reason[TGL_REASON_SIZE];
        tgl_fail(reason, "the watchdog ended the session: it was stuck in the driver for more than %g s",
                 (double)limit_ms / 1000);
        session->worker->tenant->watchdog_kills++;
        tgl_session_end(session, reason);
    }
}

void tgl_sessions_end_revoked(struct tgl_server *server) {
    for (struct tgl_session *session = TAILQ_FIRST(&server->sessions), *next; session; session = next) {
        next = TAILQ_NEXT(session, entry);
        const struct tgl_tenant_config *tenant = tenant_config(session);
        if (!tenant || memcmp(tenant->token_hash, session->token_hash, TGL_HASH_SIZE) != 0)
            tgl_session_end(session, "the session's token was revoked");
    }
}

void tgl_sessions_end_all(struct tgl_server *server, const char *reason) {
    for (struct tgl_session *session = TAILQ_FIRST(&server->sessions), *next; session; session = next) {
        next = TAILQ_NEXT(session, entry);
        tgl_session_end(session, reason);
    }
}
