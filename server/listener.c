#include "server/listener.h"

#include "common/clock.h"
#include "common/link/awake.h"
#include "common/link/text.h"
#include "server/log.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum { ACCEPTS_PER_TURN = 32, PAUSE_MS = 1000, RESOLVE_S = 10 };

static STAILQ_HEAD(, tgl_listener) listeners = STAILQ_HEAD_INITIALIZER(listeners);
static bool are_inherited;

bool tgl_listener_resolve(const char *text, struct tgl_endpoint *endpoint, char error[TGL_REASON_SIZE]) {
    struct tgl_address address;
    struct tgl_endpoint endpoints[TGL_MAX_ENDPOINTS];
    if (!tgl_address_parse(&address, text, error) ||
        !tgl_address_resolve(&address, endpoints, tgl_awake_ns() + RESOLVE_S * TGL_NS_PER_S, error))
        return tgl_fail(error, "cannot listen on %s: %s", text, error);
    *endpoint = endpoints[0];
    return true;
}

static const char *socket_path(const struct tgl_endpoint *endpoint) {
    return endpoint->storage.ss_family == AF_UNIX ? ((const struct sockaddr_un *)&endpoint->storage)->sun_path : NULL;
}

static void remove_if_stale(const struct tgl_endpoint *endpoint) {
    struct stat status;
    if (lstat(socket_path(endpoint), &status) != 0 || !S_ISSOCK(status.st_mode))
        return;
    const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (connect(probe, (const struct sockaddr *)&endpoint->storage, endpoint->size) != 0 && errno == ECONNREFUSED)
        unlink(socket_path(endpoint));
    close(probe);
}

static void on_readable(uv_poll_t *poll, int status, int events);

static void listen_again(uv_timer_t *timer) {
    struct tgl_listener *listener = timer->data;
    uv_poll_start(&listener->poll, UV_READABLE, on_readable);
}

static void on_readable(uv_poll_t *poll, TGL_UNUSED int status, TGL_UNUSED int events) {
    struct tgl_listener *listener = (struct tgl_listener *)poll;
    for (int turn = 0; turn < ACCEPTS_PER_TURN; turn++) {
        struct tgl_endpoint peer = {.size = sizeof peer.storage};
        const int socket =
            accept4(listener->socket, (struct sockaddr *)&peer.storage, &peer.size, SOCK_CLOEXEC | SOCK_NONBLOCK);
        if (socket >= 0) {
            listener->on_accept(listener, socket, socket_path(&peer) ? &listener->endpoint : &peer);
            continue;
        }
        if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM) {
            tgl_log(TGL_ERROR("accept_failed"), "cannot accept on %s: %s", listener->address, strerror(errno));
            uv_poll_stop(poll);
            uv_timer_start(&listener->pause, listen_again, PAUSE_MS, 0);
        }
        return;
    }
}

static bool bind_and_listen(struct tgl_listener *listener, mode_t mode) {
    struct tgl_endpoint *endpoint = &listener->endpoint;
    if (socket_path(endpoint)) {
        remove_if_stale(endpoint);
        fchmod(listener->socket, mode); /* bind() gives the file this mode, less the umask. */
    }
    setsockopt(listener->socket, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    return bind(listener->socket, (struct sockaddr *)&endpoint->storage, endpoint->size) == 0 &&
           listen(listener->socket, SOMAXCONN) == 0 &&
           getsockname(listener->socket, (struct sockaddr *)&endpoint->storage, &endpoint->size) == 0;
}

static void add(uv_loop_t *loop, struct tgl_listener *listener) {
    uv_poll_init(loop, &listener->poll, listener->socket);
    uv_poll_start(&listener->poll, UV_READABLE, on_readable);
    uv_timer_init(loop, &listener->pause);
    listener->pause.data = listener;
    STAILQ_INSERT_TAIL(&listeners, listener, entry);
}

struct tgl_listener *tgl_listener_open(uv_loop_t *loop, enum tgl_listener_role role,
                                       const struct tgl_endpoint *endpoint, tgl_accept_callback *on_accept,
                                       char error[TGL_REASON_SIZE]) {
    struct tgl_listener *listener = TGL_NEW(struct tgl_listener);
    const mode_t mode = role == TGL_LISTENS_FOR_ADMIN ? 0600 : 0660;
    listener->role = role;
    listener->endpoint = *endpoint;
    listener->on_accept = on_accept;
    listener->socket = socket(endpoint->storage.ss_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    const int failure = listener->socket >= 0 && bind_and_listen(listener, mode) ? 0 : errno;
    tgl_endpoint_format(&listener->endpoint, listener->address);
    if (failure) {
        tgl_fail(error, "cannot listen on %s: %s", listener->address, strerror(failure));
        close(listener->socket);
        free(listener);
        return NULL;
    }
    add(loop, listener);
    return listener;
}

void tgl_listener_inherit(uv_loop_t *loop, enum tgl_listener_role role, int socket) {
    struct tgl_listener *listener = TGL_NEW(struct tgl_listener);
    listener->role = role;
    listener->socket = socket;
    listener->endpoint.size = sizeof listener->endpoint.storage;
    getsockname(socket, (struct sockaddr *)&listener->endpoint.storage, &listener->endpoint.size);
    tgl_endpoint_format(&listener->endpoint, listener->address);
    add(loop, listener);
    are_inherited = true;
}

bool tgl_listeners_are_inherited(void) {
    return are_inherited;
}

struct tgl_listener *tgl_listener_claim(enum tgl_listener_role role, tgl_accept_callback *on_accept) {
    struct tgl_listener *listener;
    STAILQ_FOREACH (listener, &listeners, entry) {
        if (listener->role == role && !listener->on_accept) {
            listener->on_accept = on_accept;
            break;
        }
    }
    return listener;
}

bool tgl_listener_provide(uv_loop_t *loop, enum tgl_listener_role role, const char *address,
                          tgl_accept_callback *on_accept, const struct tgl_listener **listener,
                          char error[TGL_REASON_SIZE]) {
    struct tgl_endpoint endpoint;
    *listener = tgl_listener_claim(role, on_accept);
    return are_inherited || !*address ||
           (tgl_listener_resolve(address, &endpoint, error) &&
            (*listener = tgl_listener_open(loop, role, &endpoint, on_accept, error)));
}

const struct tgl_listener *tgl_listener_next(const struct tgl_listener *listener) {
    return listener ? STAILQ_NEXT(listener, entry) : STAILQ_FIRST(&listeners);
}

void tgl_listeners_pause(bool pauses) {
    struct tgl_listener *listener;
    STAILQ_FOREACH (listener, &listeners, entry) {
        uv_timer_stop(&listener->pause);
        if (pauses)
            uv_poll_stop(&listener->poll);
        else
            listen_again(&listener->pause);
    }
}

void tgl_listeners_close(void) {
    struct tgl_listener *listener;
    STAILQ_FOREACH (listener, &listeners, entry) {
        if (socket_path(&listener->endpoint))
            unlink(socket_path(&listener->endpoint));
        uv_poll_stop(&listener->poll);
        close(listener->socket);
    }
}
