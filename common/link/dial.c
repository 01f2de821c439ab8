#include "common/link/dial.h"

#include "common/clock.h"
#include "common/descriptor.h"
#include "common/link/awake.h"
#include "common/link/tls.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

enum { TRIES = 4 };

static bool await(int socket, short events, uint64_t deadline_ns, char error[TGL_REASON_SIZE]) {
    for (int step_ms; (step_ms = tgl_awake_step_ms(deadline_ns));) {
        if (poll(&(struct pollfd){socket, events, 0}, 1, step_ms) > 0)
            return true;
    }
    return tgl_fail(error, "no answer came in time");
}

static struct tgl_descriptor open_socket(const struct tgl_endpoint *endpoint) {
    TGL_AVOID_STDIO;
    return tgl_descriptor_keep(socket(endpoint->storage.ss_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
}

/* The steps of a dial each return TGL_DIAL_WELCOME if the next may follow. */
static enum tgl_dial_result reach(struct tgl_dial *dial, uint64_t deadline_ns, char error[TGL_REASON_SIZE]) {
    const struct tgl_endpoint *endpoint = &dial->ticket.endpoint;
    struct tgl_descriptor kept = open_socket(endpoint);
    const int fd = kept.is_open ? kept.number : -1;
    int failure = fd < 0 || connect(fd, (const struct sockaddr *)&endpoint->storage, endpoint->size) ? errno : 0;
    if (failure == EINPROGRESS) {
        failure = ETIMEDOUT;
        if (await(fd, POLLOUT, deadline_ns, error))
            getsockopt(tgl_descriptor_number(&kept), SOL_SOCKET, SO_ERROR, &failure, &(socklen_t){sizeof failure});
    }
    if (!failure) {
        dial->wire = tgl_wire_new(fd);
        return TGL_DIAL_WELCOME;
    }
    tgl_descriptor_close(&kept);
    tgl_fail(error, "%s", strerror(failure));
    return failure == ECONNREFUSED || failure == ENOENT ? TGL_DIAL_NOBODY : TGL_DIAL_UNREACHABLE;
}

static enum tgl_dial_result reach_any(struct tgl_dial *dial, uint64_t deadline_ns, char error[TGL_REASON_SIZE]) {
    struct tgl_endpoint endpoints[TGL_MAX_ENDPOINTS];
    const int count = tgl_address_resolve(&dial->login->address, endpoints, deadline_ns, error);
    enum tgl_dial_result result = TGL_DIAL_UNREACHABLE;
    for (int i = 0; i < count && result != TGL_DIAL_WELCOME; i++) {
        dial->ticket.endpoint = endpoints[i];
        /* An address that does not answer may use half of the time that is left, and the last one all of it. */
        result = reach(dial, i + 1 < count ? (tgl_awake_ns() + deadline_ns) / 2 : deadline_ns, error);
    }
    return result;
}

static enum tgl_dial_result secure(struct tgl_dial *dial, uint64_t deadline_ns, char error[TGL_REASON_SIZE]) {
    if (!tgl_login_uses_tls(dial->login)) {
        if (!*dial->login->token || tgl_endpoint_is_loopback(&dial->ticket.endpoint))
            return TGL_DIAL_WELCOME;
        tgl_fail(error, "the login has no fingerprint or CA, and a token does not leave this machine without TLS");
        return TGL_DIAL_UNTRUSTED;
    }
    SSL *ssl = tgl_tls_client_new(dial->login, dial->ticket.server_name, error);
    if (!ssl)
        return TGL_DIAL_UNTRUSTED;
    tgl_wire_start_tls(dial->wire, ssl);
    for (int step; (step = tgl_wire_handshake(dial->wire)) != TGL_WIRE_DONE;) {
        if (step == TGL_WIRE_ENDED)
            tgl_fail(error, "the TLS handshake failed: %s", tgl_wire_error(dial->wire));
        if (step == TGL_WIRE_ENDED || !await(tgl_wire_socket(dial->wire), POLLIN, deadline_ns, error))
            return TGL_DIAL_UNREACHABLE;
    }
    return tgl_tls_verify(ssl, dial->login, error) ? TGL_DIAL_WELCOME : TGL_DIAL_UNTRUSTED;
}

/* A client that comes back needs only the server's count of bytes. The rest is for a new session. */
static bool take_welcome(struct tgl_dial *dial, const Tgl__Welcome *welcome, char error[TGL_REASON_SIZE]) {
    dial->received = welcome->received;
    dial->server_id = welcome->server_id;
    if (dial->purpose == TGL__HELLO__PURPOSE__RESUME || dial->purpose == TGL__HELLO__PURPOSE__END)
        return true;
    if (welcome->version != TGL_PROTOCOL_VERSION)
        return tgl_fail(error, "the server speaks protocol version %u, and this client version %d", welcome->version,
                        TGL_PROTOCOL_VERSION);
    tgl_text_copy_printable(dial->tenant, sizeof dial->tenant, welcome->tenant);
    if (tgl_name_is_valid(welcome->server_name))
        snprintf(dial->ticket.server_name, sizeof dial->ticket.server_name, "%s", welcome->server_name);
    dial->grace_ms = welcome->grace_ms;
    dial->stall_ms = welcome->stall_ms;
    if (dial->purpose == TGL__HELLO__PURPOSE__CHECK)
        return true;
    if (welcome->secret.len != TGL_SECRET_SIZE)
        return tgl_fail(error, "the server's welcome holds no secret");
    dial->ticket.session = welcome->session;
    memcpy(dial->ticket.secret, welcome->secret.data, TGL_SECRET_SIZE);
    return true;
}

enum tgl_dial_result tgl_dial_read_answer(struct tgl_dial *dial, const struct tgl_frame_reader *reader,
                                          char error[TGL_REASON_SIZE]) {
    Tgl__LinkMessage *answer = tgl_frame_reader_link_message(reader);
    enum tgl_dial_result result = TGL_DIAL_REFUSED;
    if (answer && answer->body_case == TGL__LINK_MESSAGE__BODY_REFUSAL) {
        tgl_text_copy_printable(error, TGL_REASON_SIZE, answer->refusal->reason);
        dial->server_id = answer->refusal->server_id;
        result = answer->refusal->temporary ? TGL_DIAL_UNREACHABLE : TGL_DIAL_REFUSED;
    } else if (!answer || answer->body_case != TGL__LINK_MESSAGE__BODY_WELCOME) {
        tgl_fail(error, "the server's answer is neither a welcome nor a refusal");
    } else if (take_welcome(dial, answer->welcome, error)) {
        result = TGL_DIAL_WELCOME;
    }
    tgl__link_message__free_unpacked(answer, NULL);
    return result;
}

static enum tgl_dial_result greet(struct tgl_dial *dial, uint64_t deadline_ns, char error[TGL_REASON_SIZE]) {
    char program[TGL_NAME_SIZE];
    tgl_text_copy_printable(program, sizeof program, program_invocation_short_name);
    Tgl__Hello hello = TGL__HELLO__INIT;
    hello.version = TGL_PROTOCOL_VERSION;
    hello.oldest_version = TGL_PROTOCOL_VERSION;
    hello.features = TGL_PROTOCOL_FEATURES;
    hello.purpose = dial->purpose;
    hello.token = (char *)dial->login->token;
    hello.program = program;
    hello.session = dial->ticket.session;
    hello.secret = (ProtobufCBinaryData){hello.session ? TGL_SECRET_SIZE : 0, dial->ticket.secret};
    hello.received = dial->received;
    hello.nonce = dial->nonce;
    hello.reconnect_ms = dial->reconnect_ms;
    hello.over_network = !dial->login->address.local;
    const uint64_t start = tgl_now_ns();
    /* If this fails, the read below tells why. */
    tgl_wire_write_frame(dial->wire, TGL_LINK_MESSAGE(HELLO, hello, &hello));

    struct tgl_frame_reader reader = {.handshake = true};
    int step = TGL_WIRE_AGAIN;
    while (step == TGL_WIRE_AGAIN && await(tgl_wire_socket(dial->wire), POLLIN, deadline_ns, error))
        step = tgl_wire_read_frame(dial->wire, &reader, error);
    dial->round_trip_ns = tgl_now_ns() - start;
    const enum tgl_dial_result result =
        step == TGL_WIRE_DONE ? tgl_dial_read_answer(dial, &reader, error) : TGL_DIAL_UNREACHABLE;
    tgl_frame_reader_clear(&reader);
    return result;
}

enum tgl_dial_result tgl_dial(struct tgl_dial *dial, uint32_t timeout_ms, char error[TGL_REASON_SIZE]) {
    const uint64_t deadline_ns = tgl_awake_ns() + timeout_ms * TGL_NS_PER_MS;
    /* All tries of one dial bear the same nonce, so the server can tell a repeat from another client. */
    if (getrandom(&dial->nonce, sizeof dial->nonce, GRND_NONBLOCK) < 0)
        dial->nonce = 0;
    for (int tries = dial->purpose == TGL__HELLO__PURPOSE__RESUME ? 1 : TRIES;;) {
        dial->wire = NULL;
        enum tgl_dial_result result = (dial->ticket.session ? reach : reach_any)(dial, deadline_ns, error);
        if (result == TGL_DIAL_WELCOME)
            result = secure(dial, deadline_ns, error);
        if (result == TGL_DIAL_WELCOME)
            result = greet(dial, deadline_ns, error);
        if (result == TGL_DIAL_WELCOME)
            return result;
        const bool broke = result == TGL_DIAL_UNREACHABLE && dial->wire && tgl_wire_has_ended(dial->wire);
        tgl_wire_free(dial->wire);
        dial->wire = NULL;
        if (!broke || !--tries)
            return result;
    }
}
