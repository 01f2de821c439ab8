/* Sessions side by side. */
#include <dirent.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/link/dial.h"
#include "tests/e2e/link/rig.h"
#include "tests/support/random.h"

static struct tgl_test_service server;
static struct tgl_login login;

/* A session with no library behind it. */
static struct tgl_dial open_bare_session(const char *connection_string) {
    char error[TGL_REASON_SIZE];
    cr_assert(tgl_login_parse(&login, tgl_text_trim(tgl_test_format("%s", connection_string)), error));
    cr_assert(tgl_address_parse(&login.address, server.address, error));
    struct tgl_dial dial = {.login = &login};
    cr_assert_eq(tgl_dial(&dial, TGL_TEST_PATIENCE_S * 1000, error), TGL_DIAL_WELCOME, "%s", error);
    return dial;
}

Test(neighbours, whatever_they_do_a_session_stays_exact) {
    tgl_rig_init(NULL);
    const char *good = tgl_rig_add_tenant("good", NULL);
    const char *bad = tgl_rig_add_tenant("bad", TGL_LIST("--memory", "16MiB", "--watchdog", "3s"));
    server = tgl_rig_serve(NULL);
    const char *setting = tgl_rig_login(bad, server.address, NULL);
    struct tgl_test_process witness = tgl_rig_start_painting(server.address, tgl_rig_login(good, server.address, NULL));

    struct tgl_test_process neighbour = tgl_rig_start_painting(server.address, setting);
    kill(-neighbour.pid, SIGKILL);
    neighbour = tgl_rig_start_painting(server.address, setting);
    kill((pid_t)tgl_rig_newest("worker_pid"), SIGABRT);
    tgl_rig_assert_lost(&neighbour, "the worker crashed: Aborted");

    struct tgl_test_process deaf = tgl_rig_start_painting(server.address, setting);
    kill(-deaf.pid, SIGSTOP);

    char junk[1000];
    struct tgl_random random = tgl_random_seeded(5);
    tgl_random_fill(&random, junk, sizeof junk);
    junk[0] = 'X';
    send(tgl_rig_connect(server.address, NULL), junk, sizeof junk, 0);
    cr_assert_gt(tgl_wire_write(open_bare_session(bad).wire, &(struct iovec){junk, sizeof junk}, 1), 0);

    neighbour = tgl_rig_painter(server.address, setting, TGL_LIST("hoard", "100"));
    cr_assert_lt(strtol(tgl_test_await(&neighbour, "got ", TGL_TEST_PATIENCE_S), NULL, 10), 16);
    tgl_rig_finish_painting(&neighbour);
    TGL_EVENTUALLY(tgl_rig_newest("memory_bytes") < 1 << 20);

    neighbour = tgl_rig_painter(server.address, setting, TGL_LIST("hang"));
    tgl_rig_assert_lost(&neighbour, "the watchdog ended the session");

    cr_assert(tgl_test_await(&server.process, "a frame is of the unknown kind 0x58", TGL_TEST_PATIENCE_S));
    kill(-deaf.pid, SIGCONT);
    tgl_rig_finish_painting(&deaf);
    tgl_rig_finish_painting(&witness);
}

Test(neighbours, a_tenant_with_more_busy_sessions_gets_no_more_weight) {
    tgl_rig_init(NULL);
    const char *one = tgl_rig_add_tenant("one", NULL), *many = tgl_rig_add_tenant("many", NULL);
    server = tgl_rig_serve(NULL);
    const char *setting = tgl_rig_login(many, server.address, NULL);
    tgl_rig_painter(server.address, tgl_rig_login(one, server.address, NULL), TGL_LIST("paint", "1", "100000"));
    TGL_EVENTUALLY(json_array_size(tgl_rig_sessions(NULL)) == 1);
    const id_t alone = (id_t)tgl_rig_newest("worker_pid");
    for (int i = 0; i < 2; i++)
        tgl_rig_painter(server.address, setting, TGL_LIST("paint", "1", "100000"));
    TGL_EVENTUALLY(json_array_size(tgl_rig_sessions(NULL)) == 3);
    const id_t among_two = (id_t)tgl_rig_newest("worker_pid");
    const int usual = getpriority(PRIO_PROCESS, 0);
    TGL_EVENTUALLY(getpriority(PRIO_PROCESS, among_two) == TGL_MIN(usual + 4, 19));
    cr_assert_eq(getpriority(PRIO_PROCESS, alone), usual);
}

Test(neighbours, sixty_four_at_once_get_their_own_pixels) {
    server = tgl_test_server_start(TGL_LIST("--grace-time", "1h"));
    struct tgl_test_process painters[64];
    for (size_t i = 0; i < TGL_COUNT(painters); i++) {
        painters[i] = tgl_rig_start_painting(server.address, NULL);
        kill(-painters[i].pid, SIGSTOP); /* Leaves the machine to the next one's start. */
    }
    for (size_t i = 0; i < TGL_COUNT(painters); i++) {
        kill(painters[i].pid, SIGTERM);
        kill(-painters[i].pid, SIGCONT);
    }
    for (size_t i = 0; i < TGL_COUNT(painters); i++)
        tgl_rig_finish_painting(&painters[i]);
}

static int count_entries(const char *name) {
    struct dirent **entries;
    return scandir(tgl_test_format("/proc/%d/%s", server.process.pid, name), &entries, NULL, NULL);
}

static long resident_kib(void) {
    const char *status = tgl_test_read_file(tgl_test_format("/proc/%d/status", server.process.pid));
    return strtol(strstr(status, "RssAnon:") + strlen("RssAnon:"), NULL, 10);
}

/* Of every 100, one opens a session; the rest log in or fail to, some with TLS, or send junk or nothing. */
static void connect_many(const char *connection_string, int count) {
    char error[TGL_REASON_SIZE];
    struct tgl_dial dial = {0};
    for (int i = 0; i < count; i++) {
        if (i % 100 == 0) {
            dial = open_bare_session(connection_string);
            tgl_wire_free(dial.wire);
            dial.purpose = TGL__HELLO__PURPOSE__END;
            cr_assert_eq(tgl_dial(&dial, TGL_TEST_PATIENCE_S * 1000, error), TGL_DIAL_WELCOME, "%s", error);
            tgl_wire_free(dial.wire);
        } else if (i % 4 < 2) {
            login.pinned = i % 20 < 2;
            dial.purpose = i % 4 ? TGL__HELLO__PURPOSE__RESUME : TGL__HELLO__PURPOSE__CHECK;
            cr_assert_eq(tgl_dial(&dial, TGL_TEST_PATIENCE_S * 1000, error),
                         i % 4 ? TGL_DIAL_REFUSED : TGL_DIAL_WELCOME);
            tgl_wire_free(dial.wire);
        } else {
            const int socket = tgl_rig_connect(server.address, NULL);
            send(socket, "L\xff\x07\0\0\0\0\0cut", i % 4 == 2 ? 11 : 0, 0);
            close(socket);
        }
    }
}

Test(neighbours, two_thousand_connections_leave_nothing_behind) {
    tgl_rig_init(NULL);
    const char *alice = tgl_rig_add_tenant("alice", NULL);
    /* The sanitizer would keep freed blocks, and a stack trace for each allocation. */
    setenv("ASAN_OPTIONS",
           tgl_test_format("%s:quarantine_size_mb=0:malloc_context_size=0", getenv("ASAN_OPTIONS") ?: ""), 1);
    server = tgl_rig_serve(TGL_LIST("--spare-workers", "0"));
    const int threads = count_entries("task");
    connect_many(alice, 400);
    TGL_EVENTUALLY(count_entries("task") == threads);
    const int descriptors = count_entries("fd");
    const long warm_kib = resident_kib();
    connect_many(alice, 2000);
    TGL_EVENTUALLY(count_entries("fd") <= descriptors && count_entries("task") == threads);
    cr_assert_lt(resident_kib() - warm_kib, 1000, "%ld KiB, then %ld", warm_kib, resident_kib());
}
