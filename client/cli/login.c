/* `telegl login` and `telegl logout`, which edit the file of logins. */
#include "client/cli/cli.h"
#include "common/link/files.h"

#include <errno.h>
#include <libgen.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

/* The first line that is not blank. At a terminal it is not shown. */
static const char *read_secret(char line[TGL_LOGIN_SIZE]) {
    struct termios usual;
    const bool terminal = tcgetattr(STDIN_FILENO, &usual) == 0;
    if (terminal) {
        struct termios quiet = usual;
        quiet.c_lflag = (quiet.c_lflag & ~(tcflag_t)ECHO) | ECHONL;
        tcsetattr(STDIN_FILENO, TCSANOW, &quiet);
        fputs("Paste the connection string (it is not shown): ", stderr);
    }
    const char *text = "";
    while (!*text && fgets(line, TGL_LOGIN_SIZE, stdin))
        text = tgl_text_trim(line);
    if (terminal)
        tcsetattr(STDIN_FILENO, TCSANOW, &usual);
    return text;
}

/* Copies every line but those for this address, and returns whether there was one. */
static bool copy_others(FILE *from, FILE *to, const struct tgl_address *address) {
    bool found = false;
    char line[TGL_LOGIN_SIZE], unused[TGL_REASON_SIZE];
    while (fgets(line, sizeof line, from)) {
        struct tgl_login stored;
        const char *text = tgl_text_trim(line);
        if (tgl_login_parse(&stored, text, unused) && strcmp(stored.address.text, address->text) == 0)
            found = true;
        else
            fprintf(to, "%s\n", text);
    }
    return found;
}

/* A NULL login removes the one for the address. */
static bool store(const struct tgl_address *address, const struct tgl_login *login, char error[TGL_REASON_SIZE]) {
    char path[PATH_MAX], copy[PATH_MAX], line[TGL_LOGIN_SIZE], *text;
    if (!tgl_logins_path(path))
        return tgl_fail(error, "there is no place for logins: set HOME or " TGL_LOGINS_VARIABLE);
    tgl_directory_make(dirname(strcpy(copy, path)), 0700);
    /* The lock covers reading and replacing, so that two commands at once cannot lose each other's line. */
    const int lock = tgl_file_lock(path);
    size_t size;
    FILE *old = fopen(path, "re");
    bool done = old || errno == ENOENT || tgl_fail(error, "cannot read %s: %s", path, strerror(errno));
    FILE *out = tgl_checked(open_memstream(&text, &size));
    const bool found = old && copy_others(old, out, address);
    if (login) {
        tgl_login_format(login, line);
        fprintf(out, "%s\n", line);
    }
    fclose(out);
    if (old)
        fclose(old);
    done = done && (login || found || tgl_fail(error, "there is no login for %s in %s", address->text, path));
    done =
        done && (tgl_file_replace(path, text, NULL) || tgl_fail(error, "cannot write %s: %s", path, strerror(errno)));
    free(text);
    close(lock);
    return done;
}

/* Trusts a CA in place of the pinned fingerprint. The path is made absolute, since apps start in any directory. */
static bool trust_ca(struct tgl_login *login, const char *ca, char error[TGL_REASON_SIZE]) {
    login->pinned = false;
    strcpy(login->ca, TGL_SYSTEM_CA);
    return strcmp(ca, TGL_SYSTEM_CA) == 0 || realpath(ca, login->ca) ||
           tgl_fail(error, "cannot read %s: %s", ca, strerror(errno));
}

int tgl_command_login(const struct tgl_options *options) {
    char line[TGL_LOGIN_SIZE], error[TGL_REASON_SIZE];
    struct tgl_login login;
    if (!tgl_login_parse(&login, read_secret(line), error) ||
        (options->server && !tgl_address_parse(&login.address, options->server, error)) ||
        (options->ca && !trust_ca(&login, options->ca, error)) || !store(&login.address, &login, error)) {
        tgl_say("%s", error);
        return TGL_EXIT_FAILURE;
    }
    printf("Stored the login of %s. Next:\n  telegl doctor --server %s\n  telegl run --server %s -- APP\n",
           login.tenant, login.address.text, login.address.text);
    return 0;
}

int tgl_command_logout(const struct tgl_options *options) {
    char error[TGL_REASON_SIZE] = "logout needs --server ADDRESS";
    struct tgl_address address;
    if (options->server && tgl_address_parse(&address, options->server, error) && store(&address, NULL, error))
        return 0;
    tgl_say("%s", error);
    return options->server ? TGL_EXIT_FAILURE : TGL_EXIT_USAGE;
}
