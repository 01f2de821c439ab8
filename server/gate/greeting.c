#include "server/gate/greeting.h"

#include "common/link/text.h"

#include <errno.h>
#include <netinet/in.h>
#include <openssl/ssl.h>
#include <string.h>

enum { TLS_HANDSHAKE_RECORD = 0x16, PROXY_FOR_CLIENT = 0x21, PROXY_TCP4 = 0x11, PROXY_TCP6 = 0x21 };

void tgl_greeting_start(struct tgl_greeting *greeting, int socket, const struct tgl_endpoint *peer, bool proxied) {
    *greeting = (struct tgl_greeting){.wire = tgl_wire_new(socket),
                                      .peer = *peer,
                                      .stage = proxied ? TGL_GREETING_PROXY : TGL_GREETING_FIRST_BYTE,
                                      .reader.handshake = true};
}

/* The body is both addresses, then both ports, the client's first. */
static void take_proxied_peer(struct tgl_greeting *greeting) {
    const uint8_t *header = greeting->proxy_header, *body = header + TGL_PROXY_HEADER_SIZE;
    const size_t size = greeting->proxy_filled - TGL_PROXY_HEADER_SIZE;
    struct sockaddr_in four = {.sin_family = AF_INET};
    struct sockaddr_in6 six = {.sin6_family = AF_INET6};
    if (header[12] == PROXY_FOR_CLIENT && header[13] == PROXY_TCP4 && size >= 2 * (sizeof four.sin_addr + 2)) {
        memcpy(&four.sin_addr, body, sizeof four.sin_addr);
        memcpy(&four.sin_port, body + 2 * sizeof four.sin_addr, sizeof four.sin_port);
        memcpy(&greeting->peer.storage, &four, greeting->peer.size = sizeof four);
    } else if (header[12] == PROXY_FOR_CLIENT && header[13] == PROXY_TCP6 && size >= 2 * (sizeof six.sin6_addr + 2)) {
        memcpy(&six.sin6_addr, body, sizeof six.sin6_addr);
        memcpy(&six.sin6_port, body + 2 * sizeof six.sin6_addr, sizeof six.sin6_port);
        memcpy(&greeting->peer.storage, &six, greeting->peer.size = sizeof six);
    }
}

static int read_proxy_header(struct tgl_greeting *greeting, char error[TGL_REASON_SIZE]) {
    static const char signature[] = "\r\n\r\n\0\r\nQUIT\n";
    uint8_t *header = greeting->proxy_header;
    for (;;) {
        const size_t filled = greeting->proxy_filled;
        const size_t size =
            TGL_PROXY_HEADER_SIZE + (filled >= TGL_PROXY_HEADER_SIZE ? header[14] << 8 | header[15] : 0);
        if (memcmp(header, signature, TGL_MIN(filled, sizeof signature - 1)) != 0 || size > TGL_MAX_PROXY_HEADER) {
            tgl_fail(error, "this server takes connections only through its proxy, with a PROXY v2 header");
            return TGL_WIRE_ENDED;
        }
        if (filled == size)
            break;
        const ssize_t result = tgl_wire_read(greeting->wire, &(struct iovec){header + filled, size - filled}, 1);
        if (result <= 0)
            return (int)result;
        greeting->proxy_filled += (size_t)result;
    }
    take_proxied_peer(greeting);
    greeting->stage = TGL_GREETING_FIRST_BYTE;
    return TGL_WIRE_DONE;
}

static int look_at_first_byte(struct tgl_greeting *greeting, SSL_CTX *tls, char error[TGL_REASON_SIZE]) {
    uint8_t byte;
    const ssize_t size = recv(tgl_wire_socket(greeting->wire), &byte, 1, MSG_PEEK);
    if (size <= 0)
        return size < 0 && (errno == EAGAIN || errno == EINTR) ? TGL_WIRE_AGAIN : TGL_WIRE_ENDED;
    greeting->stage = byte == TLS_HANDSHAKE_RECORD ? TGL_GREETING_TLS : TGL_GREETING_HELLO;
    if (greeting->stage == TGL_GREETING_HELLO)
        return TGL_WIRE_DONE;
    if (!tls) {
        tgl_fail(error, "the client wants TLS, and this server has no certificate");
        return TGL_WIRE_ENDED;
    }
    SSL *ssl = tgl_checked(SSL_new(tls));
    SSL_set_accept_state(ssl);
    tgl_wire_start_tls(greeting->wire, ssl);
    return TGL_WIRE_DONE;
}

static int shake_hands(struct tgl_greeting *greeting, char error[TGL_REASON_SIZE]) {
    const int result = tgl_wire_handshake(greeting->wire);
    if (result == TGL_WIRE_ENDED)
        tgl_fail(error, "the TLS handshake failed: %s", tgl_wire_error(greeting->wire));
    if (result == TGL_WIRE_DONE)
        greeting->stage = TGL_GREETING_HELLO;
    return result;
}

static int read_hello(struct tgl_greeting *greeting, char error[TGL_REASON_SIZE]) {
    const int result = tgl_wire_read_frame(greeting->wire, &greeting->reader, error);
    if (result != TGL_WIRE_DONE)
        return result;
    greeting->message = tgl_frame_reader_link_message(&greeting->reader);
    if (greeting->message && greeting->message->body_case == TGL__LINK_MESSAGE__BODY_HELLO)
        return TGL_WIRE_DONE;
    tgl_fail(error, "the first message is not a hello");
    return TGL_WIRE_ENDED;
}

int tgl_greeting_step(struct tgl_greeting *greeting, SSL_CTX *tls, char error[TGL_REASON_SIZE]) {
    *error = '\0';
    int result = TGL_WIRE_DONE;
    if (greeting->stage == TGL_GREETING_PROXY)
        result = read_proxy_header(greeting, error);
    if (result == TGL_WIRE_DONE && greeting->stage == TGL_GREETING_FIRST_BYTE)
        result = look_at_first_byte(greeting, tls, error);
    if (result == TGL_WIRE_DONE && greeting->stage == TGL_GREETING_TLS)
        result = shake_hands(greeting, error);
    return result == TGL_WIRE_DONE ? read_hello(greeting, error) : result;
}

void tgl_greeting_clear(struct tgl_greeting *greeting) {
    tgl_wire_free(greeting->wire);
    tgl_frame_reader_clear(&greeting->reader);
    tgl__link_message__free_unpacked(greeting->message, NULL);
    *greeting = (struct tgl_greeting){0};
}
