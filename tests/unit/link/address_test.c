#include <criterion/criterion.h>

#include "common/link/login.h"

static char error[TGL_REASON_SIZE];

Test(address, has_one_spelling) {
    const char *const cases[][2] = {
        {"127.0.0.1:7460", "127.0.0.1:7460"},
        {"GPU.Example.org", "gpu.example.org:7460"},
        {"[::1]:80", "[::1]:80"},
        {"[::1]", "[::1]:7460"},
        {"host:0080", "host:80"},
        {"unix:/A b", "unix:/A b"},
    };
    for (size_t i = 0; i < TGL_COUNT(cases); i++) {
        struct tgl_address address;
        cr_assert(tgl_address_parse(&address, cases[i][0], error), "%s: %s", cases[i][0], error);
        cr_assert_str_eq(address.text, cases[i][1]);
    }
}

Test(address, rejects_what_is_not_one) {
    char long_path[200] = "unix:";
    memset(long_path + 5, 'a', 108);
    const char *const cases[] = {"",
                                 ":80",
                                 "host:",
                                 "host:65536",
                                 "host:-1",
                                 "host:8o",
                                 "::1",
                                 "[::1",
                                 "a b:1",
                                 "unix:",
                                 "host:99999999999999999999999",
                                 "http://host",
                                 long_path};
    for (size_t i = 0; i < TGL_COUNT(cases); i++)
        cr_assert_not(tgl_address_parse(&(struct tgl_address){0}, cases[i], error), "%s", cases[i]);
}

static bool is_loopback(const char *text) {
    struct tgl_address address;
    struct tgl_endpoint endpoints[TGL_MAX_ENDPOINTS];
    cr_assert(tgl_address_parse(&address, text, error) && tgl_address_resolve(&address, endpoints, UINT64_MAX, error));
    return tgl_endpoint_is_loopback(endpoints);
}

Test(address, knows_loopback) {
    cr_assert(is_loopback("127.8.0.1") && is_loopback("[::1]") && is_loopback("[::ffff:127.0.0.1]"));
    cr_assert(is_loopback("unix:x"));
    cr_assert_not(is_loopback("0.0.0.0") || is_loopback("[::]") || is_loopback("[::ffff:128.0.0.1]"));
}

#define HALF_FINGERPRINT "00112233445566778899aabbccddeeff"

Test(login, is_written_as_it_was_read) {
    const char *const cases[] = {"telegl://a:t@[::1]:1", "telegl://a-b:t@h:2?ca=/with space/a=b?.pem",
                                 "telegl://a:t@h:3?fingerprint=" HALF_FINGERPRINT HALF_FINGERPRINT};
    for (size_t i = 0; i < TGL_COUNT(cases); i++) {
        struct tgl_login login;
        char text[TGL_LOGIN_SIZE];
        cr_assert(tgl_login_parse(&login, cases[i], error), "%s", error);
        tgl_login_format(&login, text);
        cr_assert_str_eq(text, cases[i]);
    }
}

Test(login, errors_never_show_the_token) {
    const char *const cases[] = {"SECRET",
                                 "telegl://SECRET@h:1",
                                 "telegl://a:SECRET",
                                 "telegl://a:SECRET@h:x",
                                 "telegl://a:SECRET@h:1?",
                                 ("telegl://a:SECRET@h:1?fingerprint=" HALF_FINGERPRINT)};
    for (size_t i = 0; i < TGL_COUNT(cases); i++) {
        struct tgl_login login;
        cr_assert_not(tgl_login_parse(&login, cases[i], error), "%s", cases[i]);
        cr_assert_null(strstr(error, "SECRET"));
    }
    cr_assert_not(tgl_login_find(&(struct tgl_login){0}, "telegl://a:SECRET@h:1", error));
    cr_assert_null(strstr(error, "SECRET"));
}
