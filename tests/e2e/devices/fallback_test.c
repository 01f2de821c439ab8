/* Nobody renders in software without being told. */
#include "tests/e2e/devices/machine.h"

static const char *doctor(const struct tgl_test_service *server) {
    struct tgl_test_process run = tgl_test_run(TGL_LIST(TGL_TEST_TELEGL, "doctor", "--server", server->address),
                                               tgl_test_app_settings(NULL), TGL_TEST_PATIENCE_S);
    TGL_ASSERT_STATUS(run, 0);
    return run.out;
}

Test(fallback, llvmpipe_on_a_drm_node_is_software_and_everyone_is_told) {
    tgl_machine_new(1)->gpus[0].faults = TGL_MOCK_FALLS_BACK;
    cr_assert(strstr(tgl_machine_telegld(TGL_LIST("--list-devices")).out, "0  software  /dev/dri/renderD900"));
    struct tgl_test_service server = tgl_machine_serve(NULL);
    cr_assert(strstr(server.process.err, "warning: the GPU of device 0 (0000:0a:00.0) is not used") &&
                  strstr(server.process.err, "warning: falling back to software"),
              "%s", server.process.err);
    cr_assert_eq(tgl_rig_metric(&server, "software_fallback"), 1);
    cr_assert(strstr(doctor(&server), "WARN   device       the server renders in software"));
}

Test(fallback, a_gpu_is_no_finding) {
    tgl_machine_new(1);
    struct tgl_test_service server = tgl_machine_serve(NULL);
    cr_assert_null(strstr(server.process.err, "software"), "%s", server.process.err);
    cr_assert_eq(tgl_rig_metric(&server, "software_fallback"), 0);
    cr_assert(strstr(doctor(&server), "ok     device       the server renders on a GPU"));
}
