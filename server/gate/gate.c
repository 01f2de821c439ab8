#include "server/gate/gate.h"

#include "common/clock.h"
#include "server/config/keys.h"

#include <assert.h>
#include <openssl/sha.h>
#include <string.h>
#include <unistd.h>

/* A job that follows another at once may come before the last one's worker has finished. */
enum { QUOTA_WAIT_MS = 1000 };

struct tgl_visitor {
    uv_poll_t poll;
    TAILQ_ENTRY(tgl_visitor) entry;
    const struct tgl_listener *listener;
    struct tgl_greeting greeting;
    uint64_t came_ns;
    bool held;
};

static void free_visitor(uv_handle_t *handle) {
    free(handle);
}

/* The socket must leave the loop's watch before it is closed or handed on. */
static void stop_watching(struct tgl_gate *gate, struct tgl_visitor *visitor) {
    TAILQ_REMOVE(&gate->visitors, visitor, entry);
    gate->visitor_count--;
    uv_close((uv_handle_t *)&visitor->poll, free_visitor);
}

static void turn_away(struct tgl_server *server, struct tgl_visitor *visitor, const char *reason) {
    stop_watching(server->gate, visitor);
    if (*reason)
        tgl_gate_refuse(server, &visitor->greeting, NULL, TGL_REFUSED_PROTOCOL, "%s", reason);
    tgl_greeting_clear(&visitor->greeting);
}

static void admit_or_hold(struct tgl_server *server, struct tgl_visitor *visitor) {
    if (tgl_now_ns() - visitor->came_ns < QUOTA_WAIT_MS * TGL_NS_PER_MS &&
        tgl_gate_is_over_quota(server, visitor->greeting.message->hello, visitor->listener)) {
        visitor->held = true;
        uv_poll_stop(&visitor->poll);
        return;
    }
    stop_watching(server->gate, visitor);
    tgl_gate_admit(server, &visitor->greeting, visitor->listener);
    tgl_greeting_clear(&visitor->greeting);
}

static void on_bytes(uv_poll_t *poll, int status, TGL_UNUSED int events) {
    struct tgl_server *server = poll->loop->data;
    struct tgl_visitor *visitor = (struct tgl_visitor *)poll;
    char error[TGL_REASON_SIZE];
    const int result = tgl_greeting_step(&visitor->greeting, server->tls, error);
    if (result == TGL_WIRE_DONE) {
        admit_or_hold(server, visitor);
    } else if (result == TGL_WIRE_ENDED || status < 0) {
        turn_away(server, visitor, error);
    } else {
        const bool behind = tgl_wire_flush(visitor->greeting.wire) == TGL_WIRE_AGAIN;
        uv_poll_start(poll, UV_READABLE | (behind ? UV_WRITABLE : 0), on_bytes);
    }
}

/* One who fills the gate pushes out his own connections, and not those of others. */
static void make_room(struct tgl_server *server, const struct tgl_endpoint *newcomer) {
    struct tgl_visitor *visitor;
    TAILQ_FOREACH (visitor, &server->gate->visitors, entry) {
        if (tgl_origin(&visitor->greeting.peer) == tgl_origin(newcomer))
            break;
    }
    turn_away(server, visitor ? visitor : TAILQ_FIRST(&server->gate->visitors),
              "too many connections are waiting to identify themselves (pending-connections)");
}

static void on_connection(struct tgl_listener *listener, int socket, const struct tgl_endpoint *peer) {
    struct tgl_server *server = listener->poll.loop->data;
    struct tgl_gate *gate = server->gate;
    if (gate->visitor_count >= server->config->pending_connections)
        make_room(server, peer);
    struct tgl_visitor *visitor = TGL_NEW(struct tgl_visitor);
    if (uv_poll_init(&server->loop, &visitor->poll, socket) != 0) {
        close(socket);
        free(visitor);
        return;
    }
    visitor->listener = listener;
    visitor->came_ns = tgl_now_ns();
    const bool proxied = server->config->proxy_protocol && peer->storage.ss_family != AF_UNIX;
    tgl_greeting_start(&visitor->greeting, socket, peer, proxied);
    TAILQ_INSERT_TAIL(&gate->visitors, visitor, entry);
    gate->visitor_count++;
    on_bytes(&visitor->poll, 0, UV_READABLE);
}

void tgl_gate_tick(struct tgl_server *server) {
    const uint64_t now = tgl_now_ns(), limit_ns = server->config->handshake_ms * TGL_NS_PER_MS;
    for (struct tgl_visitor *visitor = TAILQ_FIRST(&server->gate->visitors), *next; visitor; visitor = next) {
        next = TAILQ_NEXT(visitor, entry);
        if (visitor->held)
            admit_or_hold(server, visitor);
        else if (now - visitor->came_ns > limit_ns)
            turn_away(server, visitor, "the handshake took too long (handshake-time)");
    }
}

/* A client gives its session up when this server does not hold it, but not when another of the pool does not. The id
 * comes from what a restart keeps, so that a restarted server still counts as the one that would know. */
static uint64_t make_server_id(const struct tgl_server *server) {
    char host[TGL_HOST_SIZE] = "", text[TGL_VALUE_SIZE + 2 * TGL_ADDRESS_SIZE];
    gethostname(host, sizeof host - 1);
    snprintf(text, sizeof text, "%s %s %s", server->config->name, host, server->gate->listeners[0]->address);
    uint8_t hash[SHA256_DIGEST_LENGTH];
    uint64_t id;
    memcpy(&id, SHA256((const uint8_t *)text, strlen(text), hash), sizeof id);
    return id | 1;
}

static bool may_listen(const struct tgl_server *server, const struct tgl_endpoint *endpoint, const char *address,
                       char error[TGL_REASON_SIZE]) {
    return tgl_endpoint_is_loopback(endpoint) || (server->tls && server->config->tenant_count) ||
           tgl_fail(error,
                    "refusing to listen on %s, which is not a loopback address, without authentication: "
                    "run %s`telegld tenant add NAME`",
                    address, server->tls ? "" : "`telegld init` and ");
}

static bool open_listeners(struct tgl_server *server, char error[TGL_REASON_SIZE]) {
    struct tgl_gate *gate = server->gate;
    char list[TGL_VALUE_SIZE], *rest = list;
    snprintf(list, sizeof list, "%s", server->config->listen);
    for (const char *address; (address = tgl_list_next(&rest)); gate->listener_count++) {
        struct tgl_endpoint endpoint;
        if (gate->listener_count == TGL_MAX_LISTENERS)
            return tgl_fail(error, "cannot listen on more than %d addresses", TGL_MAX_LISTENERS);
        if (!tgl_listener_resolve(address, &endpoint, error) || !may_listen(server, &endpoint, address, error) ||
            !(gate->listeners[gate->listener_count] =
                  tgl_listener_open(&server->loop, TGL_LISTENS_FOR_CLIENTS, &endpoint, on_connection, error)))
            return false;
    }
    if (!gate->listener_count)
        return tgl_fail(error, "there is no address to listen on");
    gate->server_id = make_server_id(server);
    return true;
}

static bool claim_listeners(struct tgl_server *server, char error[TGL_REASON_SIZE]) {
    struct tgl_gate *gate = server->gate;
    for (struct tgl_listener *listener; (listener = tgl_listener_claim(TGL_LISTENS_FOR_CLIENTS, on_connection));) {
        assert(gate->listener_count < TGL_MAX_LISTENERS); /* The handed-over state has been checked. */
        gate->listeners[gate->listener_count++] = listener;
        if (!may_listen(server, &listener->endpoint, listener->address, error))
            return false;
    }
    return true;
}

bool tgl_gate_open(struct tgl_server *server, char error[TGL_REASON_SIZE]) {
    server->gate = TGL_NEW(struct tgl_gate);
    TAILQ_INIT(&server->gate->visitors);
    return tgl_listeners_are_inherited() ? claim_listeners(server, error) : open_listeners(server, error);
}

void tgl_gate_announce(const struct tgl_server *server) {
    for (size_t i = 0; i < server->gate->listener_count; i++)
        tgl_log(TGL_INFO("listening"), "listening on %s", server->gate->listeners[i]->address);
}
