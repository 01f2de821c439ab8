#include "tests/e2e/link/rig.h"

#include <arpa/inet.h>
#include <unistd.h>

enum { MAX_WORDS = 48 };

/* Valid until the next call. */
static const char *const *join(const char *const *first, const char *const *second) {
    static const char *words[MAX_WORDS];
    size_t count = 0;
    while (*first)
        words[count++] = *first++;
    while (second && *second)
        words[count++] = *second++;
    words[count] = NULL;
    return words;
}

void tgl_rig_write(const char *path, const char *mode, const char *text) {
    FILE *file = fopen(path, mode);
    cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0, "%s", path);
}

void tgl_rig_assert_failure(struct tgl_test_process process, const char *text) {
    cr_assert(process.status != 0 && !process.timed_out && strstr(process.err, text), "wanted \"%s\": %s", text,
              tgl_test_describe(&process));
}

const char *tgl_rig_config(void) {
    return tgl_test_scratch("etc/telegld.conf");
}

struct tgl_test_process tgl_rig_telegld(const char *const *words) {
    return tgl_test_run(join(TGL_LIST(TGL_TEST_TELEGLD, "--config", tgl_rig_config()), words), NULL,
                        TGL_TEST_PATIENCE_S);
}

char *tgl_rig_command(const char *const *words) {
    struct tgl_test_process run = tgl_rig_telegld(words);
    TGL_ASSERT_STATUS(run, 0);
    return run.out;
}

void tgl_rig_init(const char *const *options) {
    struct tgl_test_process run =
        tgl_test_run(join(TGL_LIST(TGL_TEST_TELEGLD, "--config", tgl_rig_config(), "init", "--listen", "127.0.0.1:0",
                                   "--cache-directory", tgl_test_scratch("caches")),
                          options),
                     NULL, TGL_TEST_PATIENCE_S);
    TGL_ASSERT_STATUS(run, 0);
}

struct tgl_test_service tgl_rig_serve(const char *const *options) {
    return tgl_test_server_start_command(join(TGL_LIST(TGL_TEST_TELEGLD, "--config", tgl_rig_config()), options));
}

char *tgl_rig_add_tenant(const char *name, const char *const *quotas) {
    struct tgl_test_process run =
        tgl_test_run(join(TGL_LIST(TGL_TEST_TELEGLD, "--config", tgl_rig_config(), "tenant", "add", name), quotas),
                     NULL, TGL_TEST_PATIENCE_S);
    TGL_ASSERT_STATUS(run, 0);
    return run.out;
}

const char *tgl_rig_login(const char *connection_string, const char *address, const char *const *options) {
    static int count;
    const char *setting = tgl_test_format("TELEGL_LOGINS=%s%d", tgl_test_scratch("logins"), count++);
    struct tgl_test_process run = tgl_test_run(
        join(TGL_LIST("sh", "-c", "echo \"$STRING\" | \"$@\"", "sh", TGL_TEST_TELEGL, "login", "--server", address),
             options),
        TGL_LIST(setting, tgl_test_format("STRING=%s", connection_string)), TGL_TEST_PATIENCE_S);
    TGL_ASSERT_STATUS(run, 0);
    return setting;
}

struct tgl_test_process tgl_rig_painter(const char *address, const char *login, const char *const *arguments) {
    return tgl_test_app_start(address, NULL, join(TGL_LIST(TGL_PAINTER), arguments), TGL_LIST(login));
}

struct tgl_test_process tgl_rig_paint_once(const char *address, const char *login) {
    struct tgl_test_process painter = tgl_rig_painter(address, login, TGL_LIST("paint", "1", "2"));
    tgl_test_wait(&painter, TGL_TEST_PATIENCE_S);
    return painter;
}

struct tgl_test_process tgl_rig_start_painting(const char *address, const char *login) {
    static int seed;
    struct tgl_test_process painter =
        tgl_rig_painter(address, login, TGL_LIST("paint", tgl_test_format("%d", ++seed), "0"));
    cr_assert(tgl_test_await(&painter, TGL_PAINTER_READY, TGL_TEST_PATIENCE_S), "%s", tgl_test_describe(&painter));
    return painter;
}

void tgl_rig_finish_painting(struct tgl_test_process *painter) {
    tgl_test_stop(painter);
    TGL_ASSERT_STATUS(*painter, 0);
}

void tgl_rig_assert_lost(struct tgl_test_process *painter, const char *reason) {
    tgl_test_wait(painter, TGL_TEST_PATIENCE_S);
    TGL_ASSERT_STATUS(*painter, TGL_PAINTER_LOST);
    tgl_rig_assert_failure(*painter, reason);
}

json_t *tgl_rig_sessions(const char *admin_socket) {
    static json_t *status;
    json_decref(status);
    status = json_loads(
        tgl_rig_command(TGL_LIST("sessions", "--json", admin_socket ? "--admin-socket" : NULL, admin_socket)), 0, NULL);
    cr_assert(json_is_array(json_object_get(status, "sessions")));
    return json_object_get(status, "sessions");
}

long tgl_rig_newest(const char *key) {
    const json_t *sessions = tgl_rig_sessions(NULL);
    const json_t *value = json_object_get(json_array_get(sessions, json_array_size(sessions) - 1), key);
    cr_assert(json_is_integer(value), "%s", key);
    return (long)json_integer_value(value);
}

static int bound_socket(const char *host) {
    const struct sockaddr_in own = {.sin_family = AF_INET, .sin_addr = {inet_addr(host)}};
    const int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (bind(fd, (const struct sockaddr *)&own, sizeof own) != 0)
        tgl_test_die("cannot bind to %s: %m", host);
    return fd;
}

int tgl_rig_connect(const char *address, const char *from) {
    const struct sockaddr_in server = {.sin_family = AF_INET,
                                       .sin_port = htons((uint16_t)strtol(strrchr(address, ':') + 1, NULL, 10)),
                                       .sin_addr = {htonl(INADDR_LOOPBACK)}};
    const int fd = from ? bound_socket(from) : socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (connect(fd, (const struct sockaddr *)&server, sizeof server) != 0)
        tgl_test_die("cannot connect to %s: %m", address);
    return fd;
}

int tgl_rig_listen(const char **address) {
    const int fd = bound_socket("127.0.0.1");
    struct sockaddr_in own = {0};
    cr_assert(listen(fd, SOMAXCONN) == 0 && getsockname(fd, (struct sockaddr *)&own, &(socklen_t){sizeof own}) == 0);
    *address = tgl_test_format("127.0.0.1:%d", ntohs(own.sin_port));
    return fd;
}

char *tgl_rig_get(struct tgl_test_service *server, const char *path) {
    static char page[1 << 16];
    const int socket = tgl_rig_connect(tgl_test_await(&server->process, "serving metrics at ", 1), NULL);
    dprintf(socket, "GET %s HTTP/1.0\r\n\r\n", path);
    const ssize_t size = recv(socket, page, sizeof page - 1, MSG_WAITALL);
    close(socket);
    cr_assert_gt(size, 0);
    page[size] = '\0';
    return page;
}

double tgl_rig_metric(struct tgl_test_service *server, const char *series) {
    const char *name = tgl_test_format("\ntelegl_%s ", series), *line = strstr(tgl_rig_get(server, "/metrics"), name);
    cr_assert(line, "%s", series);
    return strtod(line + strlen(name), NULL);
}
