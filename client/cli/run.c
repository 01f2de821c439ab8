/* `telegl run`. It stays beside the app, to pass on signals, end the sessions of killed processes, and sum up. */
#include "client/cli/launch.h"
#include "client/max_fps.h"
#include "client/reconnect_time.h"
#include "common/link/files.h"
#include "common/link/ticket.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CANNOT_RUN = 126, NOT_FOUND = 127, SIGNALLED = 128 };

static bool is_auto_or_exact(const char *mode) {
    return !strcmp(mode, "auto") || !strcmp(mode, "exact");
}

static bool is_quality(const char *text) {
    char *end;
    const long number = strtol(text, &end, 10);
    return !strcmp(text, "auto") || !strcmp(text, "lossless") || (!*end && number >= 1 && number <= 100);
}

static bool check_options(const struct tgl_options *options, char error[TGL_REASON_SIZE]) {
    if (options->quality && !is_quality(options->quality))
        return tgl_fail(error, "--quality is auto, lossless, or a number from 1 to 100");
    if (options->errors && !is_auto_or_exact(options->errors) && strcmp(options->errors, "deferred") != 0)
        return tgl_fail(error, "--errors is auto, exact or deferred");
    if (options->finish && !is_auto_or_exact(options->finish))
        return tgl_fail(error, "--finish is auto or exact");
    if (options->max_fps && !tgl_max_fps_parse(options->max_fps))
        return tgl_fail(error, "--max-fps is " TGL_MAX_FPS_RULE);
    if (options->reconnect_time && !tgl_reconnect_time_parse(options->reconnect_time, &(uint32_t){0}))
        return tgl_fail(error, "--reconnect-time is " TGL_RECONNECT_TIME_RULE);
    return true;
}

/* Options reach the library as variables, which the app's children inherit. */
static bool pass_options(const struct tgl_options *options, char error[TGL_REASON_SIZE]) {
    if (options->quality)
        setenv("TELEGL_QUALITY", options->quality, 1);
    if (options->errors)
        setenv("TELEGL_ERRORS", options->errors, 1);
    if (options->finish)
        setenv("TELEGL_FINISH", options->finish, 1);
    if (options->max_fps)
        setenv(TGL_MAX_FPS_VARIABLE, options->max_fps, 1);
    if (options->reconnect_time)
        setenv(TGL_RECONNECT_TIME_VARIABLE, options->reconnect_time, 1);
    if (options->hud)
        setenv("TELEGL_HUD", "1", 1);
    if (!options->save_frames)
        return true;
    char path[PATH_MAX], inside[PATH_MAX];
    snprintf(inside, sizeof inside, "%s/.", options->save_frames);
    if (!tgl_directory_make(options->save_frames, 0777) || !realpath(inside, path) || access(path, W_OK) != 0)
        return tgl_fail(error, "cannot save frames in %s: %s", options->save_frames, strerror(errno));
    setenv("TELEGL_SAVE_FRAMES", path, 1);
    return true;
}

/* If `telegl run` is killed, so is the app, since nobody would end its sessions. */
static _Noreturn void become_app(char **app, const sigset_t *mask) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    sigprocmask(SIG_SETMASK, mask, NULL);
    execvp(app[0], app);
    const int failure = errno;
    tgl_say("cannot run %s: %s", app[0], strerror(failure));
    _exit(failure == ENOENT ? NOT_FOUND : CANNOT_RUN);
}

/* Passes signals on, and once a second ends the sessions of processes that were killed. */
static int await_app(pid_t app, const sigset_t *watched, const struct tgl_launch *launch) {
    int status = 0;
    while (waitpid(app, &status, WNOHANG) == 0) {
        siginfo_t info;
        const int number = sigtimedwait(watched, &info, &(struct timespec){.tv_sec = 1});
        if (number < 0)
            tgl_tickets_collect(launch->tickets);
        else if (number != SIGCHLD && info.si_code != SI_KERNEL) /* The terminal signals the app itself. */
            kill(app, number);
    }
    return status;
}

/* An app that exits with 0 has not succeeded if what it drew was lost. */
static bool rendering_failed(const struct tgl_launch *launch, const char *server) {
    if (launch->stats->unnoticed_failures || launch->stats->sessions || !server)
        return launch->stats->unnoticed_failures != 0;
    /* No session was opened. That is a failure if the server cannot be reached, since the app may have tried. */
    char error[TGL_REASON_SIZE];
    struct tgl_login login;
    struct tgl_dial dial = {.login = &login, .purpose = TGL__HELLO__PURPOSE__CHECK};
    const bool there =
        tgl_login_find(&login, server, error) && tgl_dial(&dial, TGL_CONNECT_TIMEOUT_MS, error) == TGL_DIAL_WELCOME;
    tgl_wire_free(dial.wire);
    if (!there)
        tgl_say("cannot connect to %s: %s", login.address.text, error);
    return !there;
}

/* A program without GL is no failure. But one that got past us to the local driver looks just the same. */
static void note_lack_of_sessions(const struct tgl_stats *stats, int status) {
    const bool did_not_start = status == W_EXITCODE(NOT_FOUND, 0) || status == W_EXITCODE(CANNOT_RUN, 0);
    if (!stats->sessions && !stats->unnoticed_failures && !did_not_start)
        tgl_say("no session was opened: the app used no OpenGL, or it drew on this machine because its environment was "
                "cleared or it has a GL library of its own");
}

/* The library has already printed each difference. */
static bool audit_failed(const struct tgl_stats *stats) {
    const uint64_t count = stats->audit_differences;
    if (count)
        tgl_say("the audit found %" PRIu64 " difference%s between the client's answers and the server's", count,
                count == 1 ? "" : "s");
    return count != 0;
}

/* Returns a status as from waitpid(). */
static int run_app(const struct tgl_options *options, struct tgl_launch *launch, const sigset_t *watched,
                   const sigset_t *app_mask) {
    char error[TGL_REASON_SIZE], library[PATH_MAX];
    const char *server = tgl_launch_named_server(options);
    /* The server comes first, so that its driver does not get the app's variables. */
    if (!tgl_launch_begin(launch, server, error) || !tgl_launch_choose_library(library, error) ||
        !tgl_launch_preload(launch, error) || !pass_options(options, error)) {
        tgl_say("%s", error);
        return W_EXITCODE(TGL_EXIT_FAILURE, 0);
    }
    if (!server)
        tgl_say("no server is named, so a private server renders on this machine until the app ends");
    const pid_t app = fork();
    if (app == 0)
        become_app(options->words, app_mask);
    if (app < 0) {
        tgl_say("cannot run %s: %s", options->words[0], strerror(errno));
        return W_EXITCODE(CANNOT_RUN, 0);
    }
    const int status = await_app(app, watched, launch);
    const bool failed = audit_failed(launch->stats) || (status == 0 && rendering_failed(launch, server));
    if (!failed)
        note_lack_of_sessions(launch->stats, status);
    return status == 0 && failed ? W_EXITCODE(TGL_EXIT_FAILURE, 0) : status;
}

/* A shell tells a command that a signal ended from one that exited, and stops a loop only for the first. */
static int end_like(int status) {
    if (WIFEXITED(status))
        return WEXITSTATUS(status);
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, WTERMSIG(status));
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    signal(WTERMSIG(status), SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &only, NULL);
    raise(WTERMSIG(status));
    return SIGNALLED + WTERMSIG(status);
}

int tgl_command_run(const struct tgl_options *options) {
    char error[TGL_REASON_SIZE];
    if (!check_options(options, error)) {
        tgl_say("%s", error);
        return TGL_EXIT_USAGE;
    }
    FILE *stats_file = options->stats ? fopen(options->stats, "we") : NULL;
    if (options->stats && !stats_file) {
        tgl_say("cannot write %s: %s", options->stats, strerror(errno));
        return TGL_EXIT_FAILURE;
    }
    /* These are blocked before the fork, so that none is lost before await_app() takes them. The app gets the old mask.
     */
    static const int numbers[] = {SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGWINCH};
    sigset_t watched, app_mask;
    sigemptyset(&watched);
    for (size_t i = 0; i < TGL_COUNT(numbers); i++)
        sigaddset(&watched, numbers[i]);
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &watched, &app_mask);

    static const struct tgl_stats none;
    struct tgl_launch launch = {0};
    int status = run_app(options, &launch, &watched, &app_mask);
    tgl_launch_end(&launch);
    if (stats_file && !tgl_stats_write(launch.stats ? launch.stats : &none, stats_file)) {
        tgl_say("cannot write %s: %s", options->stats, strerror(errno));
        status = status ? status : W_EXITCODE(TGL_EXIT_FAILURE, 0);
    }
    return end_like(status);
}
