/* The backstop of the memory quota, on a GPU. */
#include "tests/e2e/devices/machine.h"

#define UNWATCHED "sessions_unwatched{tenant=\"anonymous\"}"

Test(backstop, says_when_it_goes_blind_and_works_again_when_it_can_see) {
    struct tgl_mock_gpu *gpu = &tgl_machine_new(1)->gpus[0];
    struct tgl_test_service server = tgl_machine_serve(TGL_LIST("--memory", "1GiB", "--spare-workers", "0"));
    struct tgl_test_process painter = tgl_rig_start_painting(server.address, NULL);
    cr_assert_eq(tgl_rig_metric(&server, UNWATCHED), 0);

    gpu->faults = TGL_MOCK_GIVES_NO_STATISTICS;
    const char *cause = tgl_test_await(&server.process, "the memory quota has no backstop: ", TGL_TEST_PATIENCE_S);
    cr_assert(cause && strstr(cause, "no DRM memory statistics"), "%s", server.process.err);
    cr_assert_eq(tgl_rig_metric(&server, UNWATCHED), 1);

    gpu->held_mib = 8192;
    gpu->faults = 0;
    tgl_rig_assert_lost(&painter, "far over its memory quota");
}
