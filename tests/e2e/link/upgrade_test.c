/* `telegld upgrade`, with a copy of the program that the tests replace as a package manager would. */
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/e2e/link/rig.h"
#include "tests/e2e/link/tunnel.h"

static struct tgl_test_service server;
static const char *alice, *login;

static const char *program(void) {
    return tgl_test_scratch("telegld");
}

static void install_program(void) {
    unlink(program());
    cr_assert_eq(tgl_test_run(TGL_LIST("cp", TGL_TEST_TELEGLD, program()), NULL, TGL_TEST_PATIENCE_S).status, 0);
}

static void install_script(const char *body) {
    unlink(program());
    tgl_rig_write(program(), "w", tgl_test_format("#!/bin/sh\n%s\n", body));
    cr_assert_eq(chmod(program(), 0700), 0);
}

static bool runs_installed_program(void) {
    struct stat running, installed;
    return stat(tgl_test_format("/proc/%d/exe", server.process.pid), &running) == 0 &&
           stat(program(), &installed) == 0 && running.st_ino == installed.st_ino;
}

static const char *local_address(void) {
    return tgl_test_format("unix:%s", tgl_test_scratch("socket"));
}

static void serve(const char *const *quotas) {
    tgl_rig_init(TGL_LIST("--listen", local_address(), "--metrics", "127.0.0.1:0", "--failed-logins", "1"));
    alice = tgl_rig_add_tenant("alice", quotas);
    cr_assert_eq(symlink(TGL_BUILD_DIR "/server/render", tgl_test_scratch("render")), 0);
    install_program();
    server = tgl_test_server_start_command(TGL_LIST(program(), "--config", tgl_rig_config()));
    login = tgl_rig_login(alice, server.address, NULL);
}

static void upgrade(int sessions) {
    install_program();
    cr_assert_not(runs_installed_program());
    const char *said = tgl_rig_command(TGL_LIST("upgrade"));
    cr_assert(strstr(said, tgl_test_format("has taken over, with %d sessions", sessions)), "%s", said);
    cr_assert(runs_installed_program());
}

static double metric(const char *name) {
    return tgl_rig_metric(&server, tgl_test_format("%s{tenant=\"alice\"}", name));
}

static size_t count_descriptors(void) {
    const struct tgl_test_process run =
        tgl_test_run(TGL_LIST("sh", "-c", "ls /proc/$0/fd | wc -l", tgl_test_format("%d", server.process.pid)), NULL,
                     TGL_TEST_PATIENCE_S);
    return strtoul(run.out, NULL, 10);
}

Test(upgrade, keeps_sessions_and_goes_on_managing_them) {
    serve(TGL_LIST("--sessions", "3"));
    struct tgl_test_process local = tgl_rig_start_painting(local_address(), NULL);
    struct tgl_test_process kept = tgl_test_app_start(server.address, TGL_LIST("--reconnect-time", "0"),
                                                      TGL_LIST(TGL_PAINTER, "paint", "9", "0"), TGL_LIST(login));
    cr_assert(tgl_test_await(&kept, TGL_PAINTER_READY, TGL_TEST_PATIENCE_S));
    struct tgl_test_process killed = tgl_rig_start_painting(server.address, login);
    struct tgl_test_process crashed = tgl_rig_start_painting(server.address, login);
    const long worker = tgl_rig_newest("worker_pid");
    TGL_EVENTUALLY(metric("links_total") == 3);

    upgrade(4);
    upgrade(4); /* The second hands over workers that it has inherited itself. */
    cr_assert_eq(tgl_rig_newest("id"), 4);
    cr_assert_eq(tgl_rig_newest("worker_pid"), worker);
    const long received = tgl_rig_newest("bytes_received");
    TGL_EVENTUALLY(tgl_rig_newest("bytes_received") > received);
    cr_assert_eq(metric("links_total"), 3);
    cr_assert_eq(metric("sessions_opened_total"), 3);
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, login), "quota of 3 sessions");

    tgl_rig_command(TGL_LIST("kill", "3"));
    tgl_rig_assert_lost(&killed, "administrator ended the session");
    kill((pid_t)worker, SIGKILL);
    tgl_rig_assert_lost(&crashed, "the worker crashed: Killed");
    cr_assert_eq(metric("worker_crashes_total"), 1);
    struct tgl_test_process newcomer = tgl_rig_start_painting(server.address, login);
    cr_assert_eq(tgl_rig_newest("id"), 5);

    tgl_rig_finish_painting(&newcomer);
    tgl_rig_finish_painting(&kept);
    tgl_rig_finish_painting(&local);
    tgl_test_stop(&server.process);
    TGL_ASSERT_STATUS(server.process, 0);
    cr_assert_neq(access(tgl_test_scratch("socket"), F_OK), 0, "the inherited socket is left behind");
}

static long hoard(struct tgl_test_process *hoarder, const char *mib) {
    *hoarder = tgl_rig_painter(server.address, login, TGL_LIST("hoard", mib));
    const char *got = tgl_test_await(hoarder, "got ", TGL_TEST_PATIENCE_S);
    cr_assert(got, "%s", tgl_test_describe(hoarder));
    return strtol(got, NULL, 10);
}

Test(upgrade, keeps_the_memory_quota_and_what_the_gate_remembers) {
    serve(TGL_LIST("--memory", "16MiB"));
    struct tgl_test_process first, second;
    cr_assert_eq(hoard(&first, "10"), 10);
    struct tgl_tunnel tunnel = tgl_tunnel_open(server.address);
    struct tgl_test_process away =
        tgl_rig_start_painting(tunnel.service.address, tgl_rig_login(alice, tunnel.service.address, NULL));
    tgl_tunnel_cut(&tunnel);
    tgl_rig_command(TGL_LIST("kill", "2"));

    upgrade(1);
    const long rest = hoard(&second, "10");
    cr_assert(rest > 0 && rest <= 6, "the second session got %ld MiB", rest);
    tgl_tunnel_mend(&tunnel);
    tgl_rig_assert_lost(&away, "administrator ended the session");

    char *forged = tgl_test_format("%s", alice), *last = strchr(forged, '@') - 1;
    *last = *last == '0' ? '1' : '0';
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, tgl_rig_login(forged, server.address, NULL)),
                           "the token is wrong");
    tgl_rig_command(TGL_LIST("drain"));
    upgrade(2);
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, login), "too many failed logins");
    cr_assert(strstr(tgl_rig_get(&server, "/readyz"), "draining"));
    tgl_rig_finish_painting(&first);
    tgl_rig_finish_painting(&second);
}

static void assert_refused(const char *cause) {
    tgl_rig_assert_failure(tgl_rig_telegld(TGL_LIST("upgrade")), cause);
}

Test(upgrade, a_program_or_config_that_cannot_start_leaves_the_old_one_serving) {
    serve(NULL);
    struct tgl_test_process painter = tgl_rig_start_painting(server.address, login);
    const size_t descriptors = count_descriptors();
    unlink(program());
    assert_refused("no such file");
    install_script("echo 'libnew.so.2: cannot open shared object file' >&2; exit 127");
    assert_refused("status 127, and cannot take over: libnew.so.2: cannot open");
    install_script("exit 0");
    assert_refused("exited with status 0, and cannot take over");
    install_script("kill -KILL $$");
    assert_refused("crashed (Killed)");
    install_script(tgl_test_format("echo >>'%s'; exec '%s' \"$@\"", tgl_rig_config(), TGL_TEST_TELEGLD));
    assert_refused("changed meanwhile");

    install_program();
    const char *key = tgl_test_scratch("etc/key.pem"), *config = tgl_test_read_file(tgl_rig_config());
    cr_assert_eq(rename(key, tgl_test_scratch("key")), 0);
    assert_refused("the new program cannot start: cannot load the key");
    cr_assert_eq(rename(tgl_test_scratch("key"), key), 0);
    tgl_rig_write(tgl_rig_config(), "a", "[server]\ndevice = 31\n");
    assert_refused("there is no usable device 31");
    tgl_rig_write(tgl_rig_config(), "a", "nonsense = 1\n");
    assert_refused("[server] has no key nonsense");
    cr_assert(tgl_test_await(&server.process, "the old program goes on serving", 1));
    cr_assert_not(runs_installed_program());
    TGL_EVENTUALLY(count_descriptors() <= descriptors);
    cr_assert_eq(tgl_rig_paint_once(server.address, login).status, 0);

    /* An upgrade also applies the config. */
    tgl_rig_write(tgl_rig_config(), "w", tgl_test_format("%s[server]\nmax-sessions = 7\n", config));
    TGL_EVENTUALLY(metric("sessions") == 1);
    upgrade(1);
    cr_assert_eq(tgl_rig_metric(&server, "max_sessions"), 7);
    TGL_EVENTUALLY(count_descriptors() <= descriptors);
    tgl_rig_finish_painting(&painter);
}

Test(upgrade, says_by_its_status_that_only_a_restart_will_do) {
    tgl_rig_init(TGL_LIST("--admin-socket", "none"));
    const struct tgl_test_process run = tgl_rig_telegld(TGL_LIST("upgrade"));
    TGL_ASSERT_STATUS(run, 3);
    tgl_rig_assert_failure(run, "has no admin socket");
}
