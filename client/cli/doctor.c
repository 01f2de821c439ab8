/* `telegl doctor` checks each step from this machine to a rendered frame, and says what to do about one that fails. */
#include "client/cli/launch.h"
#include "client/cli/probe.h"
#include "common/link/dial.h"

#include <jansson.h>
#include <stdarg.h>
#include <string.h>
#include <xcb/xcb.h>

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

static bool check_libraries(const struct tgl_launch *launch) {
    char library[PATH_MAX], error[TGL_REASON_SIZE];
    if (!tgl_launch_choose_library(library, error))
        return fail("libraries", error, "Install TeleGL's client again.");
    /* The loader read its search path when this process started, so it needs the whole path here. */
    char manifest[PATH_MAX];
    snprintf(manifest, sizeof manifest, "%s/egl.json", launch->directory);
    json_t *json = json_pack("{ss s{ss}}", "file_format_version", "1.0.0", "ICD", "library_path", library);
    json_dump_file(json, manifest, 0);
    json_decref(json);
    setenv("__EGL_VENDOR_LIBRARY_FILENAMES", manifest, 1);
    if (!tgl_probe_load(error))
        return fail("libraries", error, "Install libglvnd (libegl1 and libgl1 on Debian).");
    report("ok", "libraries", "%s", library);
    return true;
}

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

static bool check_rendering(void) {
    static const char advice[] = "The server's log tells why; `telegld --list-devices` there checks its driver.";
    char error[TGL_REASON_SIZE];
    const char *renderer = tgl_probe_open(error);
    if (!renderer)
        return fail("session", error, advice);
    report("ok", "session", "%s", renderer);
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

int tgl_command_doctor(const struct tgl_options *options) {
    check_display();
    const char *server = tgl_launch_named_server(options);
    const bool reachable = !server || check_handshake(server);
    char error[TGL_REASON_SIZE];
    struct tgl_launch launch = {0};
    /* The libraries are worth checking even when the server is not there. */
    if (!tgl_launch_begin(&launch, reachable ? server : "localhost", error))
        fail("start", error, "Name a server with --server, or install telegld on this machine.");
    else if (!server)
        report("note", "connection", "no server is named, so this checks a private one");
    if (launch.stats && (server || launch.private_server) && check_libraries(&launch) && reachable)
        check_rendering();
    tgl_launch_end(&launch);
    return any_failed ? TGL_EXIT_FAILURE : 0;
}
