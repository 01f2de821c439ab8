/* A server set up as an administrator would, and its tenants' clients. Whatever goes wrong fails the test. */
#pragma once

#include <criterion/criterion.h>

#include "tests/e2e/link/painter.h"
#include "tests/support/services.h"

#define TGL_ASSERT_STATUS(process, expected)                                                                           \
    cr_assert_eq((process).status, expected, "%s", tgl_test_describe(&(process)))
/* Waits until the condition holds. */
#define TGL_EVENTUALLY(condition)                                                                                      \
    for (int tries = 0; !(condition); tries++, tgl_test_sleep_ms(20))                                                  \
    cr_assert_lt(tries, TGL_TEST_PATIENCE_S * 50, "never came to hold: %s", #condition)

void tgl_rig_write(const char *path, const char *mode, const char *text);
/* The process has failed, and its standard error holds the text. */
void tgl_rig_assert_failure(struct tgl_test_process process, const char *text);

/* Runs `telegld init OPTIONS...` in the test's folder, for a free port on loopback. */
void tgl_rig_init(const char *const *options);
const char *tgl_rig_config(void);
/* Runs `telegld --config CONFIG WORDS...` to its end. */
struct tgl_test_process tgl_rig_telegld(const char *const *words);
/* The same, for a command that must succeed. Returns its output. */
char *tgl_rig_command(const char *const *words);
struct tgl_test_service tgl_rig_serve(const char *const *options);

/* Runs `telegl login --server ADDRESS OPTIONS...` with a new file of logins, and returns the setting that names it. */
const char *tgl_rig_login(const char *connection_string, const char *address, const char *const *options);
/* Adds a tenant, and returns its connection string. */
char *tgl_rig_add_tenant(const char *name, const char *const *quotas);

/* `login` is from tgl_rig_login(), or NULL. */
struct tgl_test_process tgl_rig_paint_once(const char *address, const char *login);
struct tgl_test_process tgl_rig_painter(const char *address, const char *login, const char *const *arguments);
/* Starts a painter that goes on, and waits for its first frame. */
struct tgl_test_process tgl_rig_start_painting(const char *address, const char *login);
/* Stops it, and checks that every frame was right. */
void tgl_rig_finish_painting(struct tgl_test_process *painter);
/* Waits for its end, and checks that it saw a lost context and was told this. */
void tgl_rig_assert_lost(struct tgl_test_process *painter, const char *reason);

/* From `telegld sessions --json`. A NULL socket is the config's. Valid until the next call. */
json_t *tgl_rig_sessions(const char *admin_socket);
/* A number of the newest session. */
long tgl_rig_newest(const char *key);

/* A TCP connection to 127.0.0.1:PORT. `from` is another loopback address, or NULL. */
int tgl_rig_connect(const char *address, const char *from);
/* A listener on a free port of 127.0.0.1. */
int tgl_rig_listen(const char **address);

/* A page from the server's --metrics address, valid until the next call; and one series of /metrics. */
char *tgl_rig_get(struct tgl_test_service *server, const char *path);
double tgl_rig_metric(struct tgl_test_service *server, const char *series);
