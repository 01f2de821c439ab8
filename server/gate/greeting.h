/* A new connection, up to its Hello: a proxy's header if one is expected, TLS if the client starts it, then one frame.
 * This is all that telegld parses of a stranger's bytes. */
#pragma once

#include "common/link/address.h"
#include "common/link/wire.h"

enum { TGL_PROXY_HEADER_SIZE = 16, TGL_MAX_PROXY_HEADER = 536 };

enum tgl_greeting_stage { TGL_GREETING_PROXY, TGL_GREETING_FIRST_BYTE, TGL_GREETING_TLS, TGL_GREETING_HELLO };

struct tgl_greeting {
    struct tgl_wire *wire; /* The caller may take it. */
    struct tgl_endpoint peer;
    enum tgl_greeting_stage stage;
    uint8_t proxy_header[TGL_MAX_PROXY_HEADER];
    size_t proxy_filled;
    struct tgl_frame_reader reader;
    Tgl__LinkMessage *message; /* A Hello, once the greeting is done. */
};

/* Takes over the socket. */
void tgl_greeting_start(struct tgl_greeting *greeting, int socket, const struct tgl_endpoint *peer, bool proxied);

/* Goes as far as the bytes at hand allow. With TGL_WIRE_ENDED the error is empty if the peer said nothing, as a health
 * check does. `tls` may be NULL. */
int tgl_greeting_step(struct tgl_greeting *greeting, SSL_CTX *tls, char error[TGL_REASON_SIZE]);

void tgl_greeting_clear(struct tgl_greeting *greeting);
