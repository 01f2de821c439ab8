/* telegl-worker renders one session. telegld starts it for one tenant and one device, often before a client needs it.
 * It confines itself, loads the driver, and only then takes the client's socket. The main thread becomes the GL thread;
 * beside it run the link's loop, the frame encoder and the supervisor. */
#include "server/render/host/ledger.h"
#include "server/render/host/sandbox.h"
#include "server/render/host/supervisor.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { SHADER_CACHE_SHARE = 4 };

static _Noreturn void give_up(const char *reason) {
    tgl_supervisor_report_end(reason);
    _exit(1);
}

static void list_devices(void) {
    static struct tgl_device_entry found[TGL_MAX_DEVICES];
    Tgl__DeviceList__Entry entries[TGL_MAX_DEVICES], *pointers[TGL_MAX_DEVICES];
    Tgl__DeviceList list = TGL__DEVICE_LIST__INIT;
    list.entries = pointers;
    for (const int count = tgl_device_list(found); (int)list.n_entries < count; list.n_entries++) {
        const size_t i = list.n_entries;
        pointers[i] = &entries[i];
        tgl__device_list__entry__init(&entries[i]);
        entries[i].node = found[i].node;
        entries[i].renderer = found[i].renderer;
        entries[i].software = found[i].software;
        entries[i].usable = found[i].usable;
    }
    tgl_control_send(TGL_CONTROL_FD, TGL_CONTROL_MESSAGE(DEVICES, devices, &list), -1);
}

/* Paths are relative, since the worker's user may not be able to walk down to the tenant's folder. */
static void place_caches(const Tgl__WorkerSetup *setup, struct tgl_render_limits *limits) {
    char error[TGL_REASON_SIZE], size[32];
    if (chdir(*setup->cache_directory ? setup->cache_directory : "/") != 0) {
        tgl_fail(error, "the worker cannot enter its cache: %s", strerror(errno));
        give_up(error);
    }
    if (!*setup->cache_directory) {
        setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
        setenv("__GL_SHADER_DISK_CACHE", "0", 1);
        return;
    }
    const uint64_t shader_bytes = setup->cache_bytes / SHADER_CACHE_SHARE;
    limits->cache_bytes = setup->cache_bytes - shader_bytes;
    limits->cache_directory = "uploads";
    setenv("MESA_SHADER_CACHE_DIR", "shaders", 1);
    snprintf(size, sizeof size, "%" PRIu64 "K", shader_bytes / 1024 + 1);
    setenv("MESA_SHADER_CACHE_MAX_SIZE", size, 1);
    setenv("__GL_SHADER_DISK_CACHE_PATH", ".", 1);
    snprintf(size, sizeof size, "%" PRIu64, shader_bytes);
    setenv("__GL_SHADER_DISK_CACHE_SIZE", size, 1);
}

static void confine(const Tgl__WorkerSetup *setup) {
    char missing[TGL_REASON_SIZE] = "every layer (the config turns it off)";
    if (setup->sandbox)
        tgl_sandbox_enter(setup, missing);
    if (*missing && setup->sandbox_required) {
        tgl_fail(missing, "the sandbox is required, and lacks %s", missing);
        give_up(missing);
    }
    Tgl__WorkerReady ready = TGL__WORKER_READY__INIT;
    ready.missing_layers = missing;
    tgl_control_send(TGL_CONTROL_FD, TGL_CONTROL_MESSAGE(READY, ready, &ready), -1);
}

static struct tgl_ledger *ledger;
static const Tgl__WorkerSetup *worker_setup;

static bool claim_memory(uint64_t bytes) {
    return tgl_ledger_claim(ledger, worker_setup->ledger_row, bytes, worker_setup->memory_bytes);
}

static void serve(struct tgl_renderer *renderer) {
    int socket;
    Tgl__ControlMessage *message = tgl_control_receive(TGL_CONTROL_FD, &socket);
    if (!message || message->body_case != TGL__CONTROL_MESSAGE__BODY_ATTACH || socket < 0)
        _exit(0); /* It was never needed. */
    const struct tgl_link_events events = tgl_renderer_events(renderer);
    struct tgl_supervisor supervisor = {.link = tgl_link_adopt(socket, message->attach->grace_ms, &events),
                                        .counters = tgl_renderer_counters(renderer),
                                        .ledger_row = &ledger->bytes[worker_setup->ledger_row]};
    tgl__control_message__free_unpacked(message, NULL);
    if (!supervisor.link || !tgl_supervisor_start(&supervisor))
        give_up("the worker cannot start its threads");

    const char *failure = tgl_renderer_run(renderer, supervisor.link);
    tgl_link_close(supervisor.link, failure);
    tgl_supervisor_stop(&supervisor);
    tgl_supervisor_report_end(failure);
    tgl_renderer_free(renderer);
    tgl_link_free(supervisor.link);
}

int main(void) {
    int ledger_fd;
    Tgl__ControlMessage *message = tgl_control_receive(TGL_CONTROL_FD, &ledger_fd);
    if (!message || message->body_case != TGL__CONTROL_MESSAGE__BODY_SETUP) {
        fputs("telegl-worker: only telegld starts this program\n", stderr);
        return 2;
    }
    const Tgl__WorkerSetup *setup = worker_setup = message->setup;
    if (setup->list_devices) {
        place_caches(setup, &(struct tgl_render_limits){0});
        list_devices();
        _exit(0);
    }
    if (!(ledger = tgl_ledger_map(ledger_fd)))
        give_up("the worker cannot map its tenant's ledger of memory");
    close_range(TGL_CONTROL_FD + 1, ~0U, 0);
    signal(SIGPIPE, SIG_IGN);
    /* A group of its own keeps the terminal's signals away, and lets telegld set the priority of all its threads. */
    setpgid(0, 0);

    struct tgl_render_limits limits = {.surface_size = setup->surface_size,
                                       .frames_per_second = setup->frames_per_second,
                                       .memory_bytes = setup->memory_bytes,
                                       .claim_memory = claim_memory};
    place_caches(setup, &limits);
    confine(setup);
    char error[TGL_REASON_SIZE];
    struct tgl_device *device = tgl_device_open((int)setup->device, error);
    if (!device)
        give_up(error);
    serve(tgl_renderer_new(device, &limits));
    tgl_device_close(device); /* Lets the driver finish writing its shader cache. */
    _exit(0);
}
