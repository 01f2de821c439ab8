#include "server/upgrade/snapshot.h"

#include "server/gate/gate.h"
#include "server/workers/session.h"

#include <fcntl.h>
#include <string.h>

/* The message owns all that it points to, as an unpacked one does. */

static void *new_message(const ProtobufCMessageDescriptor *type) {
    void *message = tgl_checked(malloc(type->sizeof_message));
    protobuf_c_message_init(type, message);
    return message;
}

#define APPEND(message, field, item)                                                                                   \
    do {                                                                                                               \
        (message)->field = tgl_checked(reallocarray((message)->field, (message)->n_##field + 1, sizeof(void *)));      \
        (message)->field[(message)->n_##field++] = (item);                                                             \
    } while (0)

static void *copy(const void *bytes, size_t size) {
    return memcpy(tgl_checked(malloc(size)), bytes, size);
}

static char *copy_text(const char *text) {
    return copy(text, strlen(text) + 1);
}

static ProtobufCBinaryData copy_bytes(const uint8_t *bytes, size_t size) {
    return (ProtobufCBinaryData){size, copy(bytes, size)};
}

static Tgl__Handover__Tenant *describe_tenant(const struct tgl_tenant *tenant) {
    Tgl__Handover__Tenant *record = new_message(&tgl__handover__tenant__descriptor);
    record->name = copy_text(tenant->name);
    record->ledger = tenant->ledger ? tenant->ledger_fd : -1;
    record->sessions_opened = tenant->sessions_opened;
    record->worker_crashes = tenant->worker_crashes;
    record->watchdog_kills = tenant->watchdog_kills;
    record->refusals = copy(tenant->refusals, sizeof tenant->refusals);
    record->n_refusals = TGL_COUNT(tenant->refusals);
    record->totals = copy(tenant->totals, sizeof tenant->totals);
    record->n_totals = TGL_COUNT(tenant->totals);
    return record;
}

static Tgl__Handover__Worker *describe_worker(const struct tgl_worker *worker) {
    const struct tgl_found_device *device = &worker->server->devices.entries[worker->device];
    Tgl__Handover__Worker *record = new_message(&tgl__handover__worker__descriptor);
    record->pid = (uint32_t)worker->pid;
    record->control_version = worker->control_version;
    record->channel = worker->channel;
    uv_fileno((const uv_handle_t *)&worker->output, &record->output);
    record->tenant = copy_text(worker->tenant->name);
    record->ledger_row = worker->ledger_row;
    record->device_name = copy_text(tgl_device_name(device));
    record->device_is_software = device->software;
    record->has_answered = worker->has_answered;
    record->kill_ns = worker->kill_ns;
    return record;
}

static Tgl__Handover__Session *describe_session(const struct tgl_session *session) {
    Tgl__Handover__Session *record = new_message(&tgl__handover__session__descriptor);
    record->id = session->id;
    record->worker = describe_worker(session->worker);
    record->secret = copy_bytes(session->secret, sizeof session->secret);
    record->token_hash = copy_bytes(session->token_hash, sizeof session->token_hash);
    record->nonce = session->nonce;
    record->peer = copy_text(session->peer);
    record->program = copy_text(session->program);
    record->tls = session->tls;
    record->opened_ns = session->opened_ns;
    record->niceness = session->niceness;
    record->has_reported = session->reported_ns != 0;
    record->totals = copy(session->totals, sizeof session->totals);
    record->n_totals = TGL_COUNT(session->totals);
    record->memory_bytes = session->memory_bytes;
    record->staging_bytes = session->staging_bytes;
    record->round_trip_ns = session->round_trip_ns;
    record->connected = session->connected;
    return record;
}

static void describe_gate(Tgl__Handover *handover, const struct tgl_gate *gate) {
    handover->server_id = gate->server_id;
    for (const struct tgl_listener *listener = NULL; (listener = tgl_listener_next(listener));) {
        Tgl__Handover__Listener *record = new_message(&tgl__handover__listener__descriptor);
        record->role = (Tgl__Handover__Listener__Role)listener->role;
        record->socket = listener->socket;
        APPEND(handover, listeners, record);
    }
    for (size_t i = 0; i < TGL_LOCKOUT_ORIGINS; i++) {
        const struct tgl_lockout_entry *entry = &gate->lockout.entries[i];
        if (!entry->failures)
            continue;
        Tgl__Handover__Lockout *record = new_message(&tgl__handover__lockout__descriptor);
        record->origin = entry->origin;
        record->since_ns = entry->since_ns;
        record->failures = entry->failures;
        APPEND(handover, lockouts, record);
    }
}

static void describe_ends(Tgl__Handover *handover, const struct tgl_server *server) {
    const struct tgl_ended_session *ended;
    for (size_t i = 0; (ended = tgl_sessions_ended(server, i)); i++) {
        Tgl__Handover__End *record = new_message(&tgl__handover__end__descriptor);
        record->session = ended->id;
        record->secret = copy_bytes(ended->secret, sizeof ended->secret);
        record->reason = copy_text(ended->reason);
        APPEND(handover, ends, record);
    }
}

Tgl__Handover *tgl_snapshot_take(const struct tgl_server *server) {
    Tgl__Handover *handover = new_message(&tgl__handover__descriptor);
    handover->version = TGL_HANDOVER_VERSION;
    handover->release = copy_text(TGL_VERSION);
    handover->addresses = copy_text(server->addresses);
    handover->last_session_id = server->last_session_id;
    handover->draining = server->draining;
    handover->missing_layers = copy_text(server->missing_layers);
    handover->caller = -1;
    describe_gate(handover, server->gate);
    describe_ends(handover, server);
    const struct tgl_tenant *tenant;
    LIST_FOREACH (tenant, &server->tenants, entry)
        APPEND(handover, tenants, describe_tenant(tenant));
    const struct tgl_session *session;
    TAILQ_FOREACH (session, &server->sessions, entry)
        APPEND(handover, sessions, describe_session(session));
    const struct tgl_worker *worker;
    TAILQ_FOREACH (worker, &server->workers, entry) {
        if (!worker->session)
            APPEND(handover, other_workers, describe_worker(worker));
    }
    return handover;
}

void tgl_snapshot_pass_descriptors(const Tgl__Handover *handover, bool passes) {
    const int flags = passes ? 0 : FD_CLOEXEC; /* A descriptor of -1 is refused, which does no harm. */
    fcntl(handover->caller, F_SETFD, flags);
    for (size_t i = 0; i < handover->n_listeners; i++)
        fcntl(handover->listeners[i]->socket, F_SETFD, flags);
    for (size_t i = 0; i < handover->n_tenants; i++)
        fcntl(handover->tenants[i]->ledger, F_SETFD, flags);
    for (size_t i = 0; i < handover->n_sessions + handover->n_other_workers; i++) {
        const Tgl__Handover__Worker *worker = i < handover->n_sessions
                                                  ? handover->sessions[i]->worker
                                                  : handover->other_workers[i - handover->n_sessions];
        fcntl(worker->channel, F_SETFD, flags);
        fcntl(worker->output, F_SETFD, flags);
    }
}
