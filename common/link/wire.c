#include "common/link/wire.h"

#include "common/descriptor.h"
#include "common/link/text.h"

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
    TLS_BATCH = 128 << 10, /* Records are 16 KiB; one system call moves several. */
    SEALED_CAPACITY = TLS_BATCH + (32 << 10),
    LOCAL_SEND_BUFFER = 2 << 20,
};

static const char closed_by_peer[] = "the connection was closed";

struct tgl_wire {
    struct tgl_descriptor socket;
    const char *error;
    SSL *ssl;
    pthread_mutex_t tls_lock;
    uint8_t *sealed; /* Records that wait for the socket. */
    size_t sealed_size, sealed_sent;
};

struct tgl_wire *tgl_wire_new(int socket) {
    struct tgl_wire *wire = TGL_NEW(struct tgl_wire);
    wire->socket = tgl_descriptor_keep(socket);
    pthread_mutex_init(&wire->tls_lock, NULL);
    fcntl(socket, F_SETFL, fcntl(socket, F_GETFL) | O_NONBLOCK);
    /* Only a socket that is not TCP needs the second, since its buffer does not grow by itself. */
    if (setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) != 0)
        setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &(int){LOCAL_SEND_BUFFER}, sizeof(int));
    return wire;
}

int tgl_wire_release(struct tgl_wire *wire) {
    const int socket = tgl_wire_socket(wire);
    SSL_free(wire->ssl);
    pthread_mutex_destroy(&wire->tls_lock);
    free(wire->sealed);
    free(wire);
    return socket;
}

void tgl_wire_free(struct tgl_wire *wire) {
    const int socket = wire ? tgl_wire_release(wire) : -1;
    if (socket >= 0)
        close(socket);
}

int tgl_wire_socket(const struct tgl_wire *wire) {
    return tgl_descriptor_number(&wire->socket);
}

SSL *tgl_wire_tls(const struct tgl_wire *wire) {
    return wire->ssl;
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

/* OpenSSL's own socket writer would raise SIGPIPE, and make a system call for each record. */
static int keep_sealed(BIO *bio, const char *bytes, int size) {
    struct tgl_wire *wire = BIO_get_data(bio);
    if ((size_t)size > SEALED_CAPACITY - wire->sealed_size)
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
    SSL_set_read_ahead(ssl, 1);
    SSL_set_default_read_buffer_len(ssl, TLS_BATCH);
    wire->sealed = tgl_checked(malloc(SEALED_CAPACITY));
    wire->ssl = ssl;
}

static int flush_sealed(struct tgl_wire *wire) {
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

int tgl_wire_flush(struct tgl_wire *wire) {
    if (!wire->ssl)
        return TGL_WIRE_DONE;
    pthread_mutex_lock(&wire->tls_lock);
    const int result = flush_sealed(wire);
    pthread_mutex_unlock(&wire->tls_lock);
    return result;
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
    if (tgl_wire_socket(wire) < 0)
        return TGL_WIRE_ENDED;
    ERR_clear_error();
    const int result = SSL_do_handshake(wire->ssl);
    const int outcome = result == 1 ? TGL_WIRE_DONE : explain_tls(wire, result);
    flush_sealed(wire);
    return outcome;
}

static ssize_t read_tls(struct tgl_wire *wire, const struct iovec *pieces, int count) {
    ssize_t total = 0;
    /* OpenSSL reads from the number that it was given. */
    if (tgl_wire_socket(wire) < 0)
        wire->error = strerror(EBADF);
    if (wire->error)
        return TGL_WIRE_ENDED;
    for (int i = 0; i < count; i++) {
        for (size_t filled = 0, size; filled < pieces[i].iov_len; filled += size, total += (ssize_t)size) {
            if (SSL_read_ex(wire->ssl, (char *)pieces[i].iov_base + filled, pieces[i].iov_len - filled, &size))
                continue;
            const int outcome = explain_tls(wire, 0);
            if (outcome == TGL_WIRE_ENDED && total)
                shutdown(tgl_wire_socket(wire),
                         SHUT_RD); /* Keeps it readable, so that the caller comes back for the end. */
            return total ? total : outcome;
        }
    }
    return total;
}

ssize_t tgl_wire_read(struct tgl_wire *wire, const struct iovec *pieces, int count) {
    if (wire->ssl) {
        pthread_mutex_lock(&wire->tls_lock);
        const ssize_t size = read_tls(wire, pieces, count);
        pthread_mutex_unlock(&wire->tls_lock);
        return size;
    }
    struct msghdr header = {.msg_iov = (struct iovec *)pieces, .msg_iovlen = (size_t)count};
    const ssize_t size = recvmsg(tgl_wire_socket(wire), &header, 0);
    if (size > 0)
        return size;
    if (size < 0 && (errno == EAGAIN || errno == EINTR))
        return TGL_WIRE_AGAIN;
    wire->error = size ? strerror(errno) : closed_by_peer;
    return TGL_WIRE_ENDED;
}

/* New records are sealed only once the earlier ones have left, which bounds the buffer. */
static ssize_t write_tls(struct tgl_wire *wire, const struct iovec *pieces, int count) {
    const int flushed = flush_sealed(wire);
    if (flushed != TGL_WIRE_DONE)
        return flushed;
    size_t total = 0;
    for (int i = 0; i < count && total < TLS_BATCH; i++) {
        size_t size;
        if (!SSL_write_ex(wire->ssl, pieces[i].iov_base, TGL_MIN(pieces[i].iov_len, TLS_BATCH - total), &size)) {
            ERR_clear_error();
            return TGL_WIRE_ENDED;
        }
        total += size;
    }
    /* These bytes count as written even if the socket fails now: the peer may have got some of them. */
    flush_sealed(wire);
    return (ssize_t)total;
}

ssize_t tgl_wire_write(struct tgl_wire *wire, const struct iovec *pieces, int count) {
    if (!wire->ssl)
        return send_pieces(tgl_wire_socket(wire), pieces, count);
    pthread_mutex_lock(&wire->tls_lock);
    const ssize_t size = write_tls(wire, pieces, count);
    pthread_mutex_unlock(&wire->tls_lock);
    return size;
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
