#include "server/workers/worker.h"

#include "common/clock.h"
#include "common/link/files.h"
#include "server/render/host/ledger.h"
#include "server/workers/spawn.h"

#include <errno.h>
#include <string.h>
#include <sys/param.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/common_interface_defs.h>
#endif

enum { EXIT_PATIENCE_S = 3, MESSAGES_PER_TURN = 16 };

static struct tgl_log_entry about(const struct tgl_worker *worker, enum tgl_log_level level, const char *event) {
    return (struct tgl_log_entry){level, event, worker->tenant->name, worker->session ? worker->session_id : 0};
}

static void log_line(struct tgl_worker *worker) {
    worker->line[worker->line_size] = '\0';
#ifdef __SANITIZE_ADDRESS__ /* The sandbox keeps a worker from the sanitizer's log file, so its findings go in ours.   \
                             */
    if (strstr(worker->line, "SUMMARY: ") || strstr(worker->line, "runtime error: "))
        __sanitizer_report_error_summary(worker->line);
#endif
    if (worker->line_size && tgl_log_budget_allows(&worker->log_budget))
        tgl_log(about(worker, TGL_LOG_WARNING, "worker_output"), "the worker says: %s", worker->line);
    worker->line_size = 0;
}

static void take_output(struct tgl_worker *worker, const char *bytes, ssize_t size) {
    for (ssize_t i = 0; i < size; i++) {
        if (bytes[i] != '\n')
            worker->line[worker->line_size++] = bytes[i];
        if (bytes[i] == '\n' || worker->line_size + 1 == sizeof worker->line)
            log_line(worker);
    }
}

static void lend_buffer(TGL_UNUSED uv_handle_t *handle, TGL_UNUSED size_t wanted, uv_buf_t *buffer) {
    static char bytes[16 << 10];
    *buffer = uv_buf_init(bytes, sizeof bytes);
}

static void on_output(uv_stream_t *stream, ssize_t size, const uv_buf_t *buffer) {
    take_output(stream->data, buffer->base, size);
}

static void note_missing_layers(struct tgl_worker *worker, const char *layers) {
    char *logged = worker->server->missing_layers;
    if (*layers && strncmp(layers, logged, TGL_REASON_SIZE - 1) != 0 && tgl_log_budget_allows(&worker->log_budget))
        tgl_log(TGL_WARNING("sandbox_incomplete"), "the workers' sandbox lacks %s", layers);
    snprintf(logged, TGL_REASON_SIZE, "%s", layers);
}

/* A worker says this before it reads a client's byte, so its first word on the matter can be trusted. */
static void note_device(struct tgl_worker *worker, const char *failure) {
    struct tgl_found_device *device = &worker->server->devices.entries[worker->device];
    if (*failure && !device->failing)
        tgl_log(TGL_ERROR("device_failed"), "%s", failure);
    if (!*failure && device->failing)
        tgl_log(TGL_INFO("device_recovered"), "device %d works again", worker->device);
    device->failing = *failure != '\0';
    worker->has_answered = true;
    if (!worker->session && (*failure || worker->is_probe))
        tgl_worker_end(worker, "");
}

static void take_message(struct tgl_worker *worker, const Tgl__ControlMessage *message) {
    if (message->body_case == TGL__CONTROL_MESSAGE__BODY_READY) {
        note_missing_layers(worker, message->ready->missing_layers);
        if (!worker->has_answered) /* Later it may have been taken over, and could hold up every upgrade. */
            worker->control_version = message->ready->control_version;
    } else if (message->body_case == TGL__CONTROL_MESSAGE__BODY_OPENED && !worker->has_answered) {
        note_device(worker, message->opened->failure);
    } else if (message->body_case == TGL__CONTROL_MESSAGE__BODY_REPORT && worker->session) {
        worker->events->on_report(worker->session, message->report);
    } else if (message->body_case == TGL__CONTROL_MESSAGE__BODY_ENDED && worker->session) {
        worker->events->on_end(worker->session, *message->ended->reason ? message->ended->reason : NULL);
    } else if (message->body_case == TGL__CONTROL_MESSAGE__BODY_ENDED && !worker->kill_ns) {
        tgl_log(about(worker, TGL_LOG_ERROR, "worker_failed"), "a worker cannot start: %s", message->ended->reason);
        tgl_worker_end(worker, "");
    }
}

static void on_message(uv_poll_t *poll, TGL_UNUSED int status, TGL_UNUSED int events) {
    struct tgl_worker *worker = poll->data;
    for (int turn = 0; turn < MESSAGES_PER_TURN; turn++) {
        Tgl__ControlMessage *message = tglr_control_receive(worker->channel, NULL);
        if (!message) {
            if (errno != EAGAIN) /* Its exit comes next, or else the watchdog. */
                uv_poll_stop(poll);
            return;
        }
        take_message(worker, message);
        tgl__control_message__free_unpacked(message, NULL);
    }
}

static void on_handle_closed(uv_handle_t *handle) {
    struct tgl_worker *worker = handle->data;
    if (--worker->open_handles)
        return;
    if (worker->channel >= 0)
        close(worker->channel);
    free(worker);
}

static void close_handle(struct tgl_worker *worker, void *handle) {
    ((uv_handle_t *)handle)->data = worker;
    worker->open_handles++;
    uv_close(handle, on_handle_closed);
}

static void take_last_words(struct tgl_worker *worker) {
    uv_buf_t buffer;
    uv_os_fd_t fd;
    lend_buffer(NULL, 0, &buffer);
    if (uv_fileno((uv_handle_t *)&worker->output, &fd) == 0)
        take_output(worker, buffer.base, read(fd, buffer.base, buffer.len));
    log_line(worker);
    on_message(&worker->poll, 0, 0);
}

static void take_exit(struct tgl_worker *worker, int status) {
    const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    take_last_words(worker);
    char reason[TGL_REASON_SIZE];
    if (signal)
        tgl_fail(reason, "the worker crashed: %s", strsignal(signal));
    else
        tgl_fail(reason, "the worker crashed: it exited with status %d", WEXITSTATUS(status));
    if (!worker->kill_ns || (signal && signal != SIGKILL)) {
        worker->tenant->worker_crashes++;
        tgl_log(about(worker, TGL_LOG_ERROR, "worker_crashed"), "%s", reason);
    }
    if (worker->session)
        worker->events->on_end(worker->session, reason);
    worker->tenant->ledger->bytes[worker->ledger_row] = 0;
    TAILQ_REMOVE(&worker->server->workers, worker, entry);
    close_handle(worker, &worker->output);
    close_handle(worker, &worker->poll);
}

void tgl_workers_reap(struct tgl_server *server) {
    for (struct tgl_worker *worker = TAILQ_FIRST(&server->workers), *next; worker; worker = next) {
        next = TAILQ_NEXT(worker, entry);
        int status;
        if (waitpid(worker->pid, &status, WNOHANG) == worker->pid)
            take_exit(worker, status);
    }
}

static bool make_cache(const struct tgl_config *config, const struct tgl_tenant_config *tenant, char path[PATH_MAX]) {
    if (!tenant->quotas.cache || *config->cache_directory != '/')
        return false;
    if (snprintf(path, PATH_MAX, "%s/%s", config->cache_directory, tenant->name) < PATH_MAX &&
        tgl_directory_make(config->cache_directory, 0700) && tgl_directory_make(path, 0700))
        return true;
    static struct tgl_log_budget budget;
    if (tgl_log_budget_allows(&budget))
        tgl_log(TGL_WARNING("cache_failed"), "going on without a cache: cannot make %s: %s", path, strerror(errno));
    return false;
}

static void send_setup(const struct tgl_worker *worker, const struct tgl_tenant_config *tenant) {
    const struct tgl_server *server = worker->server;
    char cache[PATH_MAX], *secrets[TGL_WORKER_SECRETS];
    Tgl__WorkerSetup setup =
        tgl_worker_setup(server->config, &tenant->quotas, &server->devices, worker->device, secrets);
    setup.ledger_row = worker->ledger_row;
    setup.cache_directory = make_cache(server->config, tenant, cache) ? cache : "";
    tglr_control_send(worker->channel, TGLR_CONTROL_MESSAGE(SETUP, setup, &setup), worker->tenant->ledger_fd);
}

static bool take_ledger_row(struct tgl_worker *worker, char error[TGL_REASON_SIZE]) {
    struct tgl_tenant *tenant = worker->tenant;
    if (!tenant->ledger) {
        tenant->ledger_fd = tglr_ledger_create();
        if (tenant->ledger_fd < 0 || !(tenant->ledger = tglr_ledger_map(tenant->ledger_fd))) {
            tgl_fail(error, "cannot make a ledger of memory: %s", strerror(errno));
            close(tenant->ledger_fd);
            return false;
        }
    }
    uint8_t taken[TGLR_LEDGER_ROWS / CHAR_BIT] = {0};
    uint32_t last = 0;
    const struct tgl_worker *other;
    TAILQ_FOREACH (other, &worker->server->workers, entry) {
        if (other->tenant == tenant) {
            setbit(taken, other->ledger_row);
            last = TGL_MAX(last, other->ledger_row);
        }
    }
    while (worker->ledger_row < TGLR_LEDGER_ROWS - 1 && isset(taken, worker->ledger_row))
        worker->ledger_row++;
    tenant->ledger->rows_in_use = TGL_MAX(last, worker->ledger_row) + 1;
    return true;
}

static void watch(struct tgl_worker *worker) {
    uv_poll_init(&worker->server->loop, &worker->poll, worker->channel);
    worker->output.data = worker->poll.data = worker;
    uv_poll_start(&worker->poll, UV_READABLE, on_message);
    uv_read_start((uv_stream_t *)&worker->output, lend_buffer, on_output);
    TAILQ_INSERT_TAIL(&worker->server->workers, worker, entry);
}

void tgl_worker_inherit(struct tgl_worker *worker, int output) {
    uv_pipe_init(&worker->server->loop, &worker->output, 0);
    uv_pipe_open(&worker->output, output);
    watch(worker);
}

static void free_handle(uv_handle_t *handle) {
    free(handle);
}

static struct tgl_worker *start(struct tgl_server *server, const struct tgl_tenant_config *tenant, int device,
                                char error[TGL_REASON_SIZE]) {
    struct tgl_worker *worker = TGL_NEW(struct tgl_worker);
    worker->server = server;
    worker->tenant = tgl_server_tenant(server, tenant->name);
    worker->device = device;
    if (!take_ledger_row(worker, error)) {
        free(worker);
        return NULL;
    }
    uv_pipe_init(&server->loop, &worker->output, 0);
    /* libuv can watch only the children that it has started, and an upgrade inherits others. So its handle is closed at
     * once, which leaves the child alone, and tgl_workers_reap() finds the exit of both kinds. */
    uv_process_t *process = TGL_NEW(uv_process_t);
    worker->channel = tgl_worker_spawn(&server->loop, process, NULL, &worker->output, error);
    worker->pid = process->pid;
    worker->control_version = TGLR_CONTROL_VERSION;
    uv_close((uv_handle_t *)process, free_handle);
    if (worker->channel < 0) {
        close_handle(worker, &worker->output);
        return NULL;
    }
    watch(worker);
    send_setup(worker, tenant);
    return worker;
}

static bool is_spare(const struct tgl_worker *worker) {
    return !worker->session && !worker->kill_ns && !worker->is_probe;
}

static int pick_device(struct tgl_server *server, const struct tgl_tenant_config *tenant) {
    unsigned loads[TGL_MAX_DEVICES] = {0};
    const struct tgl_worker *worker;
    TAILQ_FOREACH (worker, &server->workers, entry)
        loads[worker->device] += worker->session ? worker->events->load(worker->session) : 0;
    return tgl_devices_pick(&server->devices, server->config, tenant, loads);
}

static struct tgl_worker *find_spare(struct tgl_server *server, const struct tgl_tenant_config *tenant, int device) {
    struct tgl_worker *worker;
    TAILQ_FOREACH (worker, &server->workers, entry) {
        if (is_spare(worker) && worker->device == device && strcmp(worker->tenant->name, tenant->name) == 0)
            break;
    }
    return worker;
}

struct tgl_worker *tgl_worker_take(struct tgl_server *server, const struct tgl_tenant_config *tenant,
                                   char error[TGL_REASON_SIZE]) {
    const int device = pick_device(server, tenant);
    struct tgl_worker *spare = find_spare(server, tenant, device);
    return spare ? spare : start(server, tenant, device, error);
}

/* Sessions keep away from a failing device, so without a probe nothing would notice that it is back. */
static void start_probes(struct tgl_server *server, const struct tgl_tenant_config *tenant) {
    char unused[TGL_REASON_SIZE];
    uint32_t being_tried = 0;
    struct tgl_worker *worker;
    TAILQ_FOREACH (worker, &server->workers, entry)
        being_tried |= (uint32_t)!worker->has_answered << worker->device;
    for (int i = 0; i < server->devices.count; i++) {
        if (server->devices.entries[i].failing && !(being_tried & 1U << i) &&
            (worker = start(server, tenant, i, unused)))
            worker->is_probe = true;
    }
}

void tgl_workers_start_spare(struct tgl_server *server, const struct tgl_tenant_config *tenant) {
    char error[TGL_REASON_SIZE];
    start_probes(server, tenant);
    const int device = pick_device(server, tenant);
    if (!server->config->spare_workers || server->devices.entries[device].failing || find_spare(server, tenant, device))
        return;
    if (!start(server, tenant, device, error))
        tgl_log(TGL_ERROR("worker_failed"), "%s", error);
    uint64_t spares = 0;
    struct tgl_worker *worker;
    TAILQ_FOREACH (worker, &server->workers, entry)
        spares += is_spare(worker);
    TAILQ_FOREACH (worker, &server->workers, entry) {
        if (is_spare(worker) && spares > server->config->spare_workers) {
            tgl_worker_end(worker, "");
            spares--;
        }
    }
}

void tgl_workers_end_spares(struct tgl_server *server) {
    struct tgl_worker *worker;
    TAILQ_FOREACH (worker, &server->workers, entry) {
        if (is_spare(worker) || worker->is_probe) {
            tgl_worker_end(worker, "");
            kill(worker->pid, SIGKILL);
        }
    }
}

bool tgl_worker_attach(struct tgl_worker *worker, int socket, uint32_t grace_ms, uint64_t received) {
    Tgl__WorkerAttach attach = TGL__WORKER_ATTACH__INIT;
    attach.grace_ms = grace_ms;
    attach.received = received;
    return tglr_control_send(worker->channel, TGLR_CONTROL_MESSAGE(ATTACH, attach, &attach), socket);
}

void tgl_worker_end(struct tgl_worker *worker, const char *reason) {
    Tgl__WorkerEnd end = TGL__WORKER_END__INIT;
    end.reason = (char *)reason;
    tglr_control_send(worker->channel, TGLR_CONTROL_MESSAGE(END, end, &end), -1);
    worker->tenant->ledger->bytes[worker->ledger_row] = 0;
    worker->kill_ns = tgl_now_ns() + EXIT_PATIENCE_S * TGL_NS_PER_S;
}

void tgl_workers_tick(struct tgl_server *server) {
    const uint64_t now = tgl_now_ns();
    struct tgl_worker *worker;
    TAILQ_FOREACH (worker, &server->workers, entry) {
        if (worker->kill_ns && now >= worker->kill_ns)
            kill(worker->pid, SIGKILL);
    }
}
