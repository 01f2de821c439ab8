/* The state of a running telegld. All of it belongs to the loop thread. */
#pragma once

#include "server/config/config.h"
#include "server/log.h"
#include "server/render/host/control.h"
#include "server/workers/devices.h"

#include <openssl/types.h>
#include <sys/queue.h>
#include <uv.h>

/* An upgrade hands their counts over by position, so new ones go at the end. */
enum tgl_refusal {
    TGL_REFUSED_PROTOCOL,
    TGL_REFUSED_TOKEN,
    TGL_REFUSED_LOCKED_OUT,
    TGL_REFUSED_RESUME,
    TGL_REFUSED_QUOTA,
    TGL_REFUSED_FULL,
    TGL_REFUSED_DRAINING,
    TGL_REFUSED_INTERNAL,
    TGL_REFUSALS,
};

/* What outlasts a tenant's sessions, and reloads of its config. */
struct tgl_tenant {
    LIST_ENTRY(tgl_tenant) entry;
    char name[TGL_NAME_SIZE];
    struct tglr_ledger *ledger; /* From its first worker on. */
    int ledger_fd;
    uint64_t sessions, busy_sessions;
    uint64_t sessions_opened, worker_crashes, watchdog_kills, refusals[TGL_REFUSALS], totals[TGLR_TOTALS];
};

enum { TGL_ADDRESSES_SIZE = 3 * TGL_VALUE_SIZE + PATH_MAX + 4 };

struct tgl_server {
    uv_loop_t loop;
    struct tgl_config_source source;
    struct tgl_config *config; /* A reload replaces it, so keep no pointer into it. */
    SSL_CTX *tls;              /* NULL without a certificate. */
    struct tgl_devices devices;
    char addresses[TGL_ADDRESSES_SIZE]; /* What the config said when the listeners were opened. */

    LIST_HEAD(, tgl_tenant) tenants;
    TAILQ_HEAD(, tgl_session) sessions;
    TAILQ_HEAD(, tgl_worker) workers; /* Every process that has not ended, oldest first. */
    uint64_t session_count, last_session_id;
    struct tgl_gate *gate;
    struct tgl_ended_sessions *ended;
    char missing_layers[TGL_REASON_SIZE]; /* As last logged. */
    char watch_fault[TGL_REASON_SIZE];    /* Why memory went unwatched, as last logged. */

    /* What the admin socket may ask of server.c, which stands above it. If a reload fails, the old config stays. */
    bool (*reload)(struct tgl_server *server, char error[TGL_REASON_SIZE]);
    void (*drain)(struct tgl_server *server, bool draining);
    bool (*upgrade)(struct tgl_server *server, int caller, char error[TGL_REASON_SIZE]);

    bool draining;
    uint64_t stop_ns; /* When the sessions that are left must end; 0 unless the server is stopping. */
};

/* Made at first use. */
struct tgl_tenant *tgl_server_tenant(struct tgl_server *server, const char *name);

bool tgl_server_takes_sessions(const struct tgl_server *server);
