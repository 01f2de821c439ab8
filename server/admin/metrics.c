/* Prometheus' text format. Labels hold only tenants' names, which the config has checked, and words from here. */
#include "common/clock.h"
#include "server/admin/admin.h"
#include "server/gate/gate.h"
#include "server/workers/session.h"

#include <string.h>

struct row {
    const struct tgl_tenant *tenant;
    uint64_t sessions, disconnected, unwatched, memory, memory_quota, session_quota, opened, crashes, watchdog_kills;
    uint64_t totals[TGLR_TOTALS];
};

#define AT(member) offsetof(struct row, member)
#define TOTAL(name) AT(totals[TGLR_TOTAL_##name])

static const struct series {
    const char *name, *type, *help; /* With no type, it goes on with the family above. */
    size_t offset;
    bool in_ns;
} tenant_series[] = {
    {"sessions", "gauge", "Sessions that are open.", AT(sessions), false},
    {"sessions_disconnected", "gauge", "Open sessions that wait for their client.", AT(disconnected), false},
    {"sessions_unwatched", "gauge", "Open sessions whose memory quota has no backstop.", AT(unwatched), false},
    {"sessions_quota", "gauge", "The quota of sessions; 0 is unlimited.", AT(session_quota), false},
    {"sessions_opened_total", "counter", "Sessions that were opened.", AT(opened), false},
    {"resumes_total", "counter", "Connections on which a session went on.", TOTAL(RESUMES), false},
    {"frames_total", "counter", "Frames rendered.", TOTAL(FRAMES), false},
    {"frame_seconds_sum", "summary", "The time spent on the calls and the drawing of frames.", TOTAL(FRAME_NS), true},
    {"frame_seconds_count", NULL, NULL, TOTAL(FRAMES), false},
    {"sent_bytes_total", "counter", "Bytes sent to clients.", TOTAL(BYTES_SENT), false},
    {"received_bytes_total", "counter", "Bytes received from clients.", TOTAL(BYTES_RECEIVED), false},
    {"links_total", "counter", "Programs linked, or tried.", TOTAL(LINKS), false},
    {"link_failures_total", "counter", "Programs that failed to link.", TOTAL(LINK_FAILURES), false},
    {"memory_bytes", "gauge", "Memory in buffers, textures and surfaces.", AT(memory), false},
    {"memory_quota_bytes", "gauge", "The quota of memory; 0 is unlimited.", AT(memory_quota), false},
    {"allocations_refused_total", "counter", "Allocations that a quota refused.", TOTAL(QUOTA_REFUSALS), false},
    {"worker_cpu_seconds_total", "counter", "Processor time of the workers.", TOTAL(CPU_NS), true},
    {"worker_crashes_total", "counter", "Workers that ended unasked.", AT(crashes), false},
    {"resets_total", "counter", "Resets of a device that a session noticed.", TOTAL(RESETS), false},
    {"watchdog_kills_total", "counter", "Sessions ended for being stuck in the driver.", AT(watchdog_kills), false},
};

static const char *const refusal_names[TGL_REFUSALS] = {
    [TGL_REFUSED_PROTOCOL] = "protocol", [TGL_REFUSED_TOKEN] = "token",       [TGL_REFUSED_LOCKED_OUT] = "locked_out",
    [TGL_REFUSED_RESUME] = "resume",     [TGL_REFUSED_QUOTA] = "quota",       [TGL_REFUSED_FULL] = "full",
    [TGL_REFUSED_DRAINING] = "draining", [TGL_REFUSED_INTERNAL] = "internal",
};

static void write_family(FILE *out, const char *name, const char *type, const char *help) {
    const int size = (int)(strlen(name) - (strcmp(type, "summary") == 0 ? strlen("_sum") : 0));
    fprintf(out, "# HELP telegl_%.*s %s\n# TYPE telegl_%.*s %s\n", size, name, help, size, name, type);
}

static void write_gauge(FILE *out, const char *name, const char *help, uint64_t value) {
    write_family(out, name, "gauge", help);
    fprintf(out, "telegl_%s %llu\n", name, (unsigned long long)value);
}

static struct row gather(struct tgl_server *server, const struct tgl_tenant *tenant) {
    const struct tgl_tenant_config *config = tgl_config_tenant(server->config, tenant->name);
    struct row row = {.tenant = tenant,
                      .sessions = tenant->sessions,
                      .memory_quota = config ? config->quotas.memory : 0,
                      .session_quota = config ? config->quotas.sessions : 0,
                      .opened = tenant->sessions_opened,
                      .crashes = tenant->worker_crashes,
                      .watchdog_kills = tenant->watchdog_kills};
    memcpy(row.totals, tenant->totals, sizeof row.totals);
    const struct tgl_session *session;
    TAILQ_FOREACH (session, &server->sessions, entry) {
        if (session->worker->tenant == tenant) {
            row.memory += session->memory_bytes;
            row.disconnected += !session->connected;
            row.unwatched += session->is_unwatched;
        }
    }
    return row;
}

static void write_tenants(const struct row *rows, size_t count, FILE *out) {
    for (const struct series *series = tenant_series; series < tenant_series + TGL_COUNT(tenant_series); series++) {
        if (series->type)
            write_family(out, series->name, series->type, series->help);
        for (size_t i = 0; i < count; i++) {
            const uint64_t value = *(const uint64_t *)((const char *)&rows[i] + series->offset);
            fprintf(out, "telegl_%s{tenant=\"%s\"} %.16g\n", series->name, rows[i].tenant->name,
                    (double)value / (series->in_ns ? (double)TGL_NS_PER_S : 1));
        }
    }
    write_family(out, "refusals_total", "counter", "Connections refused. Strangers count as " TGL_ANONYMOUS ".");
    for (size_t i = 0; i < count; i++) {
        for (int kind = 0; kind < TGL_REFUSALS; kind++)
            fprintf(out, "telegl_refusals_total{tenant=\"%s\",reason=\"%s\"} %llu\n", rows[i].tenant->name,
                    refusal_names[kind], (unsigned long long)rows[i].tenant->refusals[kind]);
    }
}

static void write_devices(struct tgl_server *server, FILE *out) {
    unsigned counts[TGL_MAX_DEVICES] = {0};
    const struct tgl_session *session;
    TAILQ_FOREACH (session, &server->sessions, entry)
        counts[session->worker->device]++;
    write_family(out, "device_sessions", "gauge", "Open sessions on each device.");
    for (int i = 0; i < server->devices.count; i++)
        fprintf(out, "telegl_device_sessions{device=\"%d\"} %u\n", i, counts[i]);
    write_family(out, "device_failing", "gauge", "1 if the last worker could not open the device.");
    for (int i = 0; i < server->devices.count; i++)
        fprintf(out, "telegl_device_failing{device=\"%d\"} %d\n", i, server->devices.entries[i].failing);
}

void tgl_metrics_write(struct tgl_server *server, FILE *out) {
    write_family(out, "build_info", "gauge", "The version of telegld.");
    fputs("telegl_build_info{version=\"" TGL_VERSION "\"} 1\n", out);
    write_gauge(out, "max_sessions", "The most sessions that the server takes.", server->config->max_sessions);
    write_gauge(out, "draining", "1 while the server is draining.", server->draining);
    write_gauge(out, "pending_connections", "Connections in their handshake.", server->gate->visitor_count);
    write_gauge(out, "sandbox_incomplete", "1 if the last worker lacked a layer.", *server->missing_layers != '\0');
    write_gauge(out, "software_fallback", "1 if it renders in software without being asked to.",
                tgl_devices_fall_back(&server->devices, server->config));
    write_devices(server, out);

    tgl_server_tenant(server, TGL_ANONYMOUS);
    size_t count = 0;
    struct row *rows = NULL;
    const struct tgl_tenant *tenant;
    LIST_FOREACH (tenant, &server->tenants, entry) {
        rows = tgl_checked(reallocarray(rows, count + 1, sizeof *rows));
        rows[count++] = gather(server, tenant);
    }
    write_tenants(rows, count, out);
    free(rows);
}
