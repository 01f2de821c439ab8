/* Watching and steering a running server. */
#include <signal.h>
#include <unistd.h>

#include "tests/e2e/link/rig.h"

static struct tgl_test_service server;
static const char *login;

static void serve(const char *const *options) {
    tgl_rig_init(NULL);
    const char *alice = tgl_rig_add_tenant("alice", NULL);
    server = tgl_rig_serve(options);
    login = tgl_rig_login(alice, server.address, NULL);
}

static char *get(const char *path) {
    return tgl_rig_get(&server, path);
}

static double metric(const char *series) {
    return tgl_rig_metric(&server, series);
}

Test(admin, lists_watches_and_kills_sessions) {
    serve(NULL);
    struct tgl_test_process kept = tgl_rig_start_painting(server.address, login);
    struct tgl_test_process killed = tgl_rig_start_painting(server.address, login);
    cr_assert(strstr(tgl_rig_command(TGL_LIST("sessions")), "2 alice        painter"));
    TGL_EVENTUALLY(tgl_rig_newest("bytes_received") > 16384);
    struct tgl_test_process top = tgl_test_start(TGL_LIST(TGL_TEST_TELEGLD, "top", "--config", tgl_rig_config()), NULL);
    cr_assert(tgl_test_await(&top, ": 2 of 256 sessions", TGL_TEST_PATIENCE_S));
    tgl_rig_command(TGL_LIST("kill", "2"));
    tgl_rig_assert_lost(&killed, "administrator ended the session");
    cr_assert(tgl_test_await(&top, ": 1 of 256 sessions", TGL_TEST_PATIENCE_S));
    tgl_rig_assert_failure(tgl_rig_telegld(TGL_LIST("kill", "2")), "there is no session 2");
    tgl_rig_finish_painting(&kept);
}

Test(admin, metrics_count_by_tenant) {
    serve(TGL_LIST("--metrics", "127.0.0.1:0"));
    struct tgl_test_process painter = tgl_rig_start_painting(server.address, login);
    tgl_rig_paint_once(server.address, NULL);
    TGL_EVENTUALLY(metric("links_total{tenant=\"alice\"}") == 1);
    cr_assert_eq(metric("sessions{tenant=\"alice\"}"), 1);
    cr_assert_gt(metric("memory_bytes{tenant=\"alice\"}"), 0);
    cr_assert_eq(metric("memory_quota_bytes{tenant=\"alice\"}"), 4.0 * (1 << 30));
    cr_assert_eq(metric("refusals_total{tenant=\"anonymous\",reason=\"token\"}"), 1);
    kill((pid_t)tgl_rig_newest("worker_pid"), SIGKILL);
    tgl_rig_assert_lost(&painter, "the worker crashed");
    cr_assert_eq(metric("worker_crashes_total{tenant=\"alice\"}"), 1);
    cr_assert_eq(metric("sessions{tenant=\"alice\"}"), 0);
    cr_assert(strstr(get("/healthz"), " 200 ") && strstr(get("/readyz"), " 200 ") && strstr(get("/x"), " 404 "));

    tgl_rig_command(TGL_LIST("drain", "--wait"));
    cr_assert(strstr(get("/healthz"), " 200 ") && strstr(get("/readyz"), " 503 "));
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, login), "draining");
    tgl_rig_command(TGL_LIST("drain", "--cancel"));
    cr_assert_eq(tgl_rig_paint_once(server.address, login).status, 0);
}

Test(admin, sigterm_lets_sessions_finish) {
    serve(TGL_LIST("--drain-time", "1h"));
    struct tgl_test_process painter = tgl_rig_start_painting(server.address, login);
    kill(server.process.pid, SIGTERM);
    cr_assert(tgl_test_await(&server.process, "draining, with 1 sessions", TGL_TEST_PATIENCE_S));
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, login), "draining");
    tgl_rig_finish_painting(&painter);
    tgl_test_wait(&server.process, TGL_TEST_PATIENCE_S);
    TGL_ASSERT_STATUS(server.process, 0);
}

Test(admin, a_clients_text_stays_text_in_json_logs_and_the_drain_has_an_end) {
    serve(TGL_LIST("--log-format", "json", "--drain-time", "100ms"));
    const char *odd_name = tgl_test_scratch("a\"}\n\033[2J\xff");
    cr_assert_eq(symlink(TGL_PAINTER, odd_name), 0);
    struct tgl_test_process painter =
        tgl_test_app_start(server.address, NULL, TGL_LIST(odd_name, "paint", "1", "0"), TGL_LIST(login));
    cr_assert(tgl_test_await(&painter, TGL_PAINTER_READY, TGL_TEST_PATIENCE_S));
    tgl_test_stop(&server.process);
    TGL_ASSERT_STATUS(server.process, 0);
    tgl_rig_assert_lost(&painter, "the server is shutting down");

    int opened = 0;
    for (const char *line; (line = strsep(&server.process.err, "\n")) && *line;) {
        const char *event, *message, *tenant = "";
        int session = 0;
        json_t *entry = json_loads(line, 0, NULL);
        cr_assert_eq(json_unpack(entry, "{ss ss s?s s?i}", "event", &event, "message", &message, "tenant", &tenant,
                                 "session", &session),
                     0, "%s", line);
        opened += !strcmp(event, "session_opened") && !strcmp(tenant, "alice") && session == 1 &&
                  strstr(message, "for a\"}??[2J?");
        json_decref(entry);
    }
    cr_assert_eq(opened, 1);
}
