#include "server/check/trial.h"

#include "server/render/host/ledger.h"

#include <errno.h>
#include <ftw.h>
#include <seccomp.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { START_PATIENCE_MS = 60000, MAX_NOTES = 100, CACHE_BYTES = 16 << 20, WALK_DESCRIPTORS = 8 };

bool tgl_trial_fail(struct tgl_trial *trial, const char *format, ...) {
    if (*trial->failure)
        return false;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(trial->failure, sizeof trial->failure, format, arguments);
    va_end(arguments);
    tgl_text_copy_printable(trial->failure, sizeof trial->failure, trial->failure);
    return false;
}

static void add_note(json_t *list, const char *text) {
    char printable[TGL_REASON_SIZE];
    tgl_text_copy_printable(printable, sizeof printable, text);
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (strcmp(json_string_value(json_array_get(list, i)), printable) == 0)
            return;
    }
    if (*printable && json_array_size(list) < MAX_NOTES)
        json_array_append_new(list, json_string(printable));
}

static void note_refusal(struct tgl_trial_notes *notes, const Tgl__SandboxRefusal *refusal) {
    if (refusal->call < 0) {
        notes->lacks_refusals = true;
    } else if (*refusal->path) {
        add_note(notes->refused_files, refusal->path);
    } else {
        char number[32], *name = seccomp_syscall_resolve_num_arch(SCMP_ARCH_NATIVE, refusal->call);
        snprintf(number, sizeof number, "number %d", refusal->call);
        add_note(notes->refused_calls, name ? name : number);
        free(name);
    }
}

static void take_message(struct tgl_trial *trial, const Tgl__ControlMessage *message) {
    if (message->body_case == TGL__CONTROL_MESSAGE__BODY_READY) {
        tgl_text_copy_printable(trial->missing_layers, TGL_REASON_SIZE, message->ready->missing_layers);
    } else if (message->body_case == TGL__CONTROL_MESSAGE__BODY_REPORT) {
        tgl_text_copy_printable(trial->gpu_bytes_fault, TGL_REASON_SIZE, message->report->gpu_bytes_fault);
        trial->has_reported = true;
    } else if (message->body_case == TGL__CONTROL_MESSAGE__BODY_REFUSAL) {
        note_refusal(trial->notes, message->refusal);
    } else if (message->body_case == TGL__CONTROL_MESSAGE__BODY_ENDED) {
        tgl_trial_fail(trial, "%s", *message->ended->reason ? message->ended->reason : "the worker ended");
    }
}

static void on_message(uv_poll_t *poll, TGL_UNUSED int status, TGL_UNUSED int events) {
    struct tgl_trial *trial = poll->loop->data;
    for (Tgl__ControlMessage *message; (message = tglr_control_receive(trial->channel, NULL));) {
        take_message(trial, message);
        tgl__control_message__free_unpacked(message, NULL);
    }
    if (errno != EAGAIN)
        uv_poll_stop(poll);
}

static void lend_byte(uv_handle_t *handle, TGL_UNUSED size_t wanted, uv_buf_t *buffer) {
    struct tgl_trial *trial = handle->loop->data;
    *buffer = uv_buf_init(trial->line + trial->line_size, 1);
}

/* A driver says little, so it is read byte by byte. */
static void on_output(uv_stream_t *stream, ssize_t size, const uv_buf_t *buffer) {
    struct tgl_trial *trial = stream->loop->data;
    if (size > 0 && *buffer->base != '\n' && ++trial->line_size + 1 < sizeof trial->line)
        return;
    if (size) {
        trial->line[trial->line_size] = '\0';
        add_note(trial->notes->output, trial->line);
        trial->line_size = 0;
    }
}

static void on_worker_exit(uv_process_t *process, int64_t status, int signal) {
    struct tgl_trial *trial = process->loop->data;
    trial->is_running = false;
    on_message(&trial->poll, 0, 0);
    if (signal)
        tgl_trial_fail(trial, "the worker crashed: %s", strsignal(signal));
    else
        tgl_trial_fail(trial, "the worker exited with status %d", (int)status);
}

static void on_timeout(uv_timer_t *timer) {
    struct tgl_trial *trial = timer->loop->data;
    tgl_trial_fail(trial, "the driver hung for %g s", (double)trial->patience_ms / 1000);
    uv_stop(timer->loop); /* Or the loop would go on to wait for the worker. */
}

static void on_packet(void *user, struct tgl_packet *packet) {
    struct tgl_trial *trial = user;
    pthread_mutex_lock(&trial->lock);
    packet->next = NULL;
    *trial->last = packet;
    trial->last = &packet->next;
    pthread_mutex_unlock(&trial->lock);
    uv_async_send(&trial->wake);
}

/* The control channel or the worker's exit tells the cause. */
static void on_closed(TGL_UNUSED void *user, TGL_UNUSED const char *reason) {}

static struct tgl_packet *take_packet(struct tgl_trial *trial) {
    pthread_mutex_lock(&trial->lock);
    struct tgl_packet *packet = trial->first;
    if (packet && !(trial->first = packet->next))
        trial->last = &trial->first;
    pthread_mutex_unlock(&trial->lock);
    return packet;
}

static void begin_wait(struct tgl_trial *trial) {
    uv_update_time(&trial->loop);
    uv_timer_start(&trial->timer, on_timeout, trial->patience_ms, 0);
}

struct tgl_packet *tgl_trial_receive(struct tgl_trial *trial, Tgl__Message__BodyCase kind) {
    for (begin_wait(trial); !*trial->failure;) {
        struct tgl_packet *packet = take_packet(trial);
        if (packet && packet->message->body_case == kind)
            return packet;
        if (packet)
            tgl_packet_free(packet);
        else
            uv_run(&trial->loop, UV_RUN_ONCE);
    }
    return NULL;
}

void tgl_trial_await_report(struct tgl_trial *trial) {
    for (begin_wait(trial); !*trial->failure && !trial->has_reported;)
        uv_run(&trial->loop, UV_RUN_ONCE);
}

void tgl_trial_send(struct tgl_trial *trial, const Tgl__Message *message, struct tgl_payload *payload) {
    if (!*trial->failure)
        tgl_link_send(trial->link, message, payload);
    else if (payload)
        tgl_payload_free(payload);
}

/* The driver gets a shader cache, as in a session, but not a tenant's. The worker's user comes to own the inner folder,
 * and the outer one keeps that user's other processes out of it. */
static bool make_cache(struct tgl_trial *trial, char cache[PATH_MAX]) {
    strcpy(trial->folder, "/tmp/telegld-check-XXXXXX");
    if (!mkdtemp(trial->folder))
        *trial->folder = '\0';
    snprintf(cache, PATH_MAX, "%s/cache", trial->folder);
    return *trial->folder && mkdir(cache, 0700) == 0;
}

static void set_up(struct tgl_trial *trial, struct tgl_config *config, const struct tgl_devices *devices, int device) {
    char cache[PATH_MAX], *secrets[TGL_WORKER_SECRETS];
    const struct tgl_quotas quotas = {.memory = TGL_TRIAL_QUOTA, .cache = CACHE_BYTES};
    Tgl__WorkerSetup setup = tgl_worker_setup(config, &quotas, devices, device, secrets);
    setup.cache_directory = make_cache(trial, cache) ? cache : "";
    setup.lists_refusals = true;
    const int ledger = tglr_ledger_create();
    tglr_control_send(trial->channel, TGLR_CONTROL_MESSAGE(SETUP, setup, &setup), ledger);
    close(ledger);
}

static void attach(struct tgl_trial *trial) {
    int sockets[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) == 0) {
        Tgl__WorkerAttach message = TGL__WORKER_ATTACH__INIT;
        tglr_control_send(trial->channel, TGLR_CONTROL_MESSAGE(ATTACH, attach, &message), sockets[1]);
        close(sockets[1]);
        trial->link = tgl_link_adopt(
            sockets[0], 0, &(struct tgl_link_events){.on_packet = on_packet, .on_closed = on_closed, .user = trial});
    }
    if (!trial->link)
        tgl_trial_fail(trial, "cannot connect to the worker: %s", strerror(errno));
}

struct tgl_trial *tgl_trial_start(struct tgl_config *config, const struct tgl_devices *devices, int device,
                                  struct tgl_trial_notes *notes) {
    struct tgl_trial *trial = TGL_NEW(struct tgl_trial);
    trial->notes = notes;
    trial->last = &trial->first;
    pthread_mutex_init(&trial->lock, NULL);
    uv_loop_init(&trial->loop);
    trial->loop.data = trial;
    uv_timer_init(&trial->loop, &trial->timer);
    uv_async_init(&trial->loop, &trial->wake, NULL);
    uv_pipe_init(&trial->loop, &trial->output, 0);
    trial->channel = tgl_worker_spawn(&trial->loop, &trial->process, on_worker_exit, &trial->output, trial->failure);
    trial->is_running = trial->channel >= 0;
    if (!trial->is_running)
        return trial;
    set_up(trial, config, devices, device);
    attach(trial);
    uv_poll_init(&trial->loop, &trial->poll, trial->channel);
    uv_poll_start(&trial->poll, UV_READABLE, on_message);
    uv_read_start((uv_stream_t *)&trial->output, lend_byte, on_output);

    trial->patience_ms = START_PATIENCE_MS;
    trial->description = tgl_trial_receive(trial, TGL__MESSAGE__BODY_DEVICE);
    if (trial->description) {
        trial->device = trial->description->message->device;
        on_message(&trial->poll, 0, 0); /* The word on the sandbox was sent first, but by another way. */
    }
    if (config->defaults.quotas.watchdog_ms)
        trial->patience_ms = config->defaults.quotas.watchdog_ms;
    return trial;
}

static void close_handle(uv_handle_t *handle, TGL_UNUSED void *unused) {
    uv_close(handle, NULL);
}

static int remove_entry(const char *path, TGL_UNUSED const struct stat *status, TGL_UNUSED int type,
                        TGL_UNUSED struct FTW *walk) {
    return remove(path);
}

static void on_deadline(uv_timer_t *timer) {
    uv_stop(timer->loop);
}

/* A process that is stuck in the kernel's driver may never die, so this wait has an end too. */
static void reap(struct tgl_trial *trial) {
    if (trial->is_running)
        uv_process_kill(&trial->process, SIGKILL);
    uv_update_time(&trial->loop);
    uv_timer_start(&trial->timer, on_deadline, START_PATIENCE_MS, 0);
    while ((trial->is_running || uv_is_active((uv_handle_t *)&trial->output)) &&
           uv_is_active((uv_handle_t *)&trial->timer))
        uv_run(&trial->loop, UV_RUN_ONCE);
}

void tgl_trial_end(struct tgl_trial *trial) {
    reap(trial);
    if (trial->link)
        tgl_link_free(trial->link);
    for (struct tgl_packet *packet; (packet = take_packet(trial));)
        tgl_packet_free(packet);
    if (trial->description)
        tgl_packet_free(trial->description);
    if (trial->batch)
        tgl_payload_free(trial->batch);
    uv_walk(&trial->loop, close_handle, NULL);
    uv_run(&trial->loop, UV_RUN_DEFAULT);
    uv_loop_close(&trial->loop);
    if (trial->channel >= 0)
        close(trial->channel);
    if (*trial->folder)
        nftw(trial->folder, remove_entry, WALK_DESCRIPTORS, FTW_DEPTH | FTW_PHYS);
    pthread_mutex_destroy(&trial->lock);
    free(trial);
}
