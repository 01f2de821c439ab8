#include <signal.h>

#include "tests/e2e/link/cutter.h"
#include "tests/e2e/link/rig.h"

static struct tgl_cutter cutter;

static char *saved_frames(const char *address, const char *login, const char *display, const char *name) {
    const char *folder = tgl_test_scratch(name);
    struct tgl_test_process run =
        tgl_test_app_run(address, TGL_LIST("--save-frames", folder, "--quality", "lossless"),
                         TGL_LIST(TGL_PAINTER, "window", "7", "20"), TGL_LIST(display, login));
    TGL_ASSERT_STATUS(run, 0);
    run = tgl_test_run(TGL_LIST("sh", "-c", "for f in $(ls -v \"$0\"); do cksum <\"$0/$f\"; done", folder), NULL,
                       TGL_TEST_PATIENCE_S);
    cr_assert_gt(strlen(run.out), 20 * strlen("1 1\n"));
    return run.out;
}

/* The painter checks what it reads back, and the frames that were presented are compared here. In plain, most cuts come
 * before one upload has crossed; TLS needs room for a whole record. */
static void cut_at_seeded_offsets(struct tgl_test_service server, const char *connection_string, unsigned seed) {
    struct tgl_test_service display = tgl_test_display_start();
    cutter = (struct tgl_cutter){
        .server = server.address, .most_bytes = connection_string ? 50000 : 20000, .random = tgl_random_seeded(seed)};
    const char *address = tgl_cutter_start(&cutter);
    const char *direct = connection_string ? tgl_rig_login(connection_string, server.address, NULL) : NULL;
    const char *relayed = connection_string ? tgl_rig_login(connection_string, address, NULL) : NULL;
    cr_assert_str_eq(saved_frames(address, relayed, display.setting, "cut"),
                     saved_frames(server.address, direct, display.setting, "whole"));
    cr_assert_gt(cutter.connections, 20);
    tgl_test_stop(&display.process);
}

Test(resume, seeded_cuts_change_no_frame) {
    cut_at_seeded_offsets((struct tgl_test_service){.address = tgl_test_shared_server()}, NULL, 1);
}

Test(resume, seeded_cuts_change_no_frame_with_tls) {
    tgl_rig_init(NULL);
    const char *connection_string = tgl_rig_add_tenant("alice", NULL);
    cut_at_seeded_offsets(tgl_rig_serve(NULL), connection_string, 2);
}

Test(resume, a_lost_welcome_costs_no_session) {
    struct tgl_test_service server = tgl_test_server_start(TGL_LIST("--sessions", "1"));
    cutter = (struct tgl_cutter){.server = server.address, .first_bytes = 50}; /* The hello, and little more. */
    struct tgl_test_process run = tgl_rig_paint_once(tgl_cutter_start(&cutter), NULL);
    TGL_ASSERT_STATUS(run, 0);
    cr_assert(tgl_test_await(&server.process, "its welcome was lost", 1));
}

Test(resume, a_silent_stall_is_only_a_pause) {
    struct tgl_test_service server = tgl_test_server_start(TGL_LIST("--stall-time", "2s"));
    cutter.server = server.address;
    struct tgl_test_process painter = tgl_rig_start_painting(tgl_cutter_start(&cutter), NULL);
    cutter.order = TGL_CUT_STALL;
    cr_assert(tgl_test_await(&server.process, "session resumed from 127.0.0.", TGL_TEST_PATIENCE_S));
    tgl_rig_finish_painting(&painter);
}

Test(resume, a_session_that_stays_away_ends_and_its_client_learns_why) {
    struct tgl_test_service server = tgl_test_server_start(TGL_LIST("--grace-time", "2s"));
    struct tgl_test_process painter = tgl_rig_start_painting(server.address, NULL);
    kill(-painter.pid, SIGSTOP);
    cr_assert(tgl_test_await(&server.process, "nothing came from the client for 2 s", TGL_TEST_PATIENCE_S));
    kill(-painter.pid, SIGCONT);
    tgl_rig_assert_lost(&painter, "nothing came from the client");
}

Test(resume, a_killed_server_means_a_lost_context) {
    struct tgl_test_service server = tgl_test_server_start(NULL);
    struct tgl_test_process painter = tgl_rig_start_painting(server.address, NULL);
    kill(server.process.pid, SIGKILL);
    tgl_rig_assert_lost(&painter, "the server has stopped");
}
