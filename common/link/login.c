#include "common/link/login.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static const char scheme[] = "telegl://";

static bool parse_trust(struct tgl_login *login, const char *name, const char *value, char error[TGL_REASON_SIZE]) {
    if (value && strcmp(name, "fingerprint") == 0) {
        login->pinned = true;
        return tgl_hex_decode(login->fingerprint, sizeof login->fingerprint, value) ||
               tgl_fail(error, "the fingerprint is not 64 hexadecimal digits; was the string cut short?");
    }
    if (!value || strcmp(name, "ca") != 0 || !*value || strlen(value) >= sizeof login->ca)
        return tgl_fail(error, "a connection string ends with ?fingerprint=SHA256 or ?ca=PATH");
    snprintf(login->ca, sizeof login->ca, "%s", value);
    return true;
}

bool tgl_login_parse(struct tgl_login *login, const char *text, char error[TGL_REASON_SIZE]) {
    *login = (struct tgl_login){0};
    char copy[TGL_LOGIN_SIZE], *rest = copy;
    const bool fits = strncmp(text, scheme, strlen(scheme)) == 0 && strlen(text) < sizeof copy;
    snprintf(copy, sizeof copy, "%s", fits ? text + strlen(scheme) : "");
    const char *tenant = strsep(&rest, ":"), *token = strsep(&rest, "@"), *address = strsep(&rest, "?");
    if (!address || !tgl_name_is_valid(tenant) || !*token || strlen(token) >= sizeof login->token)
        return tgl_fail(error, "a connection string is %sTENANT:TOKEN@HOST:PORT?fingerprint=SHA256", scheme);
    snprintf(login->tenant, sizeof login->tenant, "%s", tenant);
    snprintf(login->token, sizeof login->token, "%s", token);
    const char *trust = strsep(&rest, "=");
    return tgl_address_parse(&login->address, address, error) && (!trust || parse_trust(login, trust, rest, error));
}

void tgl_login_format(const struct tgl_login *login, char text[TGL_LOGIN_SIZE]) {
    char fingerprint[2 * TGL_FINGERPRINT_SIZE + 1];
    tgl_hex_encode(fingerprint, login->fingerprint, sizeof login->fingerprint);
    const char *trust = login->pinned ? "?fingerprint=" : *login->ca ? "?ca=" : "";
    snprintf(text, TGL_LOGIN_SIZE, "%s%s:%s@%s%s%s", scheme, login->tenant, login->token, login->address.text, trust,
             login->pinned ? fingerprint : login->ca);
}

bool tgl_login_uses_tls(const struct tgl_login *login) {
    return login->pinned || *login->ca;
}

/* The first variable that is set decides. */
bool tgl_logins_path(char path[PATH_MAX]) {
    static const char *const places[][2] = {
        {TGL_LOGINS_VARIABLE, ""}, {"XDG_CONFIG_HOME", "/telegl/logins"}, {"HOME", "/.config/telegl/logins"}};
    for (size_t i = 0; i < TGL_COUNT(places); i++) {
        const char *value = secure_getenv(places[i][0]);
        if (value && *value)
            return snprintf(path, PATH_MAX, "%s%s", value, places[i][1]) < PATH_MAX;
    }
    return false;
}

/* Of several logins for one address, the last counts. Lines that are no connection string are passed over. */
static bool search(struct tgl_login *login, FILE *file, const char *path, char error[TGL_REASON_SIZE]) {
    struct stat status;
    if (fstat(fileno(file), &status) == 0 && status.st_mode & S_IROTH)
        return tgl_fail(error, "every user can read the tokens in %s; run chmod 600 on it", path);
    char line[TGL_LOGIN_SIZE];
    for (int number = 1; fgets(line, sizeof line, file); number++) {
        const char *text = tgl_text_trim(line);
        struct tgl_login stored;
        if (strncmp(text, scheme, strlen(scheme)) != 0)
            continue;
        if (!tgl_login_parse(&stored, text, error))
            return tgl_fail(error, "%s:%d: %s", path, number, error);
        if (strcmp(stored.address.text, login->address.text) == 0)
            *login = stored;
    }
    return true;
}

bool tgl_login_find(struct tgl_login *login, const char *server, char error[TGL_REASON_SIZE]) {
    *login = (struct tgl_login){0};
    if (strncmp(server, scheme, strlen(scheme)) == 0)
        return tgl_fail(error, "a connection string goes to the input of `telegl login`; name the server as HOST:PORT");
    char path[PATH_MAX], shown[TGL_ADDRESS_SIZE];
    tgl_text_copy_printable(shown, sizeof shown, server);
    bool found = tgl_address_parse(&login->address, server, error);
    if (found && tgl_logins_path(path)) {
        FILE *file = fopen(path, "re");
        const char *named = secure_getenv(TGL_LOGINS_VARIABLE);
        if (file) {
            found = search(login, file, path, error);
            fclose(file);
        } else if (named && *named) {
            found = tgl_fail(error, "cannot read %s: %s", path, strerror(errno));
        }
    }
    return found || tgl_fail(error, "cannot connect to %s: %s", shown, error);
}
