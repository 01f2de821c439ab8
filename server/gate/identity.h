/* The server's TLS key and certificate. */
#pragma once

#include "common/link/login.h"
#include "server/config/config.h"

#include <openssl/types.h>

/* Leaves `context` NULL when the config names no certificate. */
bool tgl_identity_load(const struct tgl_config *config, SSL_CTX **context, char error[TGL_REASON_SIZE]);

/* Writes a new key and a certificate for the host that it signs, as PEM. */
bool tgl_identity_create(const char *host, FILE *key_file, FILE *certificate_file, char error[TGL_REASON_SIZE]);

/* Pins a certificate that signs itself. One from a CA is renewed now and then, so for it the login names the CA. */
bool tgl_identity_describe(const char *certificate_path, struct tgl_login *login, char error[TGL_REASON_SIZE]);
