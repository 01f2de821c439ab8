#include "server/workers/memory_watch.h"

#include "common/clock.h"
#include "server/workers/session.h"

#include <errno.h>
#include <string.h>

/* A worker may hold a second copy of what the quota counts, for an upload or as the snapshot of a mapping; and the
 * driver needs memory of its own. */
enum { QUOTA_FACTOR = 2, SESSION_ALLOWANCE = 512 << 20 };

/* What a worker reports as slots and cache entries is not held against the tenant. A worker is not trusted, so this is
 * the most that is believed: what its limits allow beyond one copy of the quota. */
enum { MOST_STAGING = 896 << 20 };

/* Fills in the fault only if it cannot tell. */
static uint64_t resident_bytes(int pid, char fault[TGL_REASON_SIZE]) {
    static const char *const keys[] = {"RssAnon:", "RssShmem:", "VmSwap:"};
    char line[256];
    snprintf(line, sizeof line, "/proc/%d/status", pid);
    FILE *status = fopen(line, "re");
    if (!status)
        return tgl_fail(fault, "telegld cannot read its workers' status in /proc: %s", strerror(errno));
    uint64_t kib = 0;
    while (fgets(line, sizeof line, status)) {
        for (size_t i = 0; i < TGL_COUNT(keys); i++)
            kib += strncmp(line, keys[i], strlen(keys[i])) == 0 ? strtoull(line + strlen(keys[i]), NULL, 10) : 0;
    }
    fclose(status);
    return kib << 10;
}

/* A figure that is missing counts as 0, so the watch would pass any session. That must not happen in silence. */
static uint64_t measure(struct tgl_server *server, struct tgl_session *session) {
    static struct tgl_log_budget budget;
    char fault[TGL_REASON_SIZE];
    snprintf(fault, sizeof fault, "%s", session->gpu_bytes_fault);
    const uint64_t bytes = resident_bytes(session->worker->pid, fault) + session->gpu_bytes;
    if (*fault && !session->is_unwatched && strcmp(fault, server->watch_fault) != 0 && tgl_log_budget_allows(&budget)) {
        tgl_log(tgl_session_log_entry(session, TGL_LOG_WARNING, "memory_unwatched"),
                "the memory quota has no backstop: %s", fault);
        strcpy(server->watch_fault, fault);
    }
    session->is_unwatched = *fault != '\0';
    return bytes;
}

static void watch_tenant(struct tgl_server *server, const struct tgl_tenant *tenant, uint64_t quota) {
    uint64_t excess = 0, most = 0;
    struct tgl_session *session, *largest = NULL;
    TAILQ_FOREACH (session, &server->sessions, entry) {
        if (session->worker->tenant != tenant)
            continue;
        const uint64_t bytes = measure(server, session);
        excess += bytes - TGL_MIN(bytes, SESSION_ALLOWANCE + TGL_MIN(session->staging_bytes, MOST_STAGING));
        if (bytes > most) {
            most = bytes;
            largest = session;
        }
    }
    if (excess <= QUOTA_FACTOR * quota)
        return;
    char reason[TGL_REASON_SIZE];
    tgl_fail(reason, "the session held %llu MiB, and the tenant %s is far over its memory quota of %llu MiB",
             (unsigned long long)(most >> 20), tenant->name, (unsigned long long)(quota >> 20));
    tgl_session_end(largest, reason);
}

void tgl_memory_watch(struct tgl_server *server) {
    static uint64_t last_ns;
    if (tgl_now_ns() - last_ns < TGL_NS_PER_S)
        return;
    last_ns = tgl_now_ns();
    const struct tgl_tenant *tenant;
    LIST_FOREACH (tenant, &server->tenants, entry) {
        const struct tgl_tenant_config *config =
            tenant->sessions ? tgl_config_tenant(server->config, tenant->name) : NULL;
        if (config && config->quotas.memory)
            watch_tenant(server, tenant, config->quotas.memory);
    }
}
