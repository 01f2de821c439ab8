/* TLS 1.3 settings that both ends share, and the client's check of the server. */
#pragma once

#include "common/link/login.h"

#include <openssl/types.h>

SSL_CTX *tgl_tls_context_new(void);

/* `route` is the name of the server that holds the session, or empty. It goes out in the clear, for a proxy to read. */
SSL *tgl_tls_client_new(const struct tgl_login *login, const char *route, char error[TGL_REASON_SIZE]);

/* After the handshake, and before anything is sent. */
bool tgl_tls_verify(SSL *ssl, const struct tgl_login *login, char error[TGL_REASON_SIZE]);

void tgl_tls_fingerprint(const X509 *certificate, uint8_t fingerprint[TGL_FINGERPRINT_SIZE]);

/* The cause of OpenSSL's last failure on this thread. */
const char *tgl_tls_error(void);
