#include <criterion/criterion.h>

#include "common/clock.h"
#include "server/gate/lockout.h"

static uint64_t origin(const char *text) {
    char error[TGL_REASON_SIZE];
    struct tgl_address address;
    struct tgl_endpoint endpoints[TGL_MAX_ENDPOINTS];
    cr_assert(tgl_address_parse(&address, text, error) && tgl_address_resolve(&address, endpoints, UINT64_MAX, error));
    return tgl_origin(endpoints);
}

Test(lockout, an_origin_is_a_host_or_an_ipv6_network) {
    cr_assert_eq(origin("127.0.0.2:1"), origin("[::ffff:127.0.0.2]:2"));
    cr_assert_neq(origin("127.0.0.2"), origin("127.0.0.3"));
    cr_assert_eq(origin("[2001:db8::1]"), origin("[2001:db8::2:3]"));
    cr_assert_neq(origin("[2001:db8::1]"), origin("[2001:db8:0:1::1]"));
}

Test(lockout, failures_count_for_a_minute) {
    static struct tgl_lockout lockout;
    for (uint64_t second = 1; second <= 3; second++)
        tgl_lockout_count(&lockout, 7, second * TGL_NS_PER_S);
    tgl_lockout_count(&lockout, 8, 30 * TGL_NS_PER_S);
    cr_assert_eq(tgl_lockout_failures(&lockout, 7, 60 * TGL_NS_PER_S), 3);
    cr_assert_eq(tgl_lockout_failures(&lockout, 7, 61 * TGL_NS_PER_S), 0);
    cr_assert_eq(tgl_lockout_failures(&lockout, 8, 61 * TGL_NS_PER_S), 1);
}
