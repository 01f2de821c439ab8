/* What a client needs to get into one server, and the file that keeps it.
 *
 * A connection string is telegl://TENANT:TOKEN@HOST:PORT, then ?fingerprint=SHA256 or ?ca=PATH for TLS. The file holds
 * one on each line. Lines of another scheme are left alone, which is how the format can grow. */
#pragma once

#include "common/link/address.h"
#include "common/link/text.h"

#include <limits.h>

#define TGL_SERVER_VARIABLE "TELEGL_SERVER"
#define TGL_LOGINS_VARIABLE "TELEGL_LOGINS"
#define TGL_SYSTEM_CA "system"

enum { TGL_TOKEN_SIZE = 129, TGL_FINGERPRINT_SIZE = 32, TGL_LOGIN_SIZE = PATH_MAX + 1024 };

struct tgl_login {
    struct tgl_address address;
    char tenant[TGL_NAME_SIZE];
    char token[TGL_TOKEN_SIZE]; /* Empty for an anonymous client. */
    bool pinned;
    uint8_t fingerprint[TGL_FINGERPRINT_SIZE]; /* SHA-256 of the server's certificate. */
    char ca[PATH_MAX];                         /* A PEM file, TGL_SYSTEM_CA, or empty. */
};

/* No error repeats the text, since it holds a token. */
bool tgl_login_parse(struct tgl_login *login, const char *text, char error[TGL_REASON_SIZE]);
void tgl_login_format(const struct tgl_login *login, char text[TGL_LOGIN_SIZE]);
bool tgl_login_uses_tls(const struct tgl_login *login);

/* $TELEGL_LOGINS, or telegl/logins in the user's config folder. False if there is no such folder. */
bool tgl_logins_path(char path[PATH_MAX]);
/* The stored login for an address, or an anonymous one. The error names the address, unless that would show a token. */
bool tgl_login_find(struct tgl_login *login, const char *server, char error[TGL_REASON_SIZE]);
