/* Who gets in, and to which session. */
#include "common/clock.h"
#include "server/gate/gate.h"
#include "server/gate/relay.h"
#include "server/workers/session.h"

#include <openssl/crypto.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

/* Unless grace-time is set. A session that waits keeps its memory and its place in the quotas, so it waits for long
 * only if its client would too. */
enum { PATIENT_GRACE_MS = 60 * 60 * 1000, BRIEF_GRACE_MS = 60 * 1000 };

void tgl_gate_refuse(struct tgl_server *server, struct tgl_greeting *greeting, const char *tenant,
                     enum tgl_refusal kind, const char *format, ...) {
    char reason[TGL_REASON_SIZE], peer[TGL_ADDRESS_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    tgl_server_tenant(server, tenant ? tenant : TGL_ANONYMOUS)->refusals[kind]++;
    tgl_endpoint_format(&greeting->peer, peer);
    if (tgl_log_budget_allows(&server->gate->log_budget))
        tgl_log((struct tgl_log_entry){TGL_LOG_INFO, "refused", tenant, 0}, "refused %s: %s", peer, reason);

    Tgl__Refusal refusal = TGL__REFUSAL__INIT;
    refusal.reason = reason;
    refusal.server_id = server->gate->server_id;
    refusal.temporary = kind == TGL_REFUSED_INTERNAL || (kind == TGL_REFUSED_PROTOCOL && !greeting->message);
    if (!tgl_wire_tls(greeting->wire) || greeting->stage == TGL_GREETING_HELLO)
        tgl_wire_write_frame(greeting->wire, TGL_LINK_MESSAGE(REFUSAL, refusal, &refusal));
}

static bool is_local(const struct tgl_listener *listener) {
    return listener->endpoint.storage.ss_family == AF_UNIX;
}

/* A certificate counts too, so that removing the last tenant does not open the server to all. */
static bool needs_token(const struct tgl_server *server, const struct tgl_listener *listener) {
    return !is_local(listener) && (server->config->tenant_count || server->tls || server->config->proxy_protocol ||
                                   !tgl_endpoint_is_loopback(&listener->endpoint));
}

static const struct tgl_tenant_config *identify(const struct tgl_server *server, const Tgl__Hello *hello,
                                                const struct tgl_listener *listener) {
    if (!*hello->token)
        return needs_token(server, listener) ? NULL : &server->config->defaults;
    uint8_t hash[TGL_HASH_SIZE];
    tgl_token_hash(hello->token, hash);
    return tgl_config_tenant_by_hash(server->config, hash);
}

static const struct tgl_tenant_config *log_in(struct tgl_server *server, struct tgl_greeting *greeting,
                                              const struct tgl_listener *listener) {
    const Tgl__Hello *hello = greeting->message->hello;
    const uint64_t origin = tgl_origin(&greeting->peer), now = tgl_now_ns(), limit = server->config->failed_logins;
    if (limit && *hello->token && tgl_lockout_failures(&server->gate->lockout, origin, now) >= limit) {
        tgl_gate_refuse(server, greeting, NULL, TGL_REFUSED_LOCKED_OUT,
                        "too many failed logins from this address (failed-logins); try again in a minute");
        return NULL;
    }
    const struct tgl_tenant_config *tenant = identify(server, hello, listener);
    if (!tenant && *hello->token)
        tgl_lockout_count(&server->gate->lockout, origin, now);
    if (!tenant)
        tgl_gate_refuse(server, greeting, NULL, TGL_REFUSED_TOKEN,
                        "%s; ask for a connection string, and run `telegl login`",
                        *hello->token ? "the token is wrong or was revoked" : "the server needs a token");
    return tenant;
}

static Tgl__Welcome welcome_for(const struct tgl_server *server, const Tgl__Hello *hello, const char *tenant) {
    Tgl__Welcome welcome = TGL__WELCOME__INIT;
    welcome.version = TGL_MIN(hello->version, TGL_PROTOCOL_VERSION);
    welcome.features = hello->features & TGL_PROTOCOL_FEATURES;
    welcome.server_name = server->config->name;
    welcome.server_id = server->gate->server_id;
    welcome.tenant = (char *)tenant;
    return welcome;
}

static bool hand_over(struct tgl_session *session, struct tgl_greeting *greeting, uint32_t grace_ms) {
    session->tls = tgl_wire_tls(greeting->wire) != NULL;
    tgl_endpoint_format(&greeting->peer, session->peer);
    const int socket = session->tls ? tgl_relay_start(greeting->wire) : tgl_wire_release(greeting->wire);
    if (socket < 0)
        return false;
    greeting->wire = NULL;
    const bool attached = tgl_worker_attach(session->worker, socket, grace_ms, greeting->message->hello->received);
    close(socket);
    return attached;
}

static void drop_earlier_try(struct tgl_server *server, uint64_t nonce, const struct tgl_tenant_config *tenant) {
    struct tgl_session *session;
    TAILQ_FOREACH (session, &server->sessions, entry) {
        if (nonce && session->nonce == nonce && strcmp(session->worker->tenant->name, tenant->name) == 0)
            break;
    }
    if (session)
        tgl_session_end(session, "its welcome was lost, and the client asked again");
}

static bool is_at_quota(struct tgl_server *server, const struct tgl_tenant_config *tenant) {
    return tenant->quotas.sessions && tgl_server_tenant(server, tenant->name)->sessions >= tenant->quotas.sessions;
}

bool tgl_gate_is_over_quota(struct tgl_server *server, const Tgl__Hello *hello, const struct tgl_listener *listener) {
    const struct tgl_tenant_config *tenant = identify(server, hello, listener);
    return hello->purpose == TGL__HELLO__PURPOSE__OPEN && tenant && is_at_quota(server, tenant);
}

static bool has_room(struct tgl_server *server, struct tgl_greeting *greeting, const struct tgl_tenant_config *tenant) {
    const unsigned long long quota = tenant->quotas.sessions, most = server->config->max_sessions;
    if (server->draining)
        tgl_gate_refuse(server, greeting, tenant->name, TGL_REFUSED_DRAINING,
                        "the server is draining, and takes no new sessions");
    else if (is_at_quota(server, tenant))
        tgl_gate_refuse(server, greeting, tenant->name, TGL_REFUSED_QUOTA,
                        "the tenant %s has used up its quota of %llu sessions", tenant->name, quota);
    else if (server->session_count >= most)
        tgl_gate_refuse(server, greeting, tenant->name, TGL_REFUSED_FULL,
                        "the server is full, with %llu sessions (max-sessions)", most);
    else
        return true;
    return false;
}

static void set_time_limits(Tgl__Welcome *welcome, const struct tgl_config *config, const struct tgl_greeting *greeting,
                            const struct tgl_listener *listener) {
    const Tgl__Hello *hello = greeting->message->hello;
    /* A Unix socket does not break, and its client may sit in a debugger for as long as it likes. But a tunnel to it
     * may break, and so does a TLS relay when telegld is upgraded. */
    if (is_local(listener) && !hello->over_network && !tgl_wire_tls(greeting->wire))
        return;
    const uint32_t usual_grace_ms = hello->reconnect_ms ? PATIENT_GRACE_MS : BRIEF_GRACE_MS;
    welcome->grace_ms = config->grace_ms ? (uint32_t)config->grace_ms : usual_grace_ms;
    welcome->stall_ms = (uint32_t)config->stall_ms;
}

static void open_session(struct tgl_server *server, struct tgl_greeting *greeting, const struct tgl_listener *listener,
                         const struct tgl_tenant_config *tenant) {
    char error[TGL_REASON_SIZE];
    struct tgl_session *session = tgl_session_open(server, tenant, error);
    if (!session) {
        tgl_gate_refuse(server, greeting, tenant->name, TGL_REFUSED_INTERNAL, "%s", error);
        return;
    }
    const Tgl__Hello *hello = greeting->message->hello;
    session->nonce = hello->nonce;
    tgl_text_copy_printable(session->program, sizeof session->program, hello->program);
    Tgl__Welcome welcome = welcome_for(server, hello, tenant->name);
    welcome.session = session->id;
    welcome.secret = (ProtobufCBinaryData){sizeof session->secret, session->secret};
    set_time_limits(&welcome, server->config, greeting, listener);
    if (!tgl_wire_write_frame(greeting->wire, TGL_LINK_MESSAGE(WELCOME, welcome, &welcome)) ||
        !hand_over(session, greeting, welcome.grace_ms)) {
        tgl_session_end(session, "the connection could not be handed to a worker");
        return;
    }
    tgl_log(tgl_session_log_entry(session, TGL_LOG_INFO, "session_opened"),
            "session opened from %s%s, in worker %d on device %d, for %s", session->peer,
            session->tls ? " with TLS" : "", session->worker->pid, session->worker->device, session->program);
    tgl_workers_start_spare(server, tenant);
}

/* Takes both the session's secret and its tenant's token. Without them, a session looks the same as none. */
static struct tgl_session *claim(struct tgl_server *server, struct tgl_greeting *greeting,
                                 const struct tgl_listener *listener) {
    const Tgl__Hello *hello = greeting->message->hello;
    const struct tgl_tenant_config *tenant = identify(server, hello, listener);
    const char *tenant_name = *hello->token ? tenant ? tenant->name : NULL : TGL_ANONYMOUS, *reason = NULL;
    if (hello->secret.len == TGL_SECRET_SIZE) {
        struct tgl_session *session = tgl_session_find(server, hello->session);
        if (session && tenant_name && strcmp(tenant_name, session->worker->tenant->name) == 0 &&
            CRYPTO_memcmp(session->secret, hello->secret.data, TGL_SECRET_SIZE) == 0)
            return session;
        reason = tgl_session_end_reason(server, hello->session, hello->secret.data);
    }
    tgl_gate_refuse(server, greeting, tenant_name, TGL_REFUSED_RESUME, "%s",
                    reason ? reason : "the server does not hold the session; it may have been restarted");
    return NULL;
}

static void come_back(struct tgl_server *server, struct tgl_greeting *greeting, const struct tgl_listener *listener) {
    struct tgl_session *session = claim(server, greeting, listener);
    if (!session)
        return;
    if (greeting->message->hello->purpose == TGL__HELLO__PURPOSE__END) {
        tgl_session_end(session, "the client's process ended without a goodbye");
        Tgl__Welcome welcome = TGL__WELCOME__INIT;
        tgl_wire_write_frame(greeting->wire, TGL_LINK_MESSAGE(WELCOME, welcome, &welcome));
    } else if (hand_over(session, greeting, 0) && tgl_log_budget_allows(&session->worker->log_budget)) {
        tgl_log(tgl_session_log_entry(session, TGL_LOG_INFO, "session_resumed"), "session resumed from %s",
                session->peer);
    }
}

void tgl_gate_admit(struct tgl_server *server, struct tgl_greeting *greeting, const struct tgl_listener *listener) {
    const Tgl__Hello *hello = greeting->message->hello;
    const bool remote = !tgl_endpoint_is_loopback(&listener->endpoint) || !tgl_endpoint_is_loopback(&greeting->peer);
    const struct tgl_tenant_config *tenant;
    if (hello->version < TGL_OLDEST_PROTOCOL_VERSION || hello->oldest_version > TGL_PROTOCOL_VERSION) {
        tgl_gate_refuse(server, greeting, NULL, TGL_REFUSED_PROTOCOL,
                        "the server speaks protocol version %d, and the client version %u", TGL_PROTOCOL_VERSION,
                        hello->version);
    } else if (remote && !tgl_wire_tls(greeting->wire)) {
        tgl_gate_refuse(server, greeting, NULL, TGL_REFUSED_TOKEN,
                        "the server needs TLS and a token; ask for a connection string, and run `telegl login`");
    } else if (hello->purpose == TGL__HELLO__PURPOSE__RESUME || hello->purpose == TGL__HELLO__PURPOSE__END) {
        come_back(server, greeting, listener);
    } else if (hello->purpose != TGL__HELLO__PURPOSE__OPEN && hello->purpose != TGL__HELLO__PURPOSE__CHECK) {
        tgl_gate_refuse(server, greeting, NULL, TGL_REFUSED_PROTOCOL, "the hello has an unknown purpose");
    } else if ((tenant = log_in(server, greeting, listener)) && hello->purpose == TGL__HELLO__PURPOSE__CHECK) {
        Tgl__Welcome welcome = welcome_for(server, hello, tenant->name);
        tgl_wire_write_frame(greeting->wire, TGL_LINK_MESSAGE(WELCOME, welcome, &welcome));
    } else if (tenant) {
        drop_earlier_try(server, hello->nonce, tenant);
        if (has_room(server, greeting, tenant))
            open_session(server, greeting, listener, tenant);
    }
}
