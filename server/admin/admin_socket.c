#include "common/clock.h"
#include "common/link/files.h"
#include "server/admin/admin.h"
#include "server/listener.h"
#include "server/workers/session.h"

#include <errno.h>
#include <fcntl.h>
#include <jansson.h>
#include <libgen.h>
#include <string.h>
#include <unistd.h>

enum { MAX_CALLERS = 32 };

struct caller {
    uv_pipe_t pipe;
    uv_write_t write;
    char request[64];
    size_t request_size;
    char *answer;
};

static unsigned caller_count;

bool tgl_admin_address(const struct tgl_config *config, char address[PATH_MAX + 8]) {
    const char *runtime = geteuid() == 0 ? "/run" : getenv("XDG_RUNTIME_DIR");
    if (*config->admin_socket)
        snprintf(address, PATH_MAX + 8, "unix:%s", config->admin_socket);
    else if (runtime)
        snprintf(address, PATH_MAX + 8, "unix:%s/telegl/admin.sock", runtime);
    return *config->admin_socket ? *config->admin_socket == '/' : runtime != NULL;
}

static json_t *describe_session(const struct tgl_session *session) {
    const uint64_t *totals = session->totals;
    const struct {
        const char *key;
        uint64_t value;
    } numbers[] = {
        {"worker_pid", (uint64_t)session->worker->pid},
        {"device", (uint64_t)session->worker->device},
        {"age_ms", (tgl_now_ns() - session->opened_ns) / TGL_NS_PER_MS},
        {"frames", totals[TGLR_TOTAL_FRAMES]},
        {"bytes_sent", totals[TGLR_TOTAL_BYTES_SENT]},
        {"bytes_received", totals[TGLR_TOTAL_BYTES_RECEIVED]},
        {"memory_bytes", session->memory_bytes},
        {"cpu_ms", totals[TGLR_TOTAL_CPU_NS] / TGL_NS_PER_MS},
        {"round_trip_us", session->round_trip_ns / 1000},
        {"resumes", totals[TGLR_TOTAL_RESUMES]},
    };
    json_t *object = json_pack("{sI ss ss ss sb sb}", "id", (json_int_t)session->id, "tenant",
                               session->worker->tenant->name, "program", session->program, "client", session->peer,
                               "tls", session->tls, "connected", session->connected);
    for (size_t i = 0; i < TGL_COUNT(numbers); i++)
        json_object_set_new(object, numbers[i].key, json_integer((json_int_t)TGL_MIN(numbers[i].value, INT64_MAX)));
    return object;
}

static json_t *describe(struct tgl_server *server) {
    json_t *sessions = json_array();
    const struct tgl_session *session;
    TAILQ_FOREACH (session, &server->sessions, entry)
        json_array_append_new(sessions, describe_session(session));
    return json_pack("{ss ss sb sI so}", "server", server->config->name, "version", TGL_VERSION, "draining",
                     server->draining, "max_sessions", (json_int_t)server->config->max_sessions, "sessions", sessions);
}

static bool obey(struct tgl_server *server, const char *request, char error[TGL_REASON_SIZE]) {
    if (strncmp(request, "kill ", strlen("kill ")) == 0) {
        char *end;
        const char *id = request + strlen("kill ");
        struct tgl_session *session = tgl_session_find(server, strtoull(id, &end, 10));
        if (!session || *end)
            return tgl_fail(error, "there is no session %s", id);
        tgl_session_end(session, "the server's administrator ended the session");
    } else if (strcmp(request, "drain") == 0 || strcmp(request, "undrain") == 0) {
        if (server->stop_ns && *request == 'u')
            return tgl_fail(error, "the server is stopping");
        server->drain(server, *request == 'd');
    } else if (strcmp(request, "reload") == 0) {
        return server->reload(server, error);
    } else if (strcmp(request, "status") != 0) {
        return tgl_fail(error, TGL_ADMIN_UNKNOWN_COMMAND);
    }
    return true;
}

static void free_caller(uv_handle_t *handle) {
    struct caller *caller = (struct caller *)handle;
    free(caller->answer);
    free(caller);
    caller_count--;
}

static void on_written(uv_write_t *write, TGL_UNUSED int status) {
    uv_close((uv_handle_t *)write->handle, free_caller);
}

static void lend_buffer(uv_handle_t *handle, TGL_UNUSED size_t wanted, uv_buf_t *buffer) {
    struct caller *caller = (struct caller *)handle;
    *buffer = uv_buf_init(caller->request + caller->request_size,
                          (unsigned)(sizeof caller->request - 1 - caller->request_size));
}

static void answer(struct caller *caller, const char *failure) {
    char text[TGL_REASON_SIZE];
    tgl_text_copy_printable(text, sizeof text, failure ? failure : "");
    json_t *object = failure ? json_pack("{ss}", "error", text) : describe(caller->pipe.loop->data);
    caller->answer = tgl_checked(json_dumps(object, JSON_COMPACT));
    json_decref(object);
    const uv_buf_t buffer = {caller->answer, strlen(caller->answer)};
    if (uv_write(&caller->write, (uv_stream_t *)&caller->pipe, &buffer, 1, on_written) != 0)
        uv_close((uv_handle_t *)&caller->pipe, free_caller);
}

/* The answer may come from another program, so the upgrade gets a descriptor of its own for the connection. */
static bool begin_upgrade(struct tgl_server *server, struct caller *caller, char error[TGL_REASON_SIZE]) {
    uv_os_fd_t socket = -1;
    uv_fileno((uv_handle_t *)&caller->pipe, &socket);
    const int copy = fcntl(socket, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    if (copy < 0)
        return tgl_fail(error, "cannot keep the connection: %s", strerror(errno));
    if (server->upgrade(server, copy, error))
        return true;
    close(copy);
    return false;
}

static void on_request(uv_stream_t *stream, ssize_t size, TGL_UNUSED const uv_buf_t *buffer) {
    struct caller *caller = (struct caller *)stream;
    if (size < 0) {
        uv_close((uv_handle_t *)stream, free_caller);
        return;
    }
    caller->request_size += (size_t)size;
    if (!strchr(caller->request, '\n'))
        return;
    uv_read_stop(stream);
    struct tgl_server *server = stream->loop->data;
    const char *request = tgl_text_trim(caller->request);
    char error[TGL_REASON_SIZE] = "";
    if (strcmp(request, "upgrade") != 0)
        answer(caller, obey(server, request, error) ? NULL : error);
    else if (begin_upgrade(server, caller, error))
        uv_close((uv_handle_t *)stream, free_caller);
    else
        answer(caller, error);
}

static struct caller *new_caller(uv_loop_t *loop, int socket) {
    caller_count++;
    struct caller *caller = TGL_NEW(struct caller);
    uv_pipe_init(loop, &caller->pipe, 0);
    uv_pipe_open(&caller->pipe, socket);
    return caller;
}

static void on_caller(struct tgl_listener *listener, int socket, TGL_UNUSED const struct tgl_endpoint *peer) {
    if (caller_count >= MAX_CALLERS)
        close(socket);
    else
        uv_read_start((uv_stream_t *)&new_caller(listener->poll.loop, socket)->pipe, lend_buffer, on_request);
}

void tgl_admin_answer(struct tgl_server *server, int socket, const char *failure) {
    answer(new_caller(&server->loop, socket), failure);
}

bool tgl_admin_has_callers(void) {
    return caller_count > 0;
}

bool tgl_admin_open(struct tgl_server *server, char error[TGL_REASON_SIZE]) {
    char address[PATH_MAX + 8], path[PATH_MAX + 8];
    if (tgl_admin_address(server->config, address)) {
        strcpy(path, address + strlen("unix:"));
        tgl_directory_make(dirname(path), 0755);
    } else {
        *address = '\0';
    }
    const struct tgl_listener *listener;
    if (tgl_listener_provide(&server->loop, TGL_LISTENS_FOR_ADMIN, address, on_caller, &listener, error))
        return true;
    if (*server->config->admin_socket)
        return false;
    /* Another telegld may have the usual place. */
    tgl_log(TGL_WARNING("no_admin_socket"), "going on without an admin socket: %s", error);
    return true;
}
