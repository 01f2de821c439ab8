#include "server/gate/identity.h"

#include "common/link/tls.h"

#include <arpa/inet.h>
#include <openssl/pem.h>
#include <openssl/rand.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <string.h>

enum { VALID_DAYS = 3650 };

bool tgl_identity_load(const struct tgl_config *config, SSL_CTX **context, char error[TGL_REASON_SIZE]) {
    const bool has_certificate = *config->certificate == '/', has_key = *config->key == '/';
    if (!has_certificate || !has_key)
        return has_certificate == has_key || tgl_fail(error, "TLS needs both a certificate and a key");
    *context = tgl_tls_context_new();
    SSL_CTX_set_default_passwd_cb_userdata(*context, ""); /* Never asks at the terminal. */
    if (!SSL_CTX_use_certificate_chain_file(*context, config->certificate))
        tgl_fail(error, "cannot load the certificate %s: %s", config->certificate, tgl_tls_error());
    else if (!SSL_CTX_use_PrivateKey_file(*context, config->key, SSL_FILETYPE_PEM) ||
             !SSL_CTX_check_private_key(*context))
        tgl_fail(error, "cannot load the key %s: %s", config->key, tgl_tls_error());
    else
        return true;
    SSL_CTX_free(*context);
    *context = NULL;
    return false;
}

static bool fill_certificate(X509 *certificate, EVP_PKEY *key, const char *host) {
    struct in6_addr unused;
    const bool numeric = inet_pton(AF_INET, host, &unused) == 1 || inet_pton(AF_INET6, host, &unused) == 1;
    char alternative[TGL_ADDRESS_SIZE];
    snprintf(alternative, sizeof alternative, "%s:%s", numeric ? "IP" : "DNS", host);
    X509_EXTENSION *names = X509V3_EXT_conf_nid(NULL, NULL, NID_subject_alt_name, alternative);
    X509_NAME *subject = X509_get_subject_name(certificate);
    uint64_t serial;
    const bool filled =
        names && X509_set_version(certificate, X509_VERSION_3) && RAND_bytes((uint8_t *)&serial, sizeof serial) == 1 &&
        ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), serial) &&
        X509_time_adj_ex(X509_getm_notBefore(certificate), -1, 0, NULL) &&
        X509_time_adj_ex(X509_getm_notAfter(certificate), VALID_DAYS, 0, NULL) &&
        X509_NAME_add_entry_by_txt(subject, "CN", MBSTRING_ASC, (const uint8_t *)"telegld", -1, -1, 0) &&
        X509_set_issuer_name(certificate, subject) && X509_set_pubkey(certificate, key) &&
        X509_add_ext(certificate, names, -1) && X509_sign(certificate, key, EVP_sha256());
    X509_EXTENSION_free(names);
    return filled;
}

bool tgl_identity_create(const char *host, FILE *key_file, FILE *certificate_file, char error[TGL_REASON_SIZE]) {
    EVP_PKEY *key = EVP_EC_gen("P-256");
    X509 *certificate = X509_new();
    const bool made = key && certificate && fill_certificate(certificate, key, host) &&
                      PEM_write_PrivateKey(key_file, key, NULL, NULL, 0, NULL, NULL) &&
                      PEM_write_X509(certificate_file, certificate);
    X509_free(certificate);
    EVP_PKEY_free(key);
    return made || tgl_fail(error, "cannot make a certificate: %s", tgl_tls_error());
}

bool tgl_identity_describe(const char *certificate_path, struct tgl_login *login, char error[TGL_REASON_SIZE]) {
    BIO *file = BIO_new_file(certificate_path, "r");
    X509 *certificate = file ? PEM_read_bio_X509(file, NULL, NULL, NULL) : NULL;
    BIO_free(file);
    if (!certificate)
        return tgl_fail(error, "cannot load the certificate %s: %s", certificate_path, tgl_tls_error());
    login->pinned = X509_self_signed(certificate, 0) == 1;
    if (login->pinned)
        tgl_tls_fingerprint(certificate, login->fingerprint);
    else
        strcpy(login->ca, TGL_SYSTEM_CA);
    X509_free(certificate);
    return true;
}
