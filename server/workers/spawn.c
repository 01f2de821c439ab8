#include "server/workers/spawn.h"

#include "common/link/files.h"
#include "common/link/text.h"

#include <errno.h>
#include <fnmatch.h>
#include <string.h>
#include <unistd.h>

enum { LISTING_PATIENCE_S = 60 };

/* A worker gets what configures a driver, and nothing else that might be a secret. */
static bool is_for_worker(const char *setting) {
    static const char *const patterns[] = {
        "MESA_*",
        "LIBGL_*",
        "GALLI*",
        "LP_*",
        "EGL_*",
        "__EGL_*",
        "__GL_*",
        "__NV_*",
        "NVIDIA_*",
        "DRI*",
        "INTEL_*",
        "AMD_*",
        "R600_*",
        "NOUVEAU_*",
        "ZINK_*",
        "LD_*=*",
        "GLIBC_*=*",
        "MALLOC_*=*",
        "*SAN_OPTIONS=*",
        "TELEGL_SCRUB=*",
        "TELEGL_GPU_PATH=*",
        "force_gl_names_reuse=*",
    };
    if (fnmatch("__EGL_VENDOR_LIBRARY_FILENAMES=*telegl_egl.json*", setting, 0) == 0)
        return false; /* This telegld was itself started under `telegl run`. */
    for (size_t i = 0; i < TGL_COUNT(patterns); i++) {
        if (fnmatch(patterns[i], setting, 0) == 0)
            return true;
    }
    return false;
}

static char **worker_environment(void) {
    size_t count = 0;
    while (environ[count])
        count++;
    char **settings = tgl_checked(calloc(count + 1, sizeof *settings)), **next = settings;
    for (char **setting = environ; *setting; setting++) {
        if (!is_for_worker(*setting))
            continue;
        /* The sandbox would keep a sanitizer from its log file. */
        const bool sanitizer = fnmatch("*SAN_OPTIONS=*", *setting, 0) == 0;
        if (asprintf(next++, "%s%s", *setting, sanitizer ? ":log_path=stderr" : "") < 0)
            tgl_checked(NULL);
    }
    return settings;
}

int tgl_worker_spawn(uv_loop_t *loop, uv_process_t *process, uv_exit_cb on_exit, uv_pipe_t *output,
                     char error[TGL_REASON_SIZE]) {
    static char path[PATH_MAX];
    static char **environment;
    const bool found = environment || tgl_install_path(path, "render", TGL_WORKER_DIRECTORY, "telegl-worker", error);
    if (found && !environment)
        environment = worker_environment();

    int channel[2] = {-1, -1};
    const int failure = socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, channel) ? -errno : 0;
    uv_stdio_container_t stdio[] = {
        {.flags = UV_IGNORE},
        {.flags = UV_IGNORE},
        output ? (uv_stdio_container_t){UV_CREATE_PIPE | UV_WRITABLE_PIPE, {.stream = (uv_stream_t *)output}}
               : (uv_stdio_container_t){UV_INHERIT_FD, {.fd = STDERR_FILENO}},
        [TGLR_CONTROL_FD] = {UV_INHERIT_FD, {.fd = channel[1]}},
    };
    const uv_process_options_t options = {.exit_cb = on_exit,
                                          .file = found ? path : "",
                                          .args = (char *[]){"telegl-worker", NULL},
                                          .env = environment,
                                          .stdio_count = TGL_COUNT(stdio),
                                          .stdio = stdio};
    /* Even when it must fail, since that is what makes the handle one that can be closed. */
    const int status = uv_spawn(loop, process, &options);
    close(channel[1]);
    if (status == 0)
        return channel[0];
    close(channel[0]);
    if (found)
        tgl_fail(error, "cannot start %s: %s", path, uv_strerror(failure ? failure : status));
    return -1;
}

Tgl__WorkerSetup tgl_worker_setup(struct tgl_config *config, const struct tgl_quotas *quotas,
                                  const struct tgl_devices *devices, int device, char *secrets[TGL_WORKER_SECRETS]) {
    Tgl__WorkerSetup setup = TGL__WORKER_SETUP__INIT;
    setup.control_version = TGLR_CONTROL_VERSION;
    setup.device = (uint32_t)device;
    setup.device_name = (char *)tgl_device_name(&devices->entries[device]);
    setup.device_is_software = devices->entries[device].software;
    setup.surface_size = (uint32_t)quotas->surface_size;
    setup.frames_per_second = (uint32_t)quotas->frame_rate;
    setup.memory_bytes = quotas->memory;
    setup.cache_bytes = quotas->cache;
    setup.sandbox = config->sandbox != TGL_SANDBOX_OFF;
    setup.sandbox_required = config->sandbox == TGL_SANDBOX_REQUIRED;
    setup.user = config->worker_user;
    setup.driver_paths = config->driver_paths;
    setup.secret_paths = secrets;
    if (*config->key == '/')
        secrets[setup.n_secret_paths++] = config->key;
    if (config->tenant_count)
        secrets[setup.n_secret_paths++] = config->path;
    return setup;
}

static void on_lister_exit(uv_process_t *process, TGL_UNUSED int64_t status, TGL_UNUSED int signal) {
    uv_close((uv_handle_t *)process, NULL);
}

static bool ask_for_devices(int channel, struct tgl_devices *devices, char error[TGL_REASON_SIZE]) {
    Tgl__WorkerSetup setup = TGL__WORKER_SETUP__INIT;
    setup.list_devices = true;
    setsockopt(channel, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval){LISTING_PATIENCE_S, 0}, sizeof(struct timeval));
    tglr_control_send(channel, TGLR_CONTROL_MESSAGE(SETUP, setup, &setup), -1);
    Tgl__ControlMessage *answer = tglr_control_receive(channel, NULL);
    const bool answered = answer && answer->body_case == TGL__CONTROL_MESSAGE__BODY_DEVICES;
    devices->count = answered ? (int)TGL_MIN(answer->devices->n_entries, TGL_MAX_DEVICES) : 0;
    for (int i = 0; answered && i < devices->count; i++) {
        const Tgl__DeviceList__Entry *from = answer->devices->entries[i];
        struct tgl_found_device *to = &devices->entries[i];
        *to = (struct tgl_found_device){.software = from->software, .usable = from->usable};
        tgl_text_copy_printable(to->node, sizeof to->node, from->node);
        tgl_text_copy_printable(to->pci_address, sizeof to->pci_address, from->pci_address);
        tgl_text_copy_printable(to->uuid, sizeof to->uuid, from->uuid);
        tgl_text_copy_printable(to->renderer, sizeof to->renderer, from->renderer);
    }
    tgl__control_message__free_unpacked(answer, NULL);
    return answered || tgl_fail(error, "the worker crashed or hung while it listed the EGL devices");
}

bool tgl_devices_find(struct tgl_devices *devices, char error[TGL_REASON_SIZE]) {
    uv_loop_t loop;
    uv_process_t process;
    uv_loop_init(&loop);
    const int channel = tgl_worker_spawn(&loop, &process, on_lister_exit, NULL, error);
    const bool found = channel >= 0 && ask_for_devices(channel, devices, error);
    if (channel >= 0) {
        uv_process_kill(&process, SIGKILL);
        close(channel);
    } else {
        uv_close((uv_handle_t *)&process, NULL);
    }
    uv_run(&loop, UV_RUN_DEFAULT);
    uv_loop_close(&loop);
    return found;
}
