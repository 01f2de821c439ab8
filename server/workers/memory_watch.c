#include "server/workers/memory_watch.h"

#include "common/clock.h"
#include "server/workers/session.h"

#include <string.h>

/* A worker may hold a second copy of what the quota counts, for an upload or as the snapshot of a mapping; and the
 * driver needs memory of its own. */
enum { QUOTA_FACTOR = 2, SESSION_ALLOWANCE = 512 << 20 };

/* What a worker reports as slots and cache entries is not held against the tenant. A worker is not trusted, so this is
 * the most that is believed: what its limits allow beyond one copy of the quota. */
enum { MOST_STAGING = 896 << 20 };

static uint64_t resident_bytes(int pid) {
    static const char *const keys[] = {"RssAnon:", "RssShmem:", "VmSwap:"};
    char line[256];
    snprintf(line, sizeof line, "/proc/%d/status", pid);
    FILE *status = fopen(line, "re");
    if (!status)
        return 0;
    uint64_t kib = 0;
    while (fgets(line, sizeof line, status)) {
        for (size_t i = 0; i < TGL_COUNT(keys); i++)
            kib += strncmp(line, keys[i], strlen(keys[i])) == 0 ? strtoull(line + strlen(keys[i]), NULL, 10) : 0;
    }
    fclose(status);
    return kib << 10;
}

static void watch_tenant(struct tgl_server *server, const struct tgl_tenant *tenant, uint64_t quota) {
    uint64_t excess = 0, most = 0;
    struct tgl_session *session, *largest = NULL;
    TAILQ_FOREACH (session, &server->sessions, entry) {
        if (session->worker->tenant != tenant)
            continue;
        const uint64_t bytes = resident_bytes(session->worker->process.pid) + session->gpu_bytes;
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
