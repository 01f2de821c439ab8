/* Who gets in: tokens, certificates, and the limits on strangers. */
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/link/dial.h"
#include "tests/e2e/link/rig.h"

static struct tgl_test_service server;
static char *alice, *bob;
static char error[TGL_REASON_SIZE];

static void serve(const char *const *options) {
    tgl_rig_init(NULL);
    alice = tgl_rig_add_tenant("alice", NULL);
    bob = tgl_rig_add_tenant("bob", NULL);
    server = tgl_rig_serve(options);
}

static struct tgl_login login_of(char *connection_string) {
    struct tgl_login login;
    cr_assert(tgl_login_parse(&login, tgl_text_trim(connection_string), error), "%s", error);
    cr_assert(tgl_address_parse(&login.address, server.address, error));
    return login;
}

static enum tgl_dial_result try_login(const struct tgl_login *login) {
    struct tgl_dial dial = {.login = login, .purpose = TGL__HELLO__PURPOSE__CHECK};
    const enum tgl_dial_result result = tgl_dial(&dial, TGL_TEST_PATIENCE_S * 1000, error);
    tgl_wire_free(dial.wire);
    return result;
}

static bool is_private(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && !(status.st_mode & (S_IRWXG | S_IRWXO));
}

Test(access, three_commands_set_it_up_and_no_token_is_kept) {
    serve(NULL);
    const char *login = tgl_rig_login(alice, server.address, NULL), *logins = strchr(login, '=') + 1;
    struct tgl_test_process run = tgl_rig_paint_once(server.address, login);
    TGL_ASSERT_STATUS(run, 0);
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, NULL), "the server needs a token");
    cr_assert(is_private(logins) && is_private(tgl_test_scratch("etc/key.pem")));
    cr_assert(strstr(tgl_rig_command(TGL_LIST("tenant", "list")), "\nbob "));
    tgl_rig_assert_failure(tgl_rig_telegld(TGL_LIST("init")), "File exists");
    tgl_rig_assert_failure(tgl_rig_telegld(TGL_LIST("tenant", "add", "Bob")), "exists");
    tgl_rig_assert_failure(tgl_rig_telegld(TGL_LIST("tenant", "add", "x]\n[server")), "a tenant's name");

    tgl_test_stop(&server.process);
    const struct tgl_login parsed = login_of(alice);
    cr_assert(strstr(server.process.err, "tenant=alice session=1: session opened"), "%s", server.process.err);
    cr_assert(strstr(server.process.err, "with TLS"));
    cr_assert(!strstr(server.process.err, parsed.token) && !strstr(tgl_test_read_file(tgl_rig_config()), parsed.token));
    chmod(logins, 0644);
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, login), "chmod 600");
}

Test(access, a_wrong_token_is_refused_and_too_many_lock_the_address_out) {
    serve(TGL_LIST("--failed-logins", "3"));
    const struct tgl_login right = login_of(alice);
    struct tgl_login wrong = right;
    wrong.token[0] = 'x';
    for (int i = 0; i < 3; i++) {
        cr_assert_eq(try_login(&right), TGL_DIAL_WELCOME, "%s", error);
        cr_assert(try_login(&wrong) == TGL_DIAL_REFUSED && strstr(error, "the token is wrong"), "%s", error);
    }
    cr_assert(try_login(&right) == TGL_DIAL_REFUSED && strstr(error, "failed-logins"), "%s", error);
}

Test(access, the_certificate_is_checked_before_the_token_is_sent) {
    serve(TGL_LIST("--failed-logins", "1"));
    struct tgl_login login = login_of(alice);
    login.token[0] = 'x'; /* Had it been sent, the last login below would be locked out. */
    login.fingerprint[31] ^= 1;
    cr_assert(try_login(&login) == TGL_DIAL_UNTRUSTED && strstr(error, "not the pinned one"), "%s", error);
    login.pinned = false;
    strcpy(login.ca, TGL_SYSTEM_CA);
    cr_assert(try_login(&login) == TGL_DIAL_UNTRUSTED && strstr(error, "not trusted"), "%s", error);
    strcpy(login.ca, tgl_test_scratch("etc/certificate.pem"));
    cr_assert(tgl_address_parse(&login.address, tgl_test_format("localhost%s", strchr(server.address, ':')), error));
    cr_assert(try_login(&login) == TGL_DIAL_UNTRUSTED && strstr(error, "mismatch"), "%s", error);

    struct tgl_test_process run =
        tgl_rig_paint_once(server.address, tgl_rig_login(alice, server.address, TGL_LIST("--ca", login.ca)));
    TGL_ASSERT_STATUS(run, 0);
}

static enum tgl_dial_result try_resume(const struct tgl_login *login, struct tgl_ticket ticket) {
    struct tgl_dial dial = {.login = login, .purpose = TGL__HELLO__PURPOSE__RESUME, .ticket = ticket};
    return tgl_dial(&dial, TGL_TEST_PATIENCE_S * 1000, error);
}

Test(access, a_session_takes_its_secret_and_its_tenants_token) {
    serve(NULL);
    const struct tgl_login owner = login_of(alice), other = login_of(bob);
    struct tgl_dial opened = {.login = &owner};
    cr_assert_eq(tgl_dial(&opened, TGL_TEST_PATIENCE_S * 1000, error), TGL_DIAL_WELCOME, "%s", error);
    struct tgl_ticket guessed = opened.ticket;
    guessed.secret[TGL_SECRET_SIZE - 1] ^= 1;
    cr_assert_eq(try_resume(&owner, guessed), TGL_DIAL_REFUSED);
    cr_assert_eq(try_resume(&other, opened.ticket), TGL_DIAL_REFUSED);
    cr_assert_eq(try_resume(&owner, opened.ticket), TGL_DIAL_WELCOME, "%s", error);
}

Test(access, a_reload_ends_only_revoked_sessions_and_a_bad_file_changes_nothing) {
    serve(NULL);
    const char *alices = tgl_rig_login(alice, server.address, NULL), *bobs = tgl_rig_login(bob, server.address, NULL);
    struct tgl_test_process kept = tgl_rig_start_painting(server.address, alices);
    struct tgl_test_process revoked = tgl_rig_start_painting(server.address, bobs);
    const struct tgl_login old = login_of(bob), renewed = login_of(tgl_rig_command(TGL_LIST("tenant", "token", "bob")));
    tgl_rig_assert_lost(&revoked, "token was revoked");
    cr_assert(try_login(&old) == TGL_DIAL_REFUSED && try_login(&renewed) == TGL_DIAL_WELCOME);

    const char *good = tgl_test_read_file(tgl_rig_config());
    tgl_rig_write(tgl_rig_config(), "w", "[server]\n\nnonsense = 1\n");
    kill(server.process.pid, SIGHUP);
    cr_assert(tgl_test_await(&server.process, "telegld.conf:3: [server] has no key nonsense", TGL_TEST_PATIENCE_S));
    cr_assert_eq(try_login(&renewed), TGL_DIAL_WELCOME);
    tgl_rig_write(tgl_rig_config(), "w", good);
    tgl_rig_command(TGL_LIST("tenant", "remove", "bob"));
    cr_assert_eq(try_login(&renewed), TGL_DIAL_REFUSED);
    tgl_rig_finish_painting(&kept);

    tgl_rig_command(TGL_LIST("tenant", "remove", "alice"));
    cr_assert_eq(try_login(&(struct tgl_login){.address = old.address}), TGL_DIAL_REFUSED);
}

/* The refusal comes before anything is bound. */
Test(access, no_address_but_loopback_without_tls_and_tenants) {
    const char *const *everywhere = TGL_LIST("--listen", "0.0.0.0:0");
    tgl_rig_init(NULL);
    tgl_rig_assert_failure(tgl_rig_telegld(everywhere), "without authentication");
    tgl_rig_add_tenant("alice", NULL);
    tgl_rig_assert_failure(tgl_rig_telegld(TGL_LIST("--listen", "[::]:0", "--certificate", "none", "--key", "none")),
                           "without authentication");
}

static bool is_told(int socket, const char *text) {
    char answer[TGL_MAX_LINK_FRAME];
    const ssize_t size = read(socket, answer, sizeof answer);
    return size > 0 && memmem(answer, (size_t)size, text, strlen(text));
}

Test(access, silent_strangers_are_limited_in_number_and_time) {
    server = tgl_test_server_start(TGL_LIST("--pending-connections", "3", "--handshake-time", "2s"));
    const int bystander = tgl_rig_connect(server.address, "127.0.0.2");
    int crowd[8];
    for (size_t i = 0; i < TGL_COUNT(crowd); i++)
        crowd[i] = tgl_rig_connect(server.address, "127.0.0.3");
    cr_assert(is_told(crowd[0], "pending-connections"));
    cr_assert(is_told(bystander, "handshake-time"));
}

Test(access, a_worker_is_confined_and_a_missing_layer_can_be_fatal) {
    serve(NULL);
    const char *login = tgl_rig_login(alice, server.address, NULL);
    struct tgl_test_process painter = tgl_rig_start_painting(server.address, login);
    struct tgl_test_process threads =
        tgl_test_run(TGL_LIST("sh", "-c", "grep -hE '^(Seccomp|NoNewPrivs|CapEff):' /proc/$0/task/*/status | sort -u",
                              tgl_test_format("%ld", tgl_rig_newest("worker_pid"))),
                     NULL, TGL_TEST_PATIENCE_S);
    cr_assert_str_eq(threads.out, "CapEff:\t0000000000000000\nNoNewPrivs:\t1\nSeccomp:\t2\n");
    tgl_rig_finish_painting(&painter);

    /* This opens the key to the driver. */
    chmod(tgl_test_scratch(""), 0755);
    chmod(tgl_test_scratch("etc/key.pem"), 0644);
    tgl_rig_write(tgl_rig_config(), "a", tgl_test_format("[server]\ndriver-paths = %s\n", tgl_test_scratch("etc")));
    tgl_rig_command(TGL_LIST("reload"));
    painter = tgl_rig_paint_once(server.address, login);
    TGL_ASSERT_STATUS(painter, 0);
    cr_assert(tgl_test_await(&server.process, "a worker can read", TGL_TEST_PATIENCE_S));
    tgl_rig_write(tgl_rig_config(), "a", "sandbox = required\n");
    tgl_rig_command(TGL_LIST("reload"));
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, login), "the sandbox is required");
}
