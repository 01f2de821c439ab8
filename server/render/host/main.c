/* telegl-worker renders one session, and then exits.
 *
 * The process model: telegld listens, authenticates, and never loads a driver, because drivers crash and hang. It
 * starts a worker for one tenant and one device, often before a client needs it, and talks to it over a control
 * socket. The worker confines itself, loads the driver, and only then takes over the client's socket. So a crash
 * ends one session, and what a client makes the driver do stays in a sandbox that holds no other tenant's data.
 *
 * A worker has these threads, besides the driver's:
 *
 * The main thread becomes the GL thread. It runs all the session's contexts in the order of the stream, and owns
 * everything in server/render/ that does not say otherwise.
 *
 * The link's thread reads and writes the socket, and queues packets for the GL thread.
 *
 * The frame sender reads finished frames back in a context of its own, encodes them and sends them.
 *
 * The supervisor reports the counters to telegld and obeys it, even while the GL thread hangs in the driver.
 *
 * The cache's writer runs now and then, to put large uploads on disk.
 *
 * The folders are floors, and each includes only those below it: host, session, gl, surfaces, frames, calls, device. */
#include "server/render/host/ledger.h"
#include "server/render/host/sandbox.h"
#include "server/render/host/supervisor.h"
#include "server/render/session/renderer.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { SHADER_CACHE_SHARE = 4 };

/* It stays until telegld has taken the reason in, so that a client which was handed over meanwhile is told that. */
static _Noreturn void give_up(const char *reason) {
    tglr_supervisor_report_end(reason);
    int socket;
    for (const Tgl__ControlMessage *message; (message = tglr_control_receive(TGLR_CONTROL_FD, &socket));) {
        if (message->body_case == TGL__CONTROL_MESSAGE__BODY_END)
            break;
    }
    _exit(1);
}

static void list_devices(void) {
    static struct tglr_device_entry found[TGLR_MAX_DEVICES];
    Tgl__DeviceList__Entry entries[TGLR_MAX_DEVICES], *pointers[TGLR_MAX_DEVICES];
    Tgl__DeviceList list = TGL__DEVICE_LIST__INIT;
    list.entries = pointers;
    for (const int count = tglr_device_list(found); (int)list.n_entries < count; list.n_entries++) {
        const size_t i = list.n_entries;
        pointers[i] = &entries[i];
        tgl__device_list__entry__init(&entries[i]);
        entries[i].node = found[i].identity.node;
        entries[i].pci_address = found[i].identity.pci_address;
        entries[i].uuid = found[i].identity.uuid;
        entries[i].renderer = found[i].renderer;
        entries[i].software = found[i].software;
        entries[i].usable = found[i].usable;
    }
    tglr_control_send(TGLR_CONTROL_FD, TGLR_CONTROL_MESSAGE(DEVICES, devices, &list), -1);
}

/* Paths are relative, since the worker's user may not be able to walk down to the tenant's folder. */
static void place_caches(const Tgl__WorkerSetup *setup, struct tglr_limits *limits) {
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
        tglr_sandbox_enter(setup, missing);
    if (*missing && setup->sandbox_required) {
        tgl_fail(missing, "the sandbox is required, and lacks %s", missing);
        give_up(missing);
    }
    Tgl__WorkerReady ready = TGL__WORKER_READY__INIT;
    ready.missing_layers = missing;
    ready.control_version = TGLR_CONTROL_VERSION;
    tglr_control_send(TGLR_CONTROL_FD, TGLR_CONTROL_MESSAGE(READY, ready, &ready), -1);
}

static struct tglr_device *open_device(const Tgl__WorkerSetup *setup) {
    char error[TGL_REASON_SIZE];
    struct tglr_device *device =
        tglr_device_open_named(setup->device_name, (int)setup->device, setup->device_is_software, error);
    tgl_fail(error, "the server's device %u (%s) cannot be used: %s", setup->device,
             *setup->device_name ? setup->device_name : "no name", error);
    Tgl__DeviceOpened opened = TGL__DEVICE_OPENED__INIT;
    opened.failure = device ? "" : error;
    tglr_control_send(TGLR_CONTROL_FD, TGLR_CONTROL_MESSAGE(OPENED, opened, &opened), -1);
    if (!device)
        give_up(error);
    return device;
}

static struct tglr_ledger *ledger;
static const Tgl__WorkerSetup *worker_setup;

static bool claim_memory(uint64_t bytes) {
    return tglr_ledger_claim(ledger, worker_setup->ledger_row, bytes, worker_setup->memory_bytes);
}

static uint64_t memory_of_others(void) {
    return tglr_ledger_others(ledger, worker_setup->ledger_row);
}

static void serve(struct tglr_device **device, const struct tglr_limits *limits) {
    int socket;
    Tgl__ControlMessage *message = tglr_control_receive(TGLR_CONTROL_FD, &socket);
    if (!message || message->body_case != TGL__CONTROL_MESSAGE__BODY_ATTACH || socket < 0)
        _exit(0); /* It was never needed. */
    /* A spare may have waited for days, and nothing tells it what became of its GPU meanwhile. */
    if (tglr_device_is_stale(*device)) {
        tglr_device_close(*device);
        *device = open_device(worker_setup);
    }
    struct tglr_renderer *renderer = tglr_renderer_new(*device, limits);
    const struct tgl_link_events events = tglr_renderer_events(renderer);
    struct tglr_supervisor supervisor = {.link = tgl_link_adopt(socket, message->attach->grace_ms, &events),
                                         .counters = tglr_renderer_counters(renderer),
                                         .ledger_row = &ledger->bytes[worker_setup->ledger_row],
                                         .has_gpu = !worker_setup->device_is_software};
    tgl__control_message__free_unpacked(message, NULL);
    if (!supervisor.link || !tglr_supervisor_start(&supervisor))
        give_up("the worker cannot start its threads");

    const char *failure = tglr_renderer_run(renderer, supervisor.link);
    tgl_link_close(supervisor.link, failure);
    tglr_supervisor_stop(&supervisor);
    tglr_supervisor_report_end(failure);
    tglr_renderer_free(renderer);
    tgl_link_free(supervisor.link);
}

int main(void) {
    int ledger_fd;
    Tgl__ControlMessage *message = tglr_control_receive(TGLR_CONTROL_FD, &ledger_fd);
    if (!message || message->body_case != TGL__CONTROL_MESSAGE__BODY_SETUP) {
        fputs("telegl-worker: only telegld starts this program\n", stderr);
        return 2;
    }
    const Tgl__WorkerSetup *setup = worker_setup = message->setup;
    if (setup->list_devices) {
        place_caches(setup, &(struct tglr_limits){0});
        list_devices();
        _exit(0);
    }
    if (!(ledger = tglr_ledger_map(ledger_fd)))
        give_up("the worker cannot map its tenant's ledger of memory");
    close_range(TGLR_CONTROL_FD + 1, ~0U, 0);
    signal(SIGPIPE, SIG_IGN);
    /* A group of its own keeps the terminal's signals away, and lets telegld set the priority of all its threads. */
    setpgid(0, 0);

    struct tglr_limits limits = {.surface_size = setup->surface_size,
                                 .frames_per_second = setup->frames_per_second,
                                 .memory_bytes = setup->memory_bytes,
                                 .claim_memory = claim_memory,
                                 .memory_of_others = memory_of_others};
    place_caches(setup, &limits);
    confine(setup);
    struct tglr_device *device = open_device(setup);
    serve(&device, &limits);
    /* Closing lets the driver finish writing its shader cache. But the radeonsi of Mesa 25.0 aborts in that, if it has
     * recovered from a reset. */
    if (!device->was_reset)
        tglr_device_close(device);
    _exit(0);
}
