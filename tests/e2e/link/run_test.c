/* `telegl run` and `telegl doctor`, and a server with no set-up. */
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common/link/wire.h"
#include "tests/e2e/link/rig.h"

static struct tgl_test_process telegl(const char *const *argv, const char *setting) {
    return tgl_test_run(argv, tgl_test_app_settings(TGL_LIST(setting)), TGL_TEST_PATIENCE_S);
}

static const char *unused_address(void) {
    const char *address;
    shutdown(tgl_rig_listen(&address), SHUT_RD); /* The port stays taken, and nothing listens. */
    return address;
}

Test(run, passes_on_the_status_and_signals) {
    const char *server = tgl_test_shared_server();
    cr_assert_eq(tgl_test_app_run(server, NULL, TGL_LIST("sh", "-c", "exit 42"), NULL).status, 42);
    cr_assert_eq(tgl_test_app_run(server, NULL, TGL_LIST("sh", "-c", "kill -USR1 $$"), NULL).status, 128 + SIGUSR1);
    cr_assert_eq(tgl_test_app_run(server, NULL, TGL_LIST("/no/such/app"), NULL).status, 127);
    struct tgl_test_process app = tgl_test_app_start(
        server, NULL, TGL_LIST("sh", "-c", "trap 'exit 7' HUP; echo ready; while sleep 0.05; do :; done"), NULL);
    cr_assert(tgl_test_await(&app, "ready", TGL_TEST_PATIENCE_S));
    kill(app.pid, SIGHUP);
    tgl_test_wait(&app, TGL_TEST_PATIENCE_S);
    TGL_ASSERT_STATUS(app, 7);
}

Test(run, a_private_server_serves_the_children_and_ends_with_the_app) {
    const char *stats = tgl_test_scratch("stats.json");
    struct tgl_test_process run = tgl_test_app_run(
        NULL, TGL_LIST("--stats", stats),
        TGL_LIST("sh", "-c", "\"$0\" paint 1 2 >&2 && \"$0\" paint 2 2 >&2 && printf %s \"${TELEGL_SERVER#unix:}\"",
                 TGL_PAINTER),
        NULL);
    TGL_ASSERT_STATUS(run, 0);
    cr_assert(strstr(run.err, "a private server"));
    cr_assert(*run.out == '/' && access(run.out, F_OK) != 0);
    cr_assert_eq(json_integer_value(json_object_get(tgl_test_stats_read(stats).json, "sessions")), 2);
}

Test(run, an_unreachable_server_is_a_failure_whatever_the_app_says) {
    const char *address = unused_address(),
               *line = tgl_test_format("cannot connect to %s: Connection refused", address);
    tgl_rig_assert_failure(tgl_rig_paint_once(address, NULL), line);
    tgl_rig_assert_failure(tgl_test_app_run(address, NULL, TGL_LIST("true"), NULL), line);
    struct tgl_test_process run =
        tgl_test_app_run(address, NULL, TGL_LIST("sh", "-c", "\"$0\" paint 1 1; true", TGL_PAINTER), NULL);
    tgl_rig_assert_failure(run, line);
    cr_assert_null(strstr(strstr(run.err, line) + 1, line), "%s", run.err);
}

Test(run, a_server_that_never_answers_is_a_failure) {
    const char *address;
    tgl_rig_listen(&address);
    tgl_rig_assert_failure(tgl_rig_paint_once(address, NULL), tgl_test_format("%s: no answer came in time", address));
}

static void answer_with(const void *bytes, size_t size, const char *expected) {
    const char *address;
    const int listener = tgl_rig_listen(&address);
    struct tgl_test_process painter = tgl_rig_painter(address, NULL, TGL_LIST("paint", "1", "1"));
    cr_assert_eq(write(accept(listener, NULL, NULL), bytes, size), (ssize_t)size);
    tgl_test_wait(&painter, TGL_TEST_PATIENCE_S);
    tgl_rig_assert_failure(painter, tgl_test_format("%s: %s", address, expected));
}

Test(run, a_server_of_another_kind_or_version_is_named_as_such) {
    answer_with("SSH-2.0-x\r\n", 11, "the other side does not speak TeleGL's protocol");
    uint8_t frame[TGL_MAX_LINK_FRAME];
    Tgl__Welcome welcome = TGL__WELCOME__INIT;
    welcome.version = 99;
    answer_with(frame, tgl_link_frame_write(frame, TGL_LINK_MESSAGE(WELCOME, welcome, &welcome)),
                "the server speaks protocol version 99");
}

static Tgl__LinkMessage *greet(uint32_t oldest_version, uint32_t version) {
    const int socket = tgl_rig_connect(tgl_test_shared_server(), NULL);
    uint8_t frame[TGL_MAX_LINK_FRAME];
    Tgl__Hello hello = TGL__HELLO__INIT;
    hello.purpose = TGL__HELLO__PURPOSE__CHECK;
    hello.oldest_version = oldest_version;
    hello.version = version;
    hello.features = UINT64_MAX;
    send(socket, frame, tgl_link_frame_write(frame, TGL_LINK_MESSAGE(HELLO, hello, &hello)), 0);
    const ssize_t size = recv(socket, frame, sizeof frame, MSG_WAITALL) - TGL_FRAME_HEADER_SIZE;
    cr_assert_gt(size, 0);
    return tgl__link_message__unpack(NULL, (size_t)size, frame + TGL_FRAME_HEADER_SIZE);
}

Test(run, the_server_agrees_on_a_version_or_names_both) {
    const Tgl__LinkMessage *answer = greet(1, 99);
    cr_assert_eq(answer->body_case, TGL__LINK_MESSAGE__BODY_WELCOME);
    cr_assert(answer->welcome->version == TGL_PROTOCOL_VERSION && answer->welcome->features == TGL_PROTOCOL_FEATURES);
    answer = greet(98, 99);
    cr_assert_eq(answer->body_case, TGL__LINK_MESSAGE__BODY_REFUSAL);
    cr_assert(strstr(answer->refusal->reason, "the client version 99"));
}

Test(run, a_killed_app_frees_its_worker_at_once) {
    struct tgl_test_service server = tgl_test_server_start(TGL_LIST("--grace-time", "1h"));
    struct tgl_test_process app = tgl_test_app_start(
        server.address, NULL, TGL_LIST("sh", "-c", "echo pid $$; exec \"$0\" paint 1 0", TGL_PAINTER), NULL);
    cr_assert(tgl_test_await(&app, TGL_PAINTER_READY, TGL_TEST_PATIENCE_S));
    const pid_t worker = (pid_t)strtol(tgl_test_await(&server.process, "in worker ", TGL_TEST_PATIENCE_S), NULL, 10);
    kill((pid_t)strtol(tgl_test_await(&app, "pid ", 1), NULL, 10), SIGKILL);
    TGL_EVENTUALLY(kill(worker, 0) != 0);
    cr_assert_null(strstr(tgl_test_read_file(tgl_test_format("/proc/%d/maps", server.process.pid)), "libEGL"));
}

Test(run, the_server_listens_on_a_unix_socket_and_removes_it) {
    const char *path = tgl_test_scratch("socket"), *address = tgl_test_format("unix:%s", path);
    struct tgl_test_service server = tgl_test_server_start(TGL_LIST("--listen", address, "--device", "software"));
    struct tgl_test_process run = tgl_rig_paint_once(address, NULL);
    TGL_ASSERT_STATUS(run, 0);
    tgl_test_stop(&server.process);
    TGL_ASSERT_STATUS(server.process, 0);
    cr_assert(strstr(server.process.err, "rendering on device"));
    cr_assert_neq(access(path, F_OK), 0);
}

Test(run, bad_command_lines_name_the_fault) {
    tgl_rig_assert_failure(telegl(TGL_LIST(TGL_TEST_TELEGL, "run"), NULL), "needs an app");
    tgl_rig_assert_failure(telegl(TGL_LIST(TGL_TEST_TELEGL, "run", "--quality", "0", "true"), NULL), "--quality is");
    tgl_rig_assert_failure(telegl(TGL_LIST(TGL_TEST_TELEGL, "run", "--server", "a:b", "true"), NULL), "HOST:PORT");
    tgl_rig_assert_failure(telegl(TGL_LIST(TGL_TEST_TELEGL, "run", "--stats", "/no/x", "true"), NULL), "cannot write");
    tgl_rig_assert_failure(telegl(TGL_LIST(TGL_TEST_TELEGL, "login", "telegl://"), NULL), "standard input");
    const char *none = "TELEGLD_CONFIG=/dev/null";
    tgl_rig_assert_failure(telegl(TGL_LIST(TGL_TEST_TELEGLD, "--memory", "lots"), none), "--memory needs a size");
    tgl_rig_assert_failure(telegl(TGL_LIST(TGL_TEST_TELEGLD, "--device", "31"), none), "no usable device 31");
    tgl_rig_assert_failure(telegl(TGL_LIST(TGL_TEST_TELEGLD, "kill"), none), "takes one ID");
}

Test(doctor, passes_a_sound_set_up_and_tells_what_to_do_about_a_fault) {
    tgl_rig_init(NULL);
    const char *connection_string = tgl_rig_add_tenant("alice", NULL);
    struct tgl_test_service server = tgl_rig_serve(NULL);
    const char *const *doctor = TGL_LIST(TGL_TEST_TELEGL, "doctor", "--server", server.address);
    const char *login = tgl_rig_login(connection_string, server.address, NULL);
    struct tgl_test_process run = telegl(doctor, login);
    TGL_ASSERT_STATUS(run, 0);
    cr_assert(strstr(run.out, "TLS 1.3") && strstr(run.out, "as alice") && strstr(run.out, "TeleGL (") &&
              strstr(run.out, "the right pixels") && strstr(run.out, "Mbit/s"));

    run = telegl(doctor, "DISPLAY=nonsense");
    TGL_ASSERT_STATUS(run, 1);
    cr_assert(strstr(run.out, "FAILED display") && strstr(run.out, "FAILED token"), "%s", run.out);
    run = telegl(TGL_LIST(TGL_TEST_TELEGL, "doctor", "--server", unused_address()), NULL);
    TGL_ASSERT_STATUS(run, 1);
    cr_assert(strstr(run.out, "FAILED connection") && strstr(run.out, "Check that telegld runs"), "%s", run.out);
}
