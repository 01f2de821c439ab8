#include "server/upgrade/upgrade.h"

#include "common/clock.h"
#include "server/admin/admin.h"
#include "server/gate/gate.h"
#include "server/upgrade/snapshot.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    TRIAL_PATIENCE_S = 70, /* More than a worker may take to list the devices. */
    SETTLE_MS = 500,       /* For handshakes. Much less than a client waits for an answer. */
    SETTLE_STEP_MS = 5,
    INPUTS = 4,
};

static struct upgrade {
    char program[PATH_MAX]; /* As it was named at the start, so that a symbolic link is followed anew. */
    char **argv;
    uv_timer_t timer;

    bool is_under_way;
    int caller;
    struct stat inputs[INPUTS];
    uv_process_t trial;
    int verdict_file, message_file; /* The trial's standard output and error. */
    bool has_timed_out;
    char failure[TGL_REASON_SIZE];
    Tgl__HandoverVerdict *verdict;
    uint64_t settled_ns;
} upgrade;

void tgl_upgrade_init(struct tgl_server *server, char **argv) {
    const char *path = (const char *)getauxval(AT_EXECFN); /* NOLINT(performance-no-int-to-ptr) */
    char directory[PATH_MAX / 2] = "";
    const bool is_relative = *path != '/' && getcwd(directory, sizeof directory);
    snprintf(upgrade.program, sizeof upgrade.program, "%s%s%s", directory, is_relative ? "/" : "", path);
    upgrade.argv = argv;
    uv_timer_init(&server->loop, &upgrade.timer);
}

void tgl_upgrade_hold_signals(bool holds) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGHUP);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(holds ? SIG_BLOCK : SIG_UNBLOCK, &signals, NULL);
}

/* The program's own command line, after the option if there is one. The caller frees the array. */
static char **command_line(char *option) {
    size_t count = 0;
    while (upgrade.argv[count])
        count++;
    char **words = tgl_checked(calloc(count + 2, sizeof *words));
    words[0] = upgrade.program;
    words[1] = option;
    memcpy(words + (option ? 2 : 1), upgrade.argv + 1, (count - 1) * sizeof *words);
    return words;
}

/* The trial vouches only for the files as it found them. One that is missing gives zeros. */
static void stat_inputs(const struct tgl_server *server, struct stat inputs[INPUTS]) {
    char config[PATH_MAX];
    tgl_config_path(&server->source, config);
    const char *const paths[INPUTS] = {upgrade.program, config, server->config->certificate, server->config->key};
    for (int i = 0; i < INPUTS; i++) {
        if (stat(paths[i], &inputs[i]) != 0 || !S_ISREG(inputs[i].st_mode))
            inputs[i] = (struct stat){0};
    }
}

static bool have_inputs_changed(const struct tgl_server *server) {
    struct stat inputs[INPUTS];
    stat_inputs(server, inputs);
    for (int i = 0; i < INPUTS; i++) {
        const struct stat *now = &inputs[i], *then = &upgrade.inputs[i];
        if (now->st_ino != then->st_ino || now->st_size != then->st_size ||
            now->st_ctim.tv_sec != then->st_ctim.tv_sec || now->st_ctim.tv_nsec != then->st_ctim.tv_nsec)
            return true;
    }
    return false;
}

/* Returns a file that holds the state, or -1. */
static int write_state(const Tgl__Handover *handover, char error[TGL_REASON_SIZE]) {
    const int file = memfd_create("telegl-handover", MFD_CLOEXEC);
    if (file >= 0 && tgl_handover_write(file, &handover->base))
        return file;
    tgl_fail(error, "cannot write the state: %s", strerror(errno));
    close(file);
    return -1;
}

static void give_up(struct tgl_server *server) {
    tgl_fail(upgrade.failure, "the old program goes on serving: %s", upgrade.failure);
    tgl_log(TGL_ERROR("upgrade_failed"), "%s", upgrade.failure);
    tgl_listeners_pause(false);
    tgl_upgrade_hold_signals(false);
    tgl_admin_answer(server, upgrade.caller, upgrade.failure);
    tgl__handover_verdict__free_unpacked(upgrade.verdict, NULL);
    upgrade.verdict = NULL;
    upgrade.is_under_way = false;
}

/* Returns only on failure. No turn of the loop lies between the snapshot and the exec, so the snapshot is exact. */
static void become_new_program(const struct tgl_server *server) {
    Tgl__Handover *handover = tgl_snapshot_take(server);
    handover->caller = upgrade.caller;
    handover->findings = upgrade.verdict->findings;
    const int file = write_state(handover, upgrade.failure);
    handover->findings = (ProtobufCBinaryData){0};
    if (file >= 0) {
        char number[16], **words = command_line(NULL);
        snprintf(number, sizeof number, "%d", file);
        setenv(TGL_HANDOVER_VARIABLE, number, true);
        fcntl(file, F_SETFD, 0);
        tgl_snapshot_pass_descriptors(handover, true);
        execv(upgrade.program, words);
        tgl_fail(upgrade.failure, "cannot run %.400s: %s", upgrade.program, strerror(errno));
        tgl_snapshot_pass_descriptors(handover, false);
        unsetenv(TGL_HANDOVER_VARIABLE);
        free(words);
        close(file);
    }
    tgl__handover__free_unpacked(handover, NULL);
}

static void on_settling(uv_timer_t *timer) {
    struct tgl_server *server = timer->loop->data;
    if ((server->gate->visitor_count || tgl_admin_has_callers()) && tgl_now_ns() < upgrade.settled_ns)
        return;
    uv_timer_stop(timer);
    if (server->stop_ns)
        tgl_fail(upgrade.failure, "the server is stopping");
    else if (have_inputs_changed(server))
        tgl_fail(upgrade.failure, "the program, the config, the certificate or the key changed meanwhile; try again");
    else
        become_new_program(server);
    give_up(server);
}

/* Closing the handle takes a turn of the loop, and only then may another upgrade use it. */
static void after_trial(uv_handle_t *trial) {
    close(upgrade.verdict_file);
    close(upgrade.message_file);
    if (*upgrade.failure) {
        give_up(trial->loop->data);
        return;
    }
    tgl_listeners_pause(true);
    tgl_upgrade_hold_signals(true);
    upgrade.settled_ns = tgl_now_ns() + SETTLE_MS * TGL_NS_PER_MS;
    uv_timer_start(&upgrade.timer, on_settling, SETTLE_STEP_MS, SETTLE_STEP_MS);
}

/* Without a verdict, the program's first line tells most: a library is missing, or it does not know the option. */
static void explain_silence(int64_t status, int signal) {
    char line[TGL_REASON_SIZE / 2] = "", how[TGL_REASON_SIZE];
    if (pread(upgrade.message_file, line, sizeof line - 1, 0) > 0)
        line[strcspn(line, "\n")] = '\0';
    if (upgrade.has_timed_out)
        tgl_fail(how, "did not answer within %d s", TRIAL_PATIENCE_S);
    else if (signal)
        tgl_fail(how, "crashed (%s)", strsignal(signal));
    else
        tgl_fail(how, "exited with status %d, and cannot take over", (int)status);
    tgl_fail(upgrade.failure, "%.150s %s%s%s", upgrade.program, how, *line ? ": " : "", line);
}

static void on_trial_exit(uv_process_t *trial, int64_t status, int signal) {
    char unused[TGL_REASON_SIZE];
    uv_timer_stop(&upgrade.timer);
    upgrade.verdict =
        (Tgl__HandoverVerdict *)tgl_handover_read(upgrade.verdict_file, &tgl__handover_verdict__descriptor, unused);
    if (upgrade.verdict && *upgrade.verdict->failure)
        tgl_fail(upgrade.failure, "the new program cannot start: %s", upgrade.verdict->failure);
    else if (!upgrade.verdict || status || signal)
        explain_silence(status, signal);
    uv_close((uv_handle_t *)trial, after_trial);
}

static void on_trial_late(TGL_UNUSED uv_timer_t *timer) {
    upgrade.has_timed_out = true;
    kill(-upgrade.trial.pid, SIGKILL); /* Its group holds the worker that lists the devices, which is what hangs. */
}

static void start_trial(struct tgl_server *server, const Tgl__Handover *handover, int state_file) {
    uv_stdio_container_t stdio[] = {
        {UV_INHERIT_FD, {.fd = state_file}},
        {UV_INHERIT_FD, {.fd = upgrade.verdict_file = memfd_create("verdict", MFD_CLOEXEC)}},
        {UV_INHERIT_FD, {.fd = upgrade.message_file = memfd_create("stderr", MFD_CLOEXEC)}}};
    const uv_process_options_t options = {.exit_cb = on_trial_exit,
                                          .file = upgrade.program,
                                          .args = command_line("--" TGL_TRIAL_OPTION),
                                          .flags = UV_PROCESS_DETACHED,
                                          .stdio_count = TGL_COUNT(stdio),
                                          .stdio = stdio};
    tgl_snapshot_pass_descriptors(handover, true);
    const int status = uv_spawn(&server->loop, &upgrade.trial, &options);
    tgl_snapshot_pass_descriptors(handover, false);
    free(options.args);
    if (status == 0) {
        uv_timer_start(&upgrade.timer, on_trial_late, TRIAL_PATIENCE_S * UINT64_C(1000), 0);
        return;
    }
    tgl_fail(upgrade.failure, "cannot run %.400s: %s", upgrade.program, uv_strerror(status));
    uv_close((uv_handle_t *)&upgrade.trial, after_trial);
}

bool tgl_upgrade_begin(struct tgl_server *server, int caller, char error[TGL_REASON_SIZE]) {
    if (server->stop_ns || upgrade.is_under_way)
        return tgl_fail(error, server->stop_ns ? "the server is stopping" : "an upgrade is under way");
    Tgl__Handover *handover = tgl_snapshot_take(server);
    const int state_file = write_state(handover, error);
    if (state_file >= 0) {
        tgl_log(TGL_INFO("upgrading"), "upgrading to %s", upgrade.program);
        upgrade.is_under_way = true;
        upgrade.caller = caller;
        upgrade.has_timed_out = false;
        *upgrade.failure = '\0';
        stat_inputs(server, upgrade.inputs);
        start_trial(server, handover, state_file);
        close(state_file);
    }
    tgl__handover__free_unpacked(handover, NULL);
    return state_file >= 0;
}
