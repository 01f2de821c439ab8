/* One connection: a socket that never blocks and never raises SIGPIPE, with or without TLS on it.
 * One thread may read while another writes. */
#pragma once

#include "common/link/framing.h"

#include <openssl/types.h>
#include <sys/uio.h>

/* Results besides a count of bytes. */
enum { TGL_WIRE_AGAIN = 0, TGL_WIRE_DONE = 1, TGL_WIRE_ENDED = -1 };

struct tgl_wire;

/* Takes over the socket. */
struct tgl_wire *tgl_wire_new(int socket);
void tgl_wire_free(struct tgl_wire *wire);
/* Frees a wire without TLS, and gives its socket back. */
int tgl_wire_release(struct tgl_wire *wire);
/* -1 once the app has closed or replaced it. Reading and writing then give TGL_WIRE_ENDED. */
int tgl_wire_socket(const struct tgl_wire *wire);

/* Takes over the SSL, which knows its role. */
void tgl_wire_start_tls(struct tgl_wire *wire, SSL *ssl);
/* NULL without TLS. */
SSL *tgl_wire_tls(const struct tgl_wire *wire);
int tgl_wire_handshake(struct tgl_wire *wire);

/* Fewer bytes than there was room for means that there are no more now. */
ssize_t tgl_wire_read(struct tgl_wire *wire, const struct iovec *pieces, int count);
ssize_t tgl_wire_write(struct tgl_wire *wire, const struct iovec *pieces, int count);
/* Sends what TLS has taken and the socket has not. After TGL_WIRE_AGAIN, call it when the socket is writable. */
int tgl_wire_flush(struct tgl_wire *wire);

/* For the handshake. Reads no further than the end of the reader's frame. */
int tgl_wire_read_frame(struct tgl_wire *wire, struct tgl_frame_reader *reader, char error[TGL_REASON_SIZE]);
/* For the handshake, when the socket's buffer is empty and so has room. */
bool tgl_wire_write_frame(struct tgl_wire *wire, const Tgl__LinkMessage *message);

bool tgl_wire_has_ended(const struct tgl_wire *wire);
/* Why the last read or handshake gave TGL_WIRE_ENDED. */
const char *tgl_wire_error(const struct tgl_wire *wire);
