#include "server/upgrade/takeover.h"

#include "common/clock.h"
#include "server/gate/gate.h"
#include "server/render/host/ledger.h"
#include "server/upgrade/snapshot.h"
#include "server/workers/session.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static_assert(TGL_LISTENS_FOR_CLIENTS == (int)TGL__HANDOVER__LISTENER__ROLE__CLIENTS &&
                  TGL_LISTENS_FOR_ADMIN == (int)TGL__HANDOVER__LISTENER__ROLE__ADMIN &&
                  TGL_LISTENS_FOR_METRICS == (int)TGL__HANDOVER__LISTENER__ROLE__METRICS &&
                  TGL_LISTENS_FOR_AGENT == (int)TGL__HANDOVER__LISTENER__ROLE__AGENT,
              "roles are handed over by number");

Tgl__Handover *tgl_takeover_read(int file, char error[TGL_REASON_SIZE]) {
    Tgl__Handover *handover = (Tgl__Handover *)tgl_handover_read(file, &tgl__handover__descriptor, error);
    close(file);
    if (!handover || !tgl_handover_check(handover, error)) {
        tgl__handover__free_unpacked(handover, NULL);
        return NULL;
    }
    tgl_snapshot_pass_descriptors(handover, false); /* No worker may inherit another's channel. */
    return handover;
}

/* The findings are the struct itself, since the program that wrote them is this one. */
bool tgl_takeover_find_devices(struct tgl_server *server, const Tgl__Handover *handover, char error[TGL_REASON_SIZE]) {
    if (handover->findings.len != sizeof server->devices)
        return tgl_devices_find(&server->devices, error);
    memcpy(&server->devices, handover->findings.data, sizeof server->devices);
    return true;
}

void tgl_takeover_end_trial(const struct tgl_server *server, const char *failure) {
    Tgl__HandoverVerdict verdict = TGL__HANDOVER_VERDICT__INIT;
    verdict.failure = (char *)(failure ? failure : "");
    verdict.findings = (ProtobufCBinaryData){sizeof server->devices, (uint8_t *)&server->devices};
    _exit(!tgl_handover_write(STDOUT_FILENO, &verdict.base) || failure);
}

static bool has_option(int socket, int option, int wanted) {
    int value;
    return getsockopt(socket, SOL_SOCKET, option, &value, &(socklen_t){sizeof value}) == 0 && value == wanted;
}

bool tgl_takeover_listeners(struct tgl_server *server, const Tgl__Handover *handover, char error[TGL_REASON_SIZE]) {
    for (size_t i = 0; i < handover->n_listeners; i++) {
        const Tgl__Handover__Listener *record = handover->listeners[i];
        if (!has_option(record->socket, SO_ACCEPTCONN, 1))
            return tgl_fail(error, "the handed-over descriptor %d is no listening socket", record->socket);
        tgl_listener_inherit(&server->loop, (enum tgl_listener_role)record->role, record->socket);
    }
    snprintf(server->addresses, sizeof server->addresses, "%s", handover->addresses);
    return true;
}

/* The writer may have known fewer kinds of count, or more. */
static void take_counts(uint64_t *counts, size_t capacity, const uint64_t *given, size_t count) {
    for (size_t i = 0; i < TGL_MIN(capacity, count); i++)
        counts[i] = given[i];
}

static bool take_tenant(struct tgl_server *server, const Tgl__Handover__Tenant *record, char error[TGL_REASON_SIZE]) {
    struct tgl_tenant *tenant = tgl_server_tenant(server, record->name);
    tenant->sessions_opened = record->sessions_opened;
    tenant->worker_crashes = record->worker_crashes;
    tenant->watchdog_kills = record->watchdog_kills;
    take_counts(tenant->refusals, TGL_COUNT(tenant->refusals), record->refusals, record->n_refusals);
    take_counts(tenant->totals, TGL_COUNT(tenant->totals), record->totals, record->n_totals);
    if (record->ledger < 0)
        return true;
    struct stat status;
    tenant->ledger_fd = record->ledger;
    return (fstat(record->ledger, &status) == 0 && status.st_size == sizeof(struct tglr_ledger) &&
            (tenant->ledger = tglr_ledger_map(record->ledger))) ||
           tgl_fail(error, "the handed-over ledger of the tenant %s cannot be mapped", record->name);
}

/* -1 if this program's list does not have it. */
static int find_device(const struct tgl_devices *devices, const Tgl__Handover__Worker *record) {
    for (int i = 0; i < devices->count; i++) {
        const struct tgl_found_device *device = &devices->entries[i];
        if (device->usable && device->software == record->device_is_software &&
            strcmp(tgl_device_name(device), record->device_name) == 0)
            return i;
    }
    return -1;
}

static struct tgl_worker *take_worker(struct tgl_server *server, const Tgl__Handover__Worker *record,
                                      char error[TGL_REASON_SIZE]) {
    if (!has_option(record->channel, SO_TYPE, SOCK_SEQPACKET) || record->output <= STDERR_FILENO) {
        tgl_fail(error, "the channel of worker %u was not handed over", record->pid);
        return NULL;
    }
    const int device = find_device(&server->devices, record);
    struct tgl_worker *worker = TGL_NEW(struct tgl_worker);
    worker->server = server;
    worker->tenant = tgl_server_tenant(server, record->tenant);
    worker->pid = (pid_t)record->pid;
    worker->control_version = record->control_version;
    worker->channel = record->channel;
    worker->ledger_row = record->ledger_row;
    worker->kill_ns = record->kill_ns;
    /* The number serves only to count loads. What a worker says of an unlisted device must not mark another. */
    worker->device = TGL_MAX(device, 0);
    worker->has_answered = record->has_answered || device < 0;
    tgl_worker_inherit(worker, record->output);
    return worker;
}

static bool take_session(struct tgl_server *server, const Tgl__Handover__Session *record, char error[TGL_REASON_SIZE]) {
    struct tgl_worker *worker = take_worker(server, record->worker, error);
    if (!worker)
        return false;
    struct tgl_session *session = TGL_NEW(struct tgl_session);
    session->id = record->id;
    session->worker = worker;
    memcpy(session->secret, record->secret.data, sizeof session->secret);
    memcpy(session->token_hash, record->token_hash.data, sizeof session->token_hash);
    session->nonce = record->nonce;
    tgl_text_copy_printable(session->peer, sizeof session->peer, record->peer);
    tgl_text_copy_printable(session->program, sizeof session->program, record->program);
    session->tls = record->tls;
    session->opened_ns = record->opened_ns;
    session->niceness = record->niceness;
    /* The watchdog must not hold the time of the upgrade against the worker. */
    session->active_ns = tgl_now_ns();
    session->reported_ns = record->has_reported ? session->active_ns : 0;
    take_counts(session->totals, TGL_COUNT(session->totals), record->totals, record->n_totals);
    session->memory_bytes = record->memory_bytes;
    session->staging_bytes = record->staging_bytes;
    session->round_trip_ns = record->round_trip_ns;
    session->connected = record->connected;
    tgl_session_add(session);
    return true;
}

static void take_memories(struct tgl_server *server, const Tgl__Handover *handover) {
    server->last_session_id = handover->last_session_id;
    server->draining = handover->draining;
    tgl_text_copy_printable(server->missing_layers, sizeof server->missing_layers, handover->missing_layers);
    server->gate->server_id = handover->server_id;
    for (size_t i = 0; i < TGL_MIN(handover->n_lockouts, TGL_LOCKOUT_ORIGINS); i++) {
        const Tgl__Handover__Lockout *record = handover->lockouts[i];
        server->gate->lockout.entries[i] =
            (struct tgl_lockout_entry){record->origin, record->since_ns, record->failures};
    }
    for (size_t i = 0; i < handover->n_ends; i++) {
        const Tgl__Handover__End *record = handover->ends[i];
        tgl_sessions_remember_end(server, record->session, record->secret.data, record->reason);
    }
}

bool tgl_takeover_sessions(struct tgl_server *server, const Tgl__Handover *handover, bool is_trial,
                           char error[TGL_REASON_SIZE]) {
    take_memories(server, handover);
    for (size_t i = 0; i < handover->n_tenants; i++) {
        if (!take_tenant(server, handover->tenants[i], error))
            return false;
    }
    for (size_t i = 0; i < handover->n_sessions; i++) {
        const Tgl__Handover__Session *record = handover->sessions[i];
        /* A new driver that has lost a GPU is reason to keep the old program, but after the trial it is too late. */
        if (is_trial && find_device(&server->devices, record->worker) < 0)
            return tgl_fail(error, "session %" PRIu64 " runs on the device %.100s, which can no longer be opened",
                            record->id, *record->worker->device_name ? record->worker->device_name : "software");
        if (!take_session(server, record, error))
            return false;
    }
    for (size_t i = 0; i < handover->n_other_workers; i++) {
        if (!take_worker(server, handover->other_workers[i], error))
            return false;
    }
    return true;
}
