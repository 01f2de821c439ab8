#include "common/link/wire.h"

#include "common/descriptor.h"
#include "common/link/text.h"
#include "common/link/tls.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

enum {
    TLS_BUFFER_SIZE = 16 * TGL_RECORD_MAX_SIZE, /* One system call moves several records. */
    LOCAL_SEND_BUFFER = 2 << 20,
};

static const char closed_by_peer[] = "the connection was closed";

struct tgl_wire {
    struct tgl_descriptor socket;
    const char *error;

    /* The rest is for TLS. */
    SSL *ssl;                       /* NULL in a wire that was continued. */
    struct tgl_tls_secrets secrets; /* Only during the handshake. */
    struct tgl_records *records;    /* From the end of the handshake on. */
    /* The writing thread's. Records that wait for the socket. */
    uint8_t *sealed;
    size_t sealed_size, sealed_sent;
    /* The reading thread's. Records that have come, and ahead of them the unread data of one that was opened in place.
     */
    uint8_t *incoming;
    size_t data_start, data_end, incoming_start, incoming_end;
};

struct tgl_wire *tgl_wire_new(int socket) {
    struct tgl_wire *wire = TGL_NEW(struct tgl_wire);
    wire->socket = tgl_descriptor_keep(socket);
    fcntl(socket, F_SETFL, fcntl(socket, F_GETFL) | O_NONBLOCK);
    /* Only a socket that is not TCP needs the second, since its buffer does not grow by itself. */
    if (setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) != 0)
        setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &(int){LOCAL_SEND_BUFFER}, sizeof(int));
    return wire;
}

static void free_all_but_socket(struct tgl_wire *wire) {
    SSL_free(wire->ssl);
    tgl_records_free(wire->records);
    free(wire->sealed);
    free(wire->incoming);
    free(wire);
}

void tgl_wire_free(struct tgl_wire *wire) {
    if (!wire)
        return;
    tgl_descriptor_close(&wire->socket);
    free_all_but_socket(wire);
}

int tgl_wire_release(struct tgl_wire *wire, struct tgl_traffic_keys *keys) {
    assert(wire->records || !wire->ssl); /* No handshake is under way. */
    *keys = wire->records ? tgl_records_keys(wire->records) : (struct tgl_traffic_keys){0};
    if (wire->sealed_size || wire->data_start < wire->data_end || wire->incoming_start < wire->incoming_end)
        tgl_descriptor_close(&wire->socket);
    const int socket = tgl_wire_socket(wire);
    free_all_but_socket(wire);
    return socket;
}

static bool start_records(struct tgl_wire *wire, const struct tgl_traffic_keys *keys) {
    wire->sealed = wire->sealed ? wire->sealed : tgl_checked(malloc(TLS_BUFFER_SIZE));
    wire->incoming = tgl_checked(malloc(TLS_BUFFER_SIZE));
    wire->records = tgl_records_new(keys);
    return wire->records != NULL;
}

struct tgl_wire *tgl_wire_continue(int socket, const struct tgl_traffic_keys *keys) {
    struct tgl_wire *wire = tgl_wire_new(socket);
    if (!keys->suite || start_records(wire, keys))
        return wire;
    tgl_wire_free(wire);
    return NULL;
}

int tgl_wire_socket(const struct tgl_wire *wire) {
    return tgl_descriptor_number(&wire->socket);
}

bool tgl_wire_has_tls(const struct tgl_wire *wire) {
    return wire->ssl || wire->records;
}

bool tgl_wire_has_ended(const struct tgl_wire *wire) {
    return wire->error != NULL;
}

const char *tgl_wire_error(const struct tgl_wire *wire) {
    return wire->error ? wire->error : closed_by_peer;
}

static ssize_t send_pieces(int socket, const struct iovec *pieces, int count) {
    const struct msghdr header = {.msg_iov = (struct iovec *)pieces, .msg_iovlen = (size_t)count};
    const ssize_t size = sendmsg(socket, &header, MSG_NOSIGNAL);
    return size >= 0 ? size : errno == EAGAIN || errno == EINTR ? TGL_WIRE_AGAIN : TGL_WIRE_ENDED;
}

/* OpenSSL's own socket writer would raise SIGPIPE. */
static int keep_sealed(BIO *bio, const char *bytes, int size) {
    struct tgl_wire *wire = BIO_get_data(bio);
    if ((size_t)size > TLS_BUFFER_SIZE - wire->sealed_size)
        return -1;
    memcpy(wire->sealed + wire->sealed_size, bytes, (size_t)size);
    wire->sealed_size += (size_t)size;
    return size;
}

static long control_sealed(TGL_UNUSED BIO *bio, int command, TGL_UNUSED long number, TGL_UNUSED void *pointer) {
    return command == BIO_CTRL_FLUSH;
}

static BIO_METHOD *sealed_method;

static void make_sealed_method(void) {
    sealed_method = tgl_checked(BIO_meth_new(BIO_TYPE_SOURCE_SINK, "telegl"));
    BIO_meth_set_write(sealed_method, keep_sealed);
    BIO_meth_set_ctrl(sealed_method, control_sealed);
}

void tgl_wire_start_tls(struct tgl_wire *wire, SSL *ssl) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_sealed_method);
    BIO *writer = tgl_checked(BIO_new(sealed_method));
    BIO_set_data(writer, wire);
    BIO_set_init(writer, 1);
    SSL_set_bio(ssl, tgl_checked(BIO_new_socket(wire->socket.number, BIO_NOCLOSE)), writer);
    SSL_set_read_ahead(ssl, 0); /* What follows the handshake must stay in the socket. */
    tgl_tls_collect_secrets(ssl, &wire->secrets);
    wire->sealed = tgl_checked(malloc(TLS_BUFFER_SIZE));
    wire->ssl = ssl;
}

int tgl_wire_flush(struct tgl_wire *wire) {
    if (wire->sealed_sent < wire->sealed_size) {
        const struct iovec rest = {wire->sealed + wire->sealed_sent, wire->sealed_size - wire->sealed_sent};
        const ssize_t size = send_pieces(tgl_wire_socket(wire), &rest, 1);
        if (size < 0)
            return TGL_WIRE_ENDED;
        wire->sealed_sent += (size_t)size;
        if ((size_t)size < rest.iov_len)
            return TGL_WIRE_AGAIN;
    }
    wire->sealed_sent = wire->sealed_size = 0;
    return TGL_WIRE_DONE;
}

/* Turns OpenSSL's result into TGL_WIRE_AGAIN, or into TGL_WIRE_ENDED with its cause. */
static int explain_tls(struct tgl_wire *wire, int result) {
    const int system_error = errno;
    const int kind = SSL_get_error(wire->ssl, result);
    if (kind == SSL_ERROR_WANT_READ)
        return TGL_WIRE_AGAIN;
    const char *reason = ERR_reason_error_string(ERR_peek_error());
    if (kind == SSL_ERROR_SYSCALL && system_error)
        reason = strerror(system_error);
    wire->error = reason && kind != SSL_ERROR_ZERO_RETURN ? reason : closed_by_peer;
    ERR_clear_error();
    return TGL_WIRE_ENDED;
}

int tgl_wire_handshake(struct tgl_wire *wire) {
    assert(!wire->records);
    if (tgl_wire_socket(wire) < 0)
        return TGL_WIRE_ENDED;
    ERR_clear_error();
    const int result = SSL_do_handshake(wire->ssl);
    const int outcome = result == 1 ? TGL_WIRE_DONE : explain_tls(wire, result);
    tgl_wire_flush(wire);
    if (outcome != TGL_WIRE_DONE)
        return outcome;
    struct tgl_traffic_keys keys;
    const bool started = tgl_tls_take_keys(wire->ssl, &wire->secrets, &keys) && start_records(wire, &keys);
    OPENSSL_cleanse(&keys, sizeof keys);
    if (!started)
        wire->error = "OpenSSL does not give the connection's keys";
    return started ? TGL_WIRE_DONE : TGL_WIRE_ENDED;
}

static ssize_t receive_pieces(struct tgl_wire *wire, const struct iovec *pieces, int count) {
    struct msghdr header = {.msg_iov = (struct iovec *)pieces, .msg_iovlen = (size_t)count};
    const ssize_t size = recvmsg(tgl_wire_socket(wire), &header, 0);
    if (size > 0)
        return size;
    if (size < 0 && (errno == EAGAIN || errno == EINTR))
        return TGL_WIRE_AGAIN;
    wire->error = size ? strerror(errno) : closed_by_peer;
    return TGL_WIRE_ENDED;
}

/* Reads until the next record is whole, and returns its size, or 0. `*is_drained` saves asking an empty socket. */
static size_t await_record(struct tgl_wire *wire, bool *is_drained) {
    for (;;) {
        const uint8_t *record = wire->incoming + wire->incoming_start;
        const size_t held = wire->incoming_end - wire->incoming_start;
        const size_t size = held < TGL_RECORD_HEADER_SIZE ? TGL_RECORD_HEADER_SIZE : tgl_record_size(record);
        if (size > TGL_RECORD_MAX_SIZE) {
            wire->error = "a TLS record is too large";
            return 0;
        }
        if (held >= size || *is_drained)
            return held >= size ? size : 0;
        memmove(wire->incoming, record, held);
        const struct iovec room = {wire->incoming + held, TLS_BUFFER_SIZE - held};
        const ssize_t received = receive_pieces(wire, &room, 1);
        wire->incoming_start = 0;
        wire->incoming_end = held + (size_t)TGL_MAX(received, 0);
        *is_drained = received < (ssize_t)room.iov_len;
    }
}

/* Returns how much of the space was filled. A record that fits is decrypted straight into it, which saves a copy. */
static size_t fill_from_records(struct tgl_wire *wire, uint8_t *space, size_t room, bool *is_drained) {
    size_t filled = 0;
    while (filled < room && !wire->error) {
        if (wire->data_start < wire->data_end) {
            const size_t size = TGL_MIN(room - filled, wire->data_end - wire->data_start);
            memcpy(space + filled, wire->incoming + wire->data_start, size);
            wire->data_start += size;
            filled += size;
            continue;
        }
        const size_t record_size = await_record(wire, is_drained);
        if (!record_size)
            break;
        const size_t body = wire->incoming_start + TGL_RECORD_HEADER_SIZE;
        const bool fits = record_size - TGL_RECORD_HEADER_SIZE <= room - filled;
        const char *error;
        const ssize_t size = tgl_records_open(wire->records, wire->incoming + wire->incoming_start,
                                              fits ? space + filled : wire->incoming + body, &error);
        wire->incoming_start += record_size;
        if (size < 0) {
            wire->error = error ? error : closed_by_peer;
        } else if (fits) {
            filled += (size_t)size;
        } else {
            wire->data_start = body;
            wire->data_end = body + (size_t)size;
        }
    }
    return filled;
}

ssize_t tgl_wire_read(struct tgl_wire *wire, const struct iovec *pieces, int count) {
    if (!tgl_wire_has_tls(wire))
        return receive_pieces(wire, pieces, count);
    assert(wire->records);
    size_t total = 0;
    bool is_drained = false;
    for (int i = 0; i < count; i++) {
        const size_t filled = fill_from_records(wire, pieces[i].iov_base, pieces[i].iov_len, &is_drained);
        total += filled;
        if (filled < pieces[i].iov_len)
            break;
    }
    if (wire->error && total) /* Keeps the socket readable, so that the caller comes back for the end. */
        shutdown(tgl_wire_socket(wire), SHUT_RD);
    return total ? (ssize_t)total : wire->error ? TGL_WIRE_ENDED : TGL_WIRE_AGAIN;
}

ssize_t tgl_wire_write(struct tgl_wire *wire, const struct iovec *pieces, int count) {
    if (!tgl_wire_has_tls(wire))
        return send_pieces(tgl_wire_socket(wire), pieces, count);
    assert(wire->records);
    /* New records are sealed only once the earlier ones have left, which bounds the buffer. */
    const int flushed = tgl_wire_flush(wire);
    if (flushed != TGL_WIRE_DONE)
        return flushed;
    size_t size = TLS_BUFFER_SIZE;
    const ssize_t taken = tgl_records_seal(wire->records, pieces, count, wire->sealed, &size);
    if (taken < 0)
        return TGL_WIRE_ENDED;
    wire->sealed_size = size;
    /* These bytes count as written even if the socket fails now: the peer may have got some of them. */
    tgl_wire_flush(wire);
    return taken;
}

int tgl_wire_read_frame(struct tgl_wire *wire, struct tgl_frame_reader *reader, char error[TGL_REASON_SIZE]) {
    uint8_t *space;
    for (size_t room; (room = tgl_frame_reader_space(reader, &space));) {
        const ssize_t size = tgl_wire_read(wire, &(struct iovec){space, room}, 1);
        if (size == TGL_WIRE_ENDED)
            tgl_fail(error, "%s", tgl_wire_error(wire));
        if (size <= 0)
            return (int)size;
        if (!tgl_frame_reader_advance(reader, (size_t)size, error))
            return TGL_WIRE_ENDED;
    }
    return TGL_WIRE_DONE;
}

bool tgl_wire_write_frame(struct tgl_wire *wire, const Tgl__LinkMessage *message) {
    uint8_t frame[TGL_MAX_LINK_FRAME];
    const size_t size = tgl_link_frame_write(frame, message);
    return tgl_wire_write(wire, &(struct iovec){frame, size}, 1) == (ssize_t)size &&
           tgl_wire_flush(wire) == TGL_WIRE_DONE;
}
