/* A real HAProxy, with the config in deploy/, before three servers. */
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/e2e/link/rig.h"

#define RENDER_FRAME (TGL_BUILD_DIR "/tests/e2e/link/render-frame")

enum { SERVERS = 3, SESSIONS = 30, DRAINED = 0, KILLED = 1, SURVIVOR = 2 };

static struct tgl_test_service servers[SERVERS];
static const char *admin_sockets[SERVERS], *proxy_address;
static struct tgl_test_process proxy;

static void start_pool(void) {
    const int listener = tgl_rig_listen(&proxy_address);
    const char *edits = "s/maxconn 10000/maxconn 200/";
    for (int i = 0; i < SERVERS; i++) {
        const char *name = tgl_test_format("gpu%d", i + 1);
        admin_sockets[i] = tgl_test_scratch(name);
        servers[i] =
            tgl_rig_serve(TGL_LIST("--name", name, "--agent", "127.0.0.1:0", "--proxy-protocol", "yes",
                                   "--admin-socket", admin_sockets[i], "--max-sessions", "100", "--grace-time", "1h"));
        const char *agent = tgl_test_await(&servers[i].process, "answering agent checks at 127.0.0.1:", 1);
        edits = tgl_test_format("%s;s/%s.example.org:7460 agent-port 7461/%s agent-port %s/", edits, name,
                                servers[i].address, agent);
    }
    const char *config = tgl_test_scratch("haproxy.cfg");
    edits = tgl_test_format("%s;s/bind :7460/bind %s/", edits, proxy_address);
    const char *const *sed = TGL_LIST("sed", edits, (TGL_SOURCE_DIR "/deploy/haproxy/haproxy.cfg"));
    tgl_rig_write(config, "w", tgl_test_run(sed, NULL, TGL_TEST_PATIENCE_S).out);
    close(listener);
    proxy = tgl_test_start(TGL_LIST("/usr/sbin/haproxy", "-db", "-f", config), NULL);
}

static size_t sessions_on(int server) {
    return json_array_size(tgl_rig_sessions(admin_sockets[server]));
}

static int start_one(struct tgl_test_process *painter, const char *address, const char *login) {
    size_t before[SERVERS];
    for (int i = 0; i < SERVERS; i++)
        before[i] = sessions_on(i);
    *painter = tgl_rig_start_painting(address, login);
    kill(-painter->pid, SIGSTOP); /* Leaves the machine to the next one's start. */
    int server = 0;
    while (server < SERVERS - 1 && sessions_on(server) == before[server])
        server++;
    return server;
}

static void check_the_farm(const char *login) {
    const char *frames = tgl_test_scratch("frames"), *local = tgl_test_scratch("local.png");
    const char *path = tgl_test_format("PATH=%s/client/cli:%s", TGL_BUILD_DIR, getenv("PATH"));
    struct tgl_test_process run =
        tgl_test_run(TGL_LIST((TGL_SOURCE_DIR "/deploy/farm/render-sequence"), RENDER_FRAME, frames, "1", "3"),
                     TGL_LIST(login, path, tgl_test_format("TELEGL_SERVER=%s", proxy_address),
                              tgl_test_format("HOME=%s", tgl_test_scratch(""))),
                     TGL_TEST_PATIENCE_S);
    TGL_ASSERT_STATUS(run, 0);
    run = tgl_test_run(TGL_LIST("sh", "-ec",
                                "for n in 1 2 3; do \"$0\" $n \"$1\"; cmp \"$1\" \"$2/frame-0000$n.png\"; done",
                                RENDER_FRAME, local, frames),
                       NULL, TGL_TEST_PATIENCE_S);
    TGL_ASSERT_STATUS(run, 0);
}

Test(pool, spreads_drains_survives_and_resumes) {
    tgl_rig_init(NULL);
    const char *alice = tgl_rig_add_tenant("alice", NULL);
    start_pool();
    setenv("TELEGL_RECONNECT_TIME", "5s", true); /* The killed server's clients are refused only by the others. */
    struct tgl_test_service wifi = tgl_test_slowlink_start(proxy_address, 0, 0);
    const char *login = tgl_rig_login(alice, wifi.address, NULL);
    TGL_EVENTUALLY(tgl_test_app_run(wifi.address, NULL, TGL_LIST("true"), TGL_LIST(login)).status == 0);

    struct tgl_test_process painters[SESSIONS];
    int homes[SESSIONS];
    for (int i = 0; i < SESSIONS; i++)
        homes[i] = start_one(&painters[i], wifi.address, login);
    for (int i = 0; i < SERVERS; i++)
        cr_assert_geq(sessions_on(i), SESSIONS / SERVERS - 2);

    tgl_rig_command(TGL_LIST("drain", "--admin-socket", admin_sockets[DRAINED]));
    cr_assert(tgl_test_await(&proxy, "gpu1 enters drain state", TGL_TEST_PATIENCE_S), "%s", tgl_test_describe(&proxy));
    kill(servers[KILLED].process.pid, SIGKILL);
    kill(wifi.process.pid, SIGUSR1);
    for (int i = 0; i < SESSIONS; i++)
        kill(-painters[i].pid, SIGCONT);
    for (int i = 0; i < SESSIONS; i++) {
        if (homes[i] == KILLED)
            tgl_rig_assert_lost(&painters[i], "server");
        else
            tgl_rig_finish_painting(&painters[i]);
    }
    cr_assert(tgl_test_await(&servers[DRAINED].process, "session resumed", 1));
    cr_assert(tgl_test_await(&servers[SURVIVOR].process, "session resumed", 1));

    check_the_farm(tgl_rig_login(alice, proxy_address, NULL));
    tgl_test_stop(&servers[DRAINED].process);
    TGL_ASSERT_STATUS(servers[DRAINED].process, 0);
    cr_assert(!strstr(servers[DRAINED].process.err, "render-frame") &&
              !strstr(servers[DRAINED].process.err, "is draining"));
}

Test(pool, a_job_whose_server_dies_fails_and_leaves_no_image) {
    struct tgl_test_service server = tgl_test_server_start(NULL);
    /* A careless program: it writes its file and exits with 0, whatever happened. */
    const char *careless = tgl_test_scratch("careless"), *frames = tgl_test_scratch("frames");
    tgl_rig_write(careless, "w", tgl_test_format("#!/bin/sh\n'%s' paint 1 0\necho wrong >\"$2\"\n", TGL_PAINTER));
    cr_assert_eq(chmod(careless, 0700), 0);
    const char *path = tgl_test_format("PATH=%s/client/cli:%s", TGL_BUILD_DIR, getenv("PATH"));
    struct tgl_test_process job = tgl_test_start(TGL_LIST((TGL_SOURCE_DIR "/deploy/farm/job"), careless, frames, "1"),
                                                 TGL_LIST(server.setting, path));
    cr_assert(tgl_test_await(&job, TGL_PAINTER_READY, TGL_TEST_PATIENCE_S), "%s", tgl_test_describe(&job));
    kill(server.process.pid, SIGKILL);
    tgl_test_wait(&job, TGL_TEST_PATIENCE_S);
    tgl_rig_assert_failure(job, "the server has stopped");
    cr_assert_eq(rmdir(frames), 0, "something is left in the folder");
}
