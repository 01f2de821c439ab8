/* Every end-to-end test trusts these to notice a failure. */
#include <criterion/criterion.h>
#include <signal.h>

#include "tests/support/process.h"

Test(test_process, gives_the_status_and_both_outputs) {
    const struct tgl_test_process run = tgl_test_run(TGL_LIST("sh", "-c", "echo $WORD; echo ${HOME-unset} >&2; exit 3"),
                                                     TGL_LIST("WORD=one", "HOME"), TGL_TEST_PATIENCE_S);
    cr_assert_eq(run.status, 3);
    cr_assert_str_eq(run.out, "one\n");
    cr_assert_str_eq(run.err, "unset\n");
}

Test(test_process, ends_a_hang_as_a_failure) {
    const struct tgl_test_process run = tgl_test_run(TGL_LIST("sleep", "600"), NULL, 0.05);
    cr_assert(run.timed_out);
    cr_assert_eq(run.status, 128 + SIGKILL);
}

Test(test_process, awaits_a_line_only_while_the_process_lives) {
    struct tgl_test_process run = tgl_test_start(TGL_LIST("echo", "ready at noon"), NULL);
    cr_assert_str_eq(tgl_test_await(&run, "ready at ", TGL_TEST_PATIENCE_S), "noon");
    cr_assert_null(tgl_test_await(&run, "never", 600));
    tgl_test_stop(&run);
}
