#include "server/upgrade/handover.h"

#include "common/link/framing.h"
#include "server/config/settings.h"
#include "server/render/host/control.h"
#include "server/render/host/ledger.h"

#include <errno.h>
#include <inttypes.h>
#include <openssl/sha.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char magic[8] = {'T', 'G', 'L', 'H', 'A', 'N', 'D', '1'};

enum { HEADER_SIZE = sizeof magic + SHA256_DIGEST_LENGTH };

bool tgl_handover_write(int file, const ProtobufCMessage *message) {
    const size_t size = HEADER_SIZE + protobuf_c_message_get_packed_size(message);
    uint8_t *bytes = tgl_checked(malloc(size));
    memcpy(bytes, magic, sizeof magic);
    SHA256(bytes + HEADER_SIZE, protobuf_c_message_pack(message, bytes + HEADER_SIZE), bytes + sizeof magic);
    errno = EFBIG; /* Unless the write names another cause. */
    const bool written = size <= TGL_MAX_HANDOVER_SIZE && pwrite(file, bytes, size, 0) == (ssize_t)size;
    free(bytes);
    return written;
}

ProtobufCMessage *tgl_handover_read(int file, const ProtobufCMessageDescriptor *type, char error[TGL_REASON_SIZE]) {
    tgl_fail(error, "the handed-over state is missing, damaged or cut short");
    struct stat status;
    if (fstat(file, &status) != 0 || status.st_size < HEADER_SIZE || status.st_size > TGL_MAX_HANDOVER_SIZE)
        return NULL;
    const size_t size = (size_t)status.st_size - HEADER_SIZE;
    uint8_t *bytes = tgl_checked(malloc(HEADER_SIZE + size)), hash[SHA256_DIGEST_LENGTH];
    const bool is_whole = pread(file, bytes, HEADER_SIZE + size, 0) == status.st_size &&
                          memcmp(bytes, magic, sizeof magic) == 0 &&
                          memcmp(SHA256(bytes + HEADER_SIZE, size, hash), bytes + sizeof magic, sizeof hash) == 0;
    ProtobufCMessage *message = is_whole ? protobuf_c_message_unpack(type, NULL, size, bytes + HEADER_SIZE) : NULL;
    free(bytes);
    return message;
}

static const Tgl__Handover__Tenant *find_tenant(const Tgl__Handover *handover, const char *name) {
    for (size_t i = 0; i < handover->n_tenants; i++) {
        if (strcmp(handover->tenants[i]->name, name) == 0)
            return handover->tenants[i];
    }
    return NULL;
}

static bool check_worker(const Tgl__Handover *handover, const Tgl__Handover__Worker *worker,
                         char error[TGL_REASON_SIZE]) {
    /* Signals go to this number, and 0 and negative ones stand for many processes. */
    if (!worker || worker->pid < 2 || worker->pid > INT32_MAX)
        return tgl_fail(error, "a worker has no process");
    if (worker->control_version < TGLR_OLDEST_CONTROL_VERSION || worker->control_version > TGLR_CONTROL_VERSION)
        return tgl_fail(error, "worker %u speaks version %u of the control channel, and this program %d to %d",
                        worker->pid, worker->control_version, TGLR_OLDEST_CONTROL_VERSION, TGLR_CONTROL_VERSION);
    const Tgl__Handover__Tenant *tenant = find_tenant(handover, worker->tenant);
    return (tenant && tenant->ledger >= 0 && worker->ledger_row < TGLR_LEDGER_ROWS) ||
           tgl_fail(error, "worker %u has no row in a tenant's ledger", worker->pid);
}

static bool check_sessions(const Tgl__Handover *handover, char error[TGL_REASON_SIZE]) {
    uint64_t last_id = 0;
    for (size_t i = 0; i < handover->n_sessions; i++) {
        const Tgl__Handover__Session *session = handover->sessions[i];
        if (session->id <= last_id || session->id > handover->last_session_id)
            return tgl_fail(error, "session %" PRIu64 " is out of order", session->id);
        last_id = session->id;
        if (session->secret.len != TGL_SECRET_SIZE || session->token_hash.len != TGL_HASH_SIZE)
            return tgl_fail(error, "session %" PRIu64 " lacks its secret or its token's hash", session->id);
        if (!check_worker(handover, session->worker, error))
            return false;
    }
    for (size_t i = 0; i < handover->n_other_workers; i++) {
        if (!check_worker(handover, handover->other_workers[i], error))
            return false;
    }
    for (size_t i = 0; i < handover->n_ends; i++) {
        if (handover->ends[i]->secret.len != TGL_SECRET_SIZE)
            return tgl_fail(error, "an ended session lacks its secret");
    }
    return true;
}

static bool check_listeners(const Tgl__Handover *handover, char error[TGL_REASON_SIZE]) {
    size_t counts[TGL__HANDOVER__LISTENER__ROLE__AGENT + 1] = {0};
    for (size_t i = 0; i < handover->n_listeners; i++) {
        const unsigned role = handover->listeners[i]->role;
        if (role >= TGL_COUNT(counts))
            return tgl_fail(error, "a listener has the unknown role %u", role);
        if (++counts[role] > (role == TGL__HANDOVER__LISTENER__ROLE__CLIENTS ? TGL_MAX_LISTENERS : 1))
            return tgl_fail(error, "there are too many listeners");
    }
    return counts[TGL__HANDOVER__LISTENER__ROLE__CLIENTS] || tgl_fail(error, "there is no listener for clients");
}

static bool check_tenants(const Tgl__Handover *handover, char error[TGL_REASON_SIZE]) {
    for (size_t i = 0; i < handover->n_tenants; i++) {
        const Tgl__Handover__Tenant *tenant = handover->tenants[i];
        if (!tgl_name_is_valid(tenant->name) || find_tenant(handover, tenant->name) != tenant)
            return tgl_fail(error, "a tenant's name is bad or repeated");
    }
    return true;
}

bool tgl_handover_check(const Tgl__Handover *handover, char error[TGL_REASON_SIZE]) {
    if (handover->version < TGL_OLDEST_HANDOVER_VERSION || handover->version > TGL_HANDOVER_VERSION)
        return tgl_fail(error, "the handed-over state has version %u, and this program reads %d to %d",
                        handover->version, TGL_OLDEST_HANDOVER_VERSION, TGL_HANDOVER_VERSION);
    return (check_listeners(handover, error) && check_tenants(handover, error) && check_sessions(handover, error)) ||
           tgl_fail(error, "the handed-over state cannot be used: %s", error);
}
