/* `telegl doctor` checks each step from this machine to a rendered frame, and says what to do about one that fails. */
#include "client/cli/launch.h"
#include "client/cli/probe.h"
#include "common/link/dial.h"

#include <spawn.h>
#include <stdarg.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <xcb/xcb.h>

/* Marks the second `telegl doctor` process, which does only the rendering; see run_probe(). */
#define PROBE_VARIABLE "TELEGL_DOCTOR_PROBE"

static bool any_failed;

TGL_PRINTF(3) static void report(const char *verdict, const char *step, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    printf("%-6s %-12s ", verdict, step);
    vprintf(format, arguments);
    putchar('\n');
    fflush(stdout);
    va_end(arguments);
}

static bool fail(const char *step, const char *cause, const char *advice) {
    report("FAILED", step, "%s", cause);
    report("", "", "%s", advice);
    any_failed = true;
    return false;
}

static void check_display(void) {
    const char *name = getenv("DISPLAY"), *wayland = getenv("WAYLAND_DISPLAY");
    if (!name || !*name) {
        report("note", "display", "DISPLAY is not set, so only %s apps can run",
               wayland ? "Wayland and headless" : "headless");
        return;
    }
    char cause[TGL_REASON_SIZE];
    tgl_fail(cause, "cannot open the X display %s", name);
    xcb_connection_t *connection = xcb_connect(name, NULL);
    if (xcb_connection_has_error(connection))
        fail("display", cause, "Check DISPLAY and XAUTHORITY, or unset DISPLAY for headless apps.");
    else
        report("ok", "display", "the X display %s", name);
    xcb_disconnect(connection);
}

/* One handshake that opens no session. How far it got tells which of the steps failed. */
static bool check_handshake(const char *server) {
    char error[TGL_REASON_SIZE];
    struct tgl_login login;
    if (!tgl_login_find(&login, server, error))
        return fail("login", error, "Correct the address or the file, or run `telegl login` again.");
    struct tgl_dial dial = {.login = &login, .purpose = TGL__HELLO__PURPOSE__CHECK};
    const enum tgl_dial_result result = tgl_dial(&dial, TGL_CONNECT_TIMEOUT_MS, error);
    tgl_wire_free(dial.wire);
    if (result == TGL_DIAL_NOBODY || result == TGL_DIAL_UNREACHABLE) {
        tgl_fail(error, "%s: %s", login.address.text, error);
        return fail("connection", error,
                    "Check that telegld runs and listens at this address, and that no firewall is in the way.");
    }
    report("ok", "connection", "%s", login.address.text);
    if (result == TGL_DIAL_UNTRUSTED)
        return fail(
            "certificate", error,
            "If the administrator changed it, log in with a new connection string. If not, do not use this server.");
    if (tgl_login_uses_tls(&login))
        report("ok", "certificate", "TLS 1.3, verified by %s%s",
               login.pinned ? "its fingerprint" : "the CA: ", login.ca);
    else
        report("note", "certificate", "none: the connection is not encrypted");
    if (result == TGL_DIAL_REFUSED)
        return fail("token", error,
                    "The administrator gets a connection string from `telegld tenant add` or `telegld tenant token`.");
    report("ok", "token", "the server %s knows you as %s", dial.ticket.server_name, dial.tenant);
    return true;
}

/* Runs in the second process, as an app under `telegl run` would. */
static bool check_rendering(void) {
    static const char advice[] = "The server's log tells why; `telegld check` there tries its driver.";
    char error[TGL_REASON_SIZE];
    const char *libraries = tgl_probe_load(error);
    if (!libraries)
        return fail("libraries", error, "Install libglvnd's libEGL (libegl1 on Debian), or set DISPLAY for GLX.");
    report("ok", "libraries", "%s", libraries);
    const char *renderer = tgl_probe_open(error);
    if (!renderer)
        return fail("session", error, advice);
    report("ok", "session", "%s", renderer);
    if (tgl_probe_is_software()) {
        report("WARN", "device", "the server renders in software, which is slow");
        report("", "", "If it has a GPU, `telegld check` there shows why that is not used.");
    } else {
        report("ok", "device", "the server renders on a GPU");
    }
    if (!tgl_probe_draw(error))
        return fail("frame", error, advice);
    report("ok", "frame", "a linked program drew the right pixels");
    struct tgl_probe_rates rates;
    if (!tgl_probe_measure(&rates, error))
        return fail("bandwidth", error, advice);
    report("ok", "round trip", "%.2f ms", rates.round_trip_ms);
    report("ok", "bandwidth", "%.0f Mbit/s to the server, %.0f Mbit/s back", rates.up_mbit_per_s,
           rates.down_mbit_per_s);
    return true;
}

/* The loader reads its search path only when a process starts, so the rest takes a new one. */
static void run_probe(void) {
    char library[PATH_MAX], error[TGL_REASON_SIZE];
    if (!tgl_launch_choose_library(library, error)) {
        fail("libraries", error, "Install TeleGL's client again.");
        return;
    }
    setenv(PROBE_VARIABLE, "1", 1);
    pid_t probe;
    int status;
    if (posix_spawn(&probe, "/proc/self/exe", NULL, NULL, (char *[]){"telegl", "doctor", NULL}, environ) != 0 ||
        waitpid(probe, &status, 0) != probe || !WIFEXITED(status))
        fail("frame", "the test program did not run to its end",
             "Try `telegl run glxinfo`, in a debugger if it crashes.");
    else
        any_failed |= WEXITSTATUS(status) != 0;
}

int tgl_command_doctor(const struct tgl_options *options) {
    if (getenv(PROBE_VARIABLE))
        return check_rendering() ? 0 : TGL_EXIT_FAILURE;
    check_display();
    const char *server = tgl_launch_named_server(options);
    if (!server)
        report("note", "connection", "no server is named, so this checks a private one");
    else if (!check_handshake(server))
        return TGL_EXIT_FAILURE;
    char error[TGL_REASON_SIZE];
    struct tgl_launch launch = {0};
    if (tgl_launch_begin(&launch, server, error))
        run_probe();
    else
        fail("start", error, "Name a server with --server, or install telegld on this machine.");
    tgl_launch_end(&launch);
    return any_failed ? TGL_EXIT_FAILURE : 0;
}
