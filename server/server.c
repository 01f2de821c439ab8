#include "server/server.h"

#include "common/clock.h"
#include "server/admin/admin.h"
#include "server/gate/gate.h"
#include "server/gate/identity.h"
#include "server/gate/relay.h"
#include "server/upgrade/takeover.h"
#include "server/upgrade/upgrade.h"
#include "server/workers/fairness.h"
#include "server/workers/memory_watch.h"
#include "server/workers/session.h"

#include <openssl/ssl.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/un.h>
#include <unistd.h>

enum { TICK_MS = TGLR_REPORT_MS, STOPPING_TICK_MS = 5 };

/* systemd's readiness protocol, which `telegl run` also uses for its private server. */
static void notify(const char *state) {
    const char *path = getenv("NOTIFY_SOCKET");
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (!path || strlen(path) >= sizeof address.sun_path)
        return;
    strcpy(address.sun_path, path);
    if (*path == '@')
        *address.sun_path = '\0';
    const int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    sendto(fd, state, strlen(state), MSG_DONTWAIT, (struct sockaddr *)&address,
           (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(path)));
    close(fd);
}

/* Takes over the config. Nothing changes unless all of it can be used. */
static bool adopt_config(struct tgl_server *server, struct tgl_config *config, char error[TGL_REASON_SIZE]) {
    SSL_CTX *tls = NULL;
    if (!tgl_devices_check(&server->devices, config, error) || !tgl_identity_load(config, &tls, error)) {
        tgl_config_free(config);
        return false;
    }
    tgl_config_free(server->config);
    SSL_CTX_free(server->tls);
    server->config = config;
    server->tls = tls;
    tgl_log_configure(config->log_json, (enum tgl_log_level)config->log_level);
    for (size_t i = 0; i < config->tenant_count; i++)
        tgl_server_tenant(server, config->tenants[i].name);
    return true;
}

static void describe_addresses(const struct tgl_config *config, char text[TGL_ADDRESSES_SIZE]) {
    snprintf(text, TGL_ADDRESSES_SIZE, "%s %s %s %s", config->listen, config->metrics, config->agent,
             config->admin_socket);
}

/* Brings what is running into line with a config that was read after it had started. */
static void follow_config(struct tgl_server *server) {
    char addresses[TGL_ADDRESSES_SIZE];
    tgl_sessions_end_revoked(server);
    tgl_workers_end_spares(server);
    describe_addresses(server->config, addresses);
    if (strcmp(addresses, server->addresses) != 0)
        tgl_log(TGL_WARNING("restart_needed"), "listen, metrics, agent and admin-socket change only at a restart");
}

static bool reload(struct tgl_server *server, char error[TGL_REASON_SIZE]) {
    struct tgl_config *config = tgl_config_load(&server->source, error);
    if (config && *server->config->path && !*config->path) {
        tgl_fail(error, "%s is gone", server->config->path);
        tgl_config_free(config);
        config = NULL;
    }
    if (!config || !adopt_config(server, config, error)) {
        tgl_log(TGL_ERROR("reload_failed"), "keeping the old config: %s", error);
        return false;
    }
    follow_config(server);
    tgl_devices_log(&server->devices, config);
    tgl_log(TGL_INFO("reloaded"), "reloaded the config, with %zu tenants", config->tenant_count);
    return true;
}

static void drain(struct tgl_server *server, bool draining) {
    server->draining = draining || server->stop_ns;
    if (server->draining)
        tgl_workers_end_spares(server);
    tgl_log(TGL_INFO("drain"), "%s, with %llu sessions", server->draining ? "draining" : "taking sessions again",
            (unsigned long long)server->session_count);
}

static void on_tick(uv_timer_t *timer) {
    struct tgl_server *server = timer->loop->data;
    tgl_gate_tick(server);
    tgl_sessions_watch(server);
    tgl_memory_watch(server);
    tgl_workers_tick(server);
    tgl_fairness_balance(server);
    if (!server->stop_ns)
        return;
    const bool late = tgl_now_ns() >= server->stop_ns;
    if (late)
        tgl_sessions_end_all(server, "the server is shutting down");
    if (TAILQ_EMPTY(&server->workers) && !tgl_relays_running())
        uv_stop(&server->loop);
    else if (late || !server->session_count)
        uv_timer_start(timer, on_tick, STOPPING_TICK_MS, TICK_MS);
}

static void on_signal(uv_signal_t *handle, int number) {
    struct tgl_server *server = handle->loop->data;
    char error[TGL_REASON_SIZE];
    if (number == SIGCHLD) {
        tgl_workers_reap(server);
        return;
    }
    if (number == SIGHUP) {
        reload(server, error);
        return;
    }
    const bool patient = number == SIGTERM && !server->stop_ns;
    server->stop_ns = tgl_now_ns() + (patient ? server->config->drain_ms * TGL_NS_PER_MS : 0);
    notify("STOPPING=1");
    drain(server, true);
    uv_timer_start(handle->data, on_tick, 0, TICK_MS);
}

static void use_all_descriptors(void) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

/* The handover is NULL for a fresh start. A trial gets this far and no further, so all that can fail is in here. */
static bool start(struct tgl_server *server, const Tgl__Handover *handover, bool is_trial,
                  char error[TGL_REASON_SIZE]) {
    struct tgl_config *config = tgl_config_load(&server->source, error);
    if (!config)
        return false;
    tgl_log_configure(config->log_json, (enum tgl_log_level)config->log_level);
    describe_addresses(config, server->addresses);
    if (!(handover ? tgl_takeover_find_devices(server, handover, error) : tgl_devices_find(&server->devices, error))) {
        tgl_config_free(config);
        return false;
    }
    return adopt_config(server, config, error) && (!handover || tgl_takeover_listeners(server, handover, error)) &&
           tgl_gate_open(server, error) && tgl_admin_open(server, error) && tgl_metrics_open(server, error) &&
           tgl_agent_open(server, error) && (!handover || tgl_takeover_sessions(server, handover, is_trial, error));
}

static void finish_takeover(struct tgl_server *server, const Tgl__Handover *handover) {
    tgl_workers_reap(server); /* No signal tells of those that exited between the two programs. */
    follow_config(server);
    tgl_log(TGL_INFO("upgraded"), "version " TGL_VERSION " has taken over from %.40s, with %llu sessions",
            handover->release, (unsigned long long)server->session_count);
    if (handover->caller >= 0)
        tgl_admin_answer(server, handover->caller, NULL);
}

/* The descriptor of the state that an earlier program has handed over, or -1. */
static int find_state(bool is_trial) {
    const char *number = getenv(TGL_HANDOVER_VARIABLE);
    const int file = is_trial ? dup(STDIN_FILENO) : number ? (int)strtol(number, NULL, 10) : -1;
    unsetenv(TGL_HANDOVER_VARIABLE);
    return file;
}

static bool begin_serving(struct tgl_server *server, bool is_trial, char error[TGL_REASON_SIZE]) {
    const int file = find_state(is_trial);
    const bool takes_over = is_trial || file >= 0;
    Tgl__Handover *handover = takes_over ? tgl_takeover_read(file, error) : NULL;
    const bool started = (handover || !takes_over) && start(server, handover, is_trial, error);
    if (is_trial)
        tgl_takeover_end_trial(server, started ? NULL : error);
    if (started && handover)
        finish_takeover(server, handover);
    tgl__handover__free_unpacked(handover, NULL);
    if (!started)
        return false;
    const struct tgl_config *config = server->config;
    tgl_devices_log(&server->devices, config);
    if (!server->draining)
        tgl_workers_start_spare(server, config->tenant_count ? &config->tenants[0] : &config->defaults);
    return true;
}

int tgl_server_run(const struct tgl_config_source *source, char **argv, bool is_trial) {
    static struct tgl_server server;
    static uv_timer_t timer;
    static const int numbers[] = {SIGCHLD, SIGHUP, SIGINT, SIGTERM};
    static uv_signal_t signals[TGL_COUNT(numbers)];
    server.source = *source;
    server.reload = reload;
    server.drain = drain;
    server.upgrade = tgl_upgrade_begin;
    TAILQ_INIT(&server.sessions);
    TAILQ_INIT(&server.workers);
    signal(SIGPIPE, SIG_IGN);
    use_all_descriptors();
    uv_loop_init(&server.loop);
    server.loop.data = &server;
    uv_timer_init(&server.loop, &timer);
    uv_timer_start(&timer, on_tick, TICK_MS, TICK_MS);
    for (size_t i = 0; i < TGL_COUNT(numbers); i++) {
        uv_signal_init(&server.loop, &signals[i]);
        signals[i].data = &timer;
        uv_signal_start(&signals[i], on_signal, numbers[i]);
    }
    tgl_upgrade_hold_signals(false);
    tgl_upgrade_init(&server, argv);

    char error[TGL_REASON_SIZE];
    const bool started = begin_serving(&server, is_trial, error);
    if (started) {
        tgl_gate_announce(&server);
        notify("READY=1");
        uv_run(&server.loop, UV_RUN_DEFAULT);
        tgl_log(TGL_INFO("stopped"), "stopped");
    } else {
        tgl_log(TGL_ERROR("start_failed"), "%s", error);
    }
    tgl_listeners_close();
    return !started;
}
