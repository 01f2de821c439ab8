/* The commands that talk to a running server. */
#include "common/clock.h"
#include "server/admin/admin.h"
#include "server/commands/commands.h"
#include "server/listener.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { NEEDS_RESTART_STATUS = 3, PATIENCE_S = 10, UPGRADE_PATIENCE_S = 85, WAIT_STEP_MS = 200, TOP_STEP_MS = 1000 };

json_t *tgl_admin_ask(const struct tgl_config *config, const char *request, char error[TGL_REASON_SIZE]) {
    char address[PATH_MAX + 8];
    struct tgl_endpoint endpoint;
    tgl_fail(error, "there is no admin socket; give --admin-socket PATH to the server and to this command");
    if (!tgl_admin_address(config, address) || !tgl_listener_resolve(address, &endpoint, error))
        return NULL;
    const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    const struct timeval patience = {.tv_sec = strcmp(request, "upgrade") == 0 ? UPGRADE_PATIENCE_S : PATIENCE_S};
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    if (connect(fd, (struct sockaddr *)&endpoint.storage, endpoint.size) != 0) {
        tgl_fail(error, "cannot reach telegld at %.300s: %s", address, strerror(errno));
        close(fd);
        return NULL;
    }
    FILE *stream = tgl_checked(fdopen(fd, "r"));
    json_t *answer = dprintf(fd, "%.40s\n", request) > 0 ? json_loadf(stream, 0, NULL) : NULL;
    fclose(stream);
    const char *refusal = answer ? json_string_value(json_object_get(answer, "error")) : "telegld did not answer";
    if (!refusal)
        return answer;
    tgl_fail(error, "%s", refusal);
    json_decref(answer);
    return NULL;
}

static json_t *ask(const struct tgl_invocation *invocation, const char *request, char error[TGL_REASON_SIZE]) {
    struct tgl_config *config = tgl_config_load(&invocation->source, error);
    json_t *answer = config ? tgl_admin_ask(config, request, error) : NULL;
    tgl_config_free(config);
    return answer;
}

static bool tell(const struct tgl_invocation *invocation, const char *request, char error[TGL_REASON_SIZE]) {
    json_t *answer = ask(invocation, request, error);
    const bool done = answer != NULL;
    json_decref(answer);
    return done;
}

static double number(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static const char *text(const json_t *object, const char *key) {
    const char *value = json_string_value(json_object_get(object, key));
    return value ? value : "";
}

static const json_t *find_earlier(const json_t *earlier, const json_t *session) {
    const json_t *sessions = json_object_get(earlier, "sessions");
    for (size_t i = 0; i < json_array_size(sessions); i++) {
        if (number(json_array_get(sessions, i), "id") == number(session, "id"))
            return json_array_get(sessions, i);
    }
    return NULL;
}

/* Rates are since the earlier status, or else since the session opened. */
static void print_table(const json_t *status, const json_t *earlier, size_t most_rows) {
    const json_t *sessions = json_object_get(status, "sessions");
    printf("%s: %zu of %.0f sessions%s\n", text(status, "server"), json_array_size(sessions),
           number(status, "max_sessions"), json_is_true(json_object_get(status, "draining")) ? ", draining" : "");
    printf("%5s %-12s %-14s %7s %6s %5s %8s %8s %7s %7s %s\n", "ID", "TENANT", "PROGRAM", "AGE s", "FPS", "CPU%",
           "IN Mb/s", "OUT Mb/s", "MEM MiB", "RTT ms", "CLIENT");
    for (size_t i = 0; i < TGL_MIN(json_array_size(sessions), most_rows); i++) {
        const json_t *now = json_array_get(sessions, i), *then = find_earlier(earlier, now);
        const double seconds = TGL_MAX(number(now, "age_ms") - number(then, "age_ms"), 1) / 1000;
#define RATE(key) ((number(now, key) - number(then, key)) / seconds)
        printf("%5.0f %-12s %-14.14s %7.0f %6.1f %5.0f %8.2f %8.2f %7.1f %7.1f %s%s\n", number(now, "id"),
               text(now, "tenant"), text(now, "program"), number(now, "age_ms") / 1000, RATE("frames"),
               RATE("cpu_ms") / 10, RATE("bytes_received") * 8e-6, RATE("bytes_sent") * 8e-6,
               number(now, "memory_bytes") / (1 << 20), number(now, "round_trip_us") / 1000, text(now, "client"),
               json_is_true(json_object_get(now, "connected")) ? "" : " (disconnected)");
    }
}

bool tgl_command_sessions(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    json_t *status = ask(invocation, "status", error);
    if (!status)
        return false;
    if (invocation->json) {
        json_dumpf(status, stdout, JSON_INDENT(2));
        putchar('\n');
    } else {
        print_table(status, NULL, SIZE_MAX);
    }
    json_decref(status);
    return true;
}

bool tgl_command_top(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    json_t *earlier = NULL;
    for (json_t *status; (status = ask(invocation, "status", error)); earlier = status) {
        struct winsize size;
        const bool terminal = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_row > 3;
        fputs(terminal ? "\033[H\033[J" : earlier ? "\n" : "", stdout);
        print_table(status, earlier, terminal ? size.ws_row - 3U : SIZE_MAX);
        json_decref(earlier);
        if (fflush(stdout) != 0) {
            json_decref(status);
            return true;
        }
        poll(NULL, 0, TOP_STEP_MS);
    }
    json_decref(earlier);
    return false;
}

bool tgl_command_kill(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    char request[64];
    snprintf(request, sizeof request, "kill %s", invocation->words[0]);
    return tell(invocation, request, error);
}

bool tgl_command_reload(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    return tell(invocation, "reload", error);
}

bool tgl_command_upgrade(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    struct tgl_config *config = tgl_config_load(&invocation->source, error);
    if (!config)
        return tgl_fail(error, "the running server is left as it is: %s", error);
    char address[PATH_MAX + 8];
    const bool has_socket = tgl_admin_address(config, address);
    json_t *status = tgl_admin_ask(config, "upgrade", error);
    tgl_config_free(config);
    /* A package's script tells these from a failure by the status, since no later try would do better. */
    if (!status && (!has_socket || strcmp(error, TGL_ADMIN_UNKNOWN_COMMAND) == 0)) {
        fprintf(stderr,
                "telegld: %s, so it cannot hand its sessions over. A restart ends them; `telegld drain --wait` lets "
                "them finish first\n",
                has_socket ? "the running server is of an earlier release" : "the server has no admin socket");
        exit(NEEDS_RESTART_STATUS);
    }
    if (!status)
        return false;
    printf("Version %s has taken over, with %zu sessions.\n", text(status, "version"),
           json_array_size(json_object_get(status, "sessions")));
    json_decref(status);
    return true;
}

bool tgl_command_drain(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    if (invocation->cancel)
        return tell(invocation, "undrain", error);
    size_t shown = SIZE_MAX;
    for (json_t *status; (status = ask(invocation, shown == SIZE_MAX ? "drain" : "status", error));) {
        const size_t left = json_array_size(json_object_get(status, "sessions"));
        json_decref(status);
        if (left != shown)
            fprintf(stderr, "telegld: draining, with %zu sessions left\n", shown = left);
        if (!left || !invocation->wait)
            return true;
        poll(NULL, 0, WAIT_STEP_MS);
    }
    return false;
}
