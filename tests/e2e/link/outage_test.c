/* A client that has lost its server keeps trying, and gives up only when its time is up or the session is gone. */
#include <signal.h>
#include <unistd.h>

#include "common/link/dial.h"
#include "tests/e2e/frames/window_picture.h"
#include "tests/e2e/link/cutter.h"
#include "tests/e2e/link/rig.h"
#include "tests/e2e/link/tunnel.h"

#define TRYING "trying to reconnect for up to "
#define BACK "reconnected to the server"

static struct tgl_cutter cutter;

static const char *await(struct tgl_test_process *process, const char *text) {
    const char *rest = tgl_test_await(process, text, TGL_TEST_PATIENCE_S);
    cr_assert(rest, "wanted \"%s\": %s", text, tgl_test_describe(process));
    return rest;
}

static struct tgl_test_process start_painting(const char *address, const char *reconnect_time) {
    struct tgl_test_process painter = tgl_test_app_start(address, TGL_LIST("--reconnect-time", reconnect_time),
                                                         TGL_LIST(TGL_PAINTER, "paint", "1", "0"), NULL);
    await(&painter, TGL_PAINTER_READY);
    return painter;
}

Test(outage, time_in_which_the_app_is_stopped_does_not_count) {
    struct tgl_tunnel tunnel = tgl_tunnel_open(tgl_test_shared_server());
    struct tgl_test_process painter = start_painting(tunnel.service.address, "3s");
    tgl_tunnel_cut(&tunnel);
    cr_assert_str_eq(await(&painter, TRYING), "3 s");
    kill(-painter.pid, SIGSTOP);
    tgl_test_sleep_ms(3000);
    kill(-painter.pid, SIGCONT);
    tgl_test_sleep_ms(700); /* Long enough for another try, which is refused. */
    tgl_tunnel_mend(&tunnel);
    await(&painter, BACK);
    tgl_rig_finish_painting(&painter);
}

Test(outage, the_client_gives_up_when_its_time_is_up) {
    struct tgl_tunnel tunnel = tgl_tunnel_open(tgl_test_shared_server());
    struct tgl_test_process hasty = start_painting(tunnel.service.address, "0");
    struct tgl_test_process patient = start_painting(tunnel.service.address, "1s");
    tgl_tunnel_cut(&tunnel);
    tgl_rig_assert_lost(&hasty, tgl_test_format("lost the server at %s", tunnel.service.address));
    tgl_rig_assert_lost(&patient, "connecting again: Connection refused");
    cr_assert(!strstr(hasty.err, TRYING) && strstr(patient.err, TRYING));

    /* A server that was never there is not waited for. */
    struct tgl_test_process late = tgl_rig_paint_once(tunnel.service.address, NULL);
    tgl_rig_assert_failure(late, "cannot connect to");
    cr_assert_not(strstr(late.err, TRYING));
}

Test(outage, a_bad_reconnect_time_is_named) {
    static const char *const times[] = {"soon", "-1", "25h", "1e3", ""};
    for (size_t i = 0; i < TGL_COUNT(times); i++) {
        const struct tgl_test_process run =
            tgl_test_app_run(tgl_test_shared_server(), TGL_LIST("--reconnect-time", times[i]), TGL_LIST("true"), NULL);
        TGL_ASSERT_STATUS(run, 2);
        tgl_rig_assert_failure(run, "--reconnect-time is a time from 0 to 24h");
    }
    const struct tgl_test_process run = tgl_rig_paint_once(tgl_test_shared_server(), "TELEGL_RECONNECT_TIME=soon");
    TGL_ASSERT_STATUS(run, 0);
    cr_assert(strstr(run.err, "not \"soon\"; using 300 s"), "%s", run.err);
}

Test(outage, a_proxy_may_hang_up_or_pick_another_server_for_a_while) {
    tgl_rig_init(NULL);
    const char *alice = tgl_rig_add_tenant("alice", NULL);
    struct tgl_test_service home = tgl_rig_serve(NULL), other = tgl_rig_serve(TGL_LIST("--admin-socket", "none"));
    cutter.server = home.address;
    const char *proxy = tgl_cutter_start(&cutter);
    struct tgl_test_process painter = tgl_rig_start_painting(proxy, tgl_rig_login(alice, proxy, NULL));
    cutter.server = NULL;
    cutter.order = TGL_CUT_CLOSE;
    cr_assert_str_eq(await(&painter, TRYING), "300 s");
    cutter.server = other.address;
    await(&other.process, "does not hold the session");
    cutter.server = home.address;
    await(&painter, BACK);
    tgl_rig_finish_painting(&painter);
}

Test(outage, a_session_that_ended_meanwhile_is_lost_with_its_cause) {
    const char *const admin_socket = tgl_test_scratch("admin");
    const struct tgl_test_service server = tgl_test_server_start(TGL_LIST("--admin-socket", admin_socket));
    struct tgl_tunnel tunnel = tgl_tunnel_open(server.address);
    struct tgl_test_process painter = start_painting(tunnel.service.address, "1h");
    tgl_tunnel_cut(&tunnel);
    const struct tgl_test_process run =
        tgl_test_run(TGL_LIST(TGL_TEST_TELEGLD, "--config", "/dev/null", "--admin-socket", admin_socket, "kill", "1"),
                     NULL, TGL_TEST_PATIENCE_S);
    TGL_ASSERT_STATUS(run, 0);
    tgl_tunnel_mend(&tunnel);
    tgl_rig_assert_lost(&painter, "administrator ended the session");
}

Test(outage, a_restarted_server_is_not_taken_for_another_of_the_pool) {
    struct tgl_test_service server = tgl_test_server_start(NULL);
    struct tgl_tunnel tunnel = tgl_tunnel_open(server.address);
    struct tgl_test_process painter = start_painting(tunnel.service.address, "1h");
    tgl_tunnel_cut(&tunnel);
    kill(server.process.pid, SIGKILL);
    tgl_test_wait(&server.process, TGL_TEST_PATIENCE_S);
    tgl_test_server_start_command(TGL_LIST(TGL_TEST_TELEGLD, "--config", "/dev/null", "--admin-socket", "none",
                                           "--spare-workers", "0", "--listen", server.address));
    tgl_tunnel_mend(&tunnel);
    tgl_rig_assert_lost(&painter, "it may have been restarted");
}

Test(outage, the_name_is_looked_up_again) {
    const char *hosts = tgl_test_scratch("hosts"), *script = "mount --bind \"$0\" /etc/hosts && exec \"$@\"";
    tgl_rig_write(hosts, "w", "127.0.0.1 render.test\n");
    if (tgl_test_run(TGL_LIST("unshare", "-rm", "sh", "-c", script, hosts, "true"), NULL, TGL_TEST_PATIENCE_S).status)
        cr_skip_test("this user cannot have a mount namespace");
    const char *first;
    close(tgl_rig_listen(&first));
    const char *port = strchr(first, ':');
    const struct tgl_test_service server =
        tgl_test_server_start(TGL_LIST("--listen", tgl_test_format("127.0.0.2%s", port)));
    struct tgl_tunnel tunnel = {.service.address = first, .server = server.address};
    tgl_tunnel_mend(&tunnel);
    struct tgl_test_process painter =
        tgl_test_start(TGL_LIST("unshare", "-rm", "sh", "-c", script, hosts, TGL_TEST_TELEGL, "run", "--server",
                                tgl_test_format("render.test%s", port), TGL_PAINTER, "paint", "1", "0"),
                       tgl_test_app_settings(NULL));
    await(&painter, TGL_PAINTER_READY);
    tgl_tunnel_cut(&tunnel);
    await(&painter, TRYING);
    tgl_rig_write(hosts, "w", "127.0.0.3 render.test\n127.0.0.2 render.test\n");
    await(&painter, BACK);
    tgl_rig_finish_painting(&painter);
}

static uint32_t grace_ms_for(const char *address, uint32_t reconnect_ms) {
    char error[TGL_REASON_SIZE];
    struct tgl_login login = {0};
    cr_assert(tgl_address_parse(&login.address, address, error));
    struct tgl_dial dial = {.login = &login, .reconnect_ms = reconnect_ms};
    cr_assert_eq(tgl_dial(&dial, TGL_TEST_PATIENCE_S * 1000, error), TGL_DIAL_WELCOME, "%s", error);
    tgl_wire_free(dial.wire);
    return dial.grace_ms;
}

Test(outage, the_server_waits_long_only_for_a_client_that_would) {
    const struct tgl_test_service usual = tgl_test_server_start(TGL_LIST("--spare-workers", "0"));
    cr_assert_eq(grace_ms_for(usual.address, 1000), 3600000);
    cr_assert_eq(grace_ms_for(usual.address, 0), 60000);
    const struct tgl_test_service told = tgl_test_server_start(TGL_LIST("--spare-workers", "0", "--grace-time", "9h"));
    cr_assert_eq(grace_ms_for(told.address, 0), 9 * 3600000);
}

TGL_SCENARIO(outage, the_window_says_so_and_gets_its_picture_back, .no_context = true, .display = true,
             .telegl_only = true, .run_options = {"--quality", "lossless"}) {
    struct tgl_tunnel tunnel = tgl_tunnel_interpose();
    struct tgl_test_context context = tgl_test_context_create(TGL_COMPAT, TGL_GLX_WINDOW, false, NULL);
    tgl_test_resize_window(&context, 1000, 700);
    tgl_test_context_bind(&context);
    tgl_test_draw_picture(&context, 1);
    tgl_test_context_swap(&context);
    CHECK_WINDOW_SHOWS(&context, 1, 0);

    /* The app is idle, and draws nothing new when the server is back. */
    tgl_tunnel_cut(&tunnel);
    CHECK_WINDOW_PIXEL(&context, 999, 0, TGL_RECONNECTING_COLOUR);
    tgl_tunnel_mend(&tunnel);
    CHECK_WINDOW_PIXEL(&context, 999, 0, TGL_RECONNECTED_COLOUR);
    CHECK_WINDOW_SHOWS(&context, 1, 0);

    /* This picture takes several parts, and the tunnel goes after the first. */
    tgl_tunnel_cut(&tunnel);
    tunnel.mbit_per_s = 50;
    tgl_tunnel_mend(&tunnel);
    tgl_test_draw_picture(&context, 2);
    glFinish();
    const uint64_t received = tgl_scenario_counters()->bytes_received;
    tgl_test_context_swap(&context);
    while (tgl_scenario_counters()->bytes_received < received + 10000)
        tgl_test_sleep_ms(1);
    tgl_tunnel_cut(&tunnel);
    CHECK_WINDOW_PIXEL(&context, 0, 0, TGL_RECONNECTING_COLOUR);
    XClearArea(context.x_display, context.window, 0, 0, 0, 0, True);
    CHECK_WINDOW_PIXEL(&context, 0, 0, TGL_RECONNECTING_COLOUR);
    tgl_tunnel_mend(&tunnel);
    CHECK_WINDOW_SHOWS(&context, 2, 0);
}
