/* What `telegl run` concludes from the counters once the app has ended. */
#include "tests/support/scenario.h"

#include <fcntl.h>
#include <stddef.h>
#include <string.h>
#include <unistd.h>

/* A sound client never differs from the server, so this app counts two differences in its place. */
TGL_SCENARIO_APP(verdict, counts_differences) {
    const int counters = open(tgl_checked(getenv(TGL_STATS_VARIABLE)), O_WRONLY | O_CLOEXEC);
    CHECK_EQ(pwrite(counters, &(uint64_t){2}, sizeof(uint64_t), offsetof(struct tgl_stats, audit_differences)),
             sizeof(uint64_t));
}

Test(verdict, differences_in_the_audit_fail_the_run) {
    const char *stats = tgl_test_scratch("stats.json");
    const struct tgl_test_process run = tgl_test_app_run(tgl_test_shared_server(), TGL_LIST("--stats", stats),
                                                         TGL_SCENARIO_COMMAND("verdict/counts_differences"), NULL);
    cr_assert(run.status == 1 && strstr(run.out, "through TeleGL") && strstr(run.err, "the audit found 2 differences"),
              "%s", tgl_test_describe(&run));
    cr_assert_eq(json_integer_value(json_object_get(tgl_test_stats_read(stats).json, "audit_differences")), 2);
}
