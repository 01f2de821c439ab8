#include "common/link/tls.h"

#include "common/descriptor.h"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <string.h>

const char *tgl_tls_error(void) {
    const unsigned long code = ERR_peek_error();
    const char *reason = ERR_SYSTEM_ERROR(code) ? strerror(ERR_GET_REASON(code)) : ERR_reason_error_string(code);
    ERR_clear_error();
    return reason ? reason : "OpenSSL gives no cause";
}

SSL_CTX *tgl_tls_context_new(void) {
    /* Other threads still use OpenSSL while exit handlers run. */
    OPENSSL_init_ssl(OPENSSL_INIT_NO_ATEXIT, NULL);
    SSL_CTX *context = tgl_checked(SSL_CTX_new(TLS_method()));
    SSL_CTX_set_min_proto_version(context, TLS1_3_VERSION);
    SSL_CTX_set_ciphersuites(context, "TLS_AES_128_GCM_SHA256:TLS_CHACHA20_POLY1305_SHA256:TLS_AES_256_GCM_SHA384");
    SSL_CTX_set_num_tickets(context, 0);
    /* A session ends with a Goodbye, so a cut connection cannot pass for its end. */
    SSL_CTX_set_options(context, SSL_OP_IGNORE_UNEXPECTED_EOF);
    return context;
}

static bool load_authorities(SSL_CTX *context, const char *ca) {
    TGL_AVOID_STDIO;
    return strcmp(ca, TGL_SYSTEM_CA) == 0 ? SSL_CTX_set_default_verify_paths(context)
                                          : SSL_CTX_load_verify_file(context, ca);
}

SSL *tgl_tls_client_new(const struct tgl_login *login, const char *route, char error[TGL_REASON_SIZE]) {
    SSL_CTX *context = tgl_tls_context_new();
    if (!login->pinned && !load_authorities(context, login->ca)) {
        tgl_fail(error, "cannot load the CA from %s: %s", login->ca, tgl_tls_error());
        SSL_CTX_free(context);
        return NULL;
    }
    SSL *ssl = tgl_checked(SSL_new(context));
    SSL_CTX_free(context);
    SSL_set_connect_state(ssl);

    char name[TGL_HOST_SIZE];
    snprintf(name, sizeof name, "%s", login->address.host);
    const bool numeric = X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(ssl), name);
    if (!numeric)
        X509_VERIFY_PARAM_set1_host(SSL_get0_param(ssl), name, 0);
    /* A proxy sends a client that comes back to its own server by this name. An IP address may not be a server name. */
    if (*route)
        snprintf(name, sizeof name, "%s.resume.telegl.invalid", route);
    if (*route || !numeric)
        SSL_set_tlsext_host_name(ssl, name);
    ERR_clear_error();
    return ssl;
}

void tgl_tls_fingerprint(const X509 *certificate, uint8_t fingerprint[TGL_FINGERPRINT_SIZE]) {
    if (!X509_digest(certificate, EVP_sha256(), fingerprint, NULL))
        tgl_checked(NULL);
}

bool tgl_tls_verify(SSL *ssl, const struct tgl_login *login, char error[TGL_REASON_SIZE]) {
    const X509 *certificate = SSL_get0_peer_certificate(ssl);
    if (!certificate)
        return tgl_fail(error, "the server showed no certificate");
    if (!login->pinned) {
        const long result = SSL_get_verify_result(ssl);
        return result == X509_V_OK ||
               tgl_fail(error, "the server's certificate is not trusted: %s", X509_verify_cert_error_string(result));
    }
    uint8_t fingerprint[TGL_FINGERPRINT_SIZE];
    char shown[2 * TGL_FINGERPRINT_SIZE + 1];
    tgl_tls_fingerprint(certificate, fingerprint);
    tgl_hex_encode(shown, fingerprint, sizeof fingerprint);
    return memcmp(fingerprint, login->fingerprint, sizeof fingerprint) == 0 ||
           tgl_fail(error, "the server's certificate is not the pinned one: its fingerprint is %s", shown);
}
