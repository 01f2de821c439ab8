#include <criterion/criterion.h>

#include "server/config/config.h"
#include "tests/support/process.h"

#define HASH_A "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"
#define HASH_B "bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"

static char error[TGL_REASON_SIZE];

static const char clean[] = "[server]\nlisten = 127.0.0.1:1\nlisten = unix:/a\ngrace-time = 90s\nkey = key.pem\n"
                            "[defaults]\nsessions = 3\nmemory = 1073741824\n"
                            "[tenant alice]\ntoken-sha256 = " HASH_A "\nmemory = 2147483648\nsessions = unlimited\n"
                            "[tenant bob]\ntoken-sha256 = " HASH_B "\n";

static struct tgl_config *load(const void *bytes, size_t size, struct tgl_config_source source) {
    source.path = tgl_test_scratch("telegld.conf");
    FILE *file = fopen(source.path, "w");
    cr_assert_eq(fwrite(bytes, 1, size, file), size);
    fclose(file);
    return tgl_config_load(&source, error);
}

static void check_meaning(const void *bytes, size_t size) {
    struct tgl_config *config = load(bytes, size, (struct tgl_config_source){0});
    cr_assert(config, "%s", error);
    cr_assert_str_eq(config->listen, "127.0.0.1:1,unix:/a");
    cr_assert_str_eq(config->key, tgl_test_scratch("key.pem"));
    cr_assert_eq(config->grace_ms, 90000);
    cr_assert_eq(config->tenant_count, 2);
    const struct tgl_tenant_config *alice = &config->tenants[0], *bob = &config->tenants[1];
    cr_assert_str_eq(alice->name, "alice");
    cr_assert(alice->token_hash[31] == 0xaa && alice->quotas.memory == UINT64_C(2) << 30 && !alice->quotas.sessions);
    cr_assert(bob->quotas.memory == 1 << 30 && bob->quotas.sessions == 3 && bob->quotas.watchdog_ms == 60000);
    tgl_config_free(config);
}

Test(config, tenants_inherit_the_defaults) {
    check_meaning(clean, strlen(clean));
}

Test(config, reads_a_file_as_people_type_it) {
    const char text[] = "\xef\xbb\xbf[Server]\r\n  Listen=127.0.0.1:1, unix:/a\r\n\tGRACE_TIME : 1.5 min ; why\r\n"
                        "# note\r\nkey = \"key.pem\"  # here\r\n\r\n[ Tenant  Alice ]\r\nToken-SHA256 = " HASH_A
                        "\r\nmemory = 2\xc2\xa0GiB\r\nsessions = Unlimited\r\n[tenant bob]\rtoken-sha256 = " HASH_B
                        "\r[DEFAULTS]\r\nsessions = 3 \r\nmemory = 1024m";
    check_meaning(text, strlen(text));
}

Test(config, reads_utf16) {
    char wide[2 * sizeof clean] = "\xff\xfe";
    for (size_t i = 0; clean[i]; i++)
        wide[2 + 2 * i] = clean[i];
    check_meaning(wide, sizeof wide);
}

Test(config, a_fault_names_its_line) {
    const char *const cases[][2] = {
        {"[server]\n\nlisen = x\n", ":3: [server] has no key lisen"},
        {"[server]\njunk\nlisen = x\n", ":2: this is neither"},
        {"listen = x\n", ":1: listen is not under"},
        {"[defaults]\nmemory = 2 GiBs\n", ":2: memory needs a size"},
        {"[defaults]\nmemory = -1\n", ":2: memory needs a size"},
        {"[defaults]\nmemory = 1,5 GiB\n", ":2: memory needs a size"},
        {"[defaults]\nmemory = 99999999999999999999 TiB\n", ":2: memory must be from"},
        {"[defaults]\nsessions = 0\n", ":2: sessions must be from 1"},
        {"[defaults]\nsessions = 1.5\n", ":2: sessions needs a whole number"},
        {"[defaults]\nsessions = 1\nSessions = 2\n", ":3: sessions is set twice"},
        {"[server]\nsandbox = maybe\n", ":2: sandbox is one of on|required|off"},
        {"[server]\nlisten =\n", ":2: listen needs a value"},
        {"[tenant ../x]\nsessions = 1\n", ":2: a tenant's name"},
        {"[tenant Anonymous]\nsessions = 1\n", ":2: the name anonymous is taken"},
        {"[tenant a]\nsessions = 1\n", ":2: the tenant a has no token-sha256"},
        {"[tenant a]\ntoken-sha256 = " HASH_A "\n[tenant b]\ntoken-sha256 = " HASH_A, ":4: b has the token of a"},
        {"[server]\nkey = " HASH_A HASH_A HASH_A HASH_A, ":2: the line has more than"},
    };
    for (size_t i = 0; i < TGL_COUNT(cases); i++) {
        cr_assert_null(load(cases[i][0], strlen(cases[i][0]), (struct tgl_config_source){0}), "%s", cases[i][0]);
        cr_assert(strstr(error, cases[i][1]), "%s", error);
    }
}

Test(config, flags_override_the_file) {
    struct tgl_config *config =
        load(clean, strlen(clean),
             (struct tgl_config_source){.flags = {{"listen", "[::1]:2"}, {"sessions", "7"}}, .flag_count = 2});
    cr_assert_str_eq(config->listen, "[::1]:2");
    cr_assert_eq(tgl_config_tenant(config, "bob")->quotas.sessions, 7);
    cr_assert_eq(tgl_config_tenant(config, "alice")->quotas.sessions, 0);
    tgl_config_free(config);
}
