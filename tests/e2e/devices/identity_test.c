/* A session gets the device that the config names, or a refusal, whatever has become of EGL's list. */
#include "tests/e2e/devices/machine.h"

#define UUID_1 "a1a1a1a1-a1a1-a1a1-a1a1-a1a1a1a1a1a1"

Test(identity, is_listed) {
    struct tgl_mock_machine *machine = tgl_machine_new(2);
    machine->gpus[0].faults = TGL_MOCK_DOES_NOT_START;
    machine->gpus[1].has_uuid = true;
    struct tgl_test_process run = tgl_machine_telegld(TGL_LIST("--list-devices"));
    TGL_ASSERT_STATUS(run, 0);
    cr_assert(strstr(run.out, "cannot open /dev/dri/renderD900: No such file or directory  0000:0a:00.0\n") &&
                  strstr(run.out, "Mock GPU 1  0000:0a:00.1  " UUID_1 "\n2  software"),
              "%s", run.out);
}

Test(identity, a_session_follows_its_gpu_through_the_list_and_never_gets_another) {
    struct tgl_mock_machine *machine = tgl_machine_new(2);
    machine->gpus[1].has_uuid = true;
    struct tgl_test_service server = tgl_machine_serve(TGL_LIST("--device", UUID_1, "--spare-workers", "0"));
    /* The software device moves into the GPU's place in the list. */
    machine->gpus[0].is_present = false;
    cr_assert_str_eq(tgl_machine_renderer(&server), "TeleGL (Mock GPU 1)");

    machine->gpus[0].is_present = true;
    machine->gpus[1].is_present = false;
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, NULL),
                           "device 1 (" UUID_1 ") cannot be used: EGL no longer lists it");
    machine->gpus[1].is_present = true;
    machine->gpus[1].faults = TGL_MOCK_FALLS_BACK;
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, NULL), "now renders in software, with llvmpipe");
}

Test(identity, sessions_keep_away_from_a_gpu_that_is_gone_until_it_is_back) {
    struct tgl_mock_machine *machine = tgl_machine_new(2);
    struct tgl_test_service server = tgl_machine_serve(TGL_LIST("--spare-workers", "0"));
    machine->gpus[0].is_present = false;
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, NULL), "device 0 (0000:0a:00.0) cannot be used");
    cr_assert_eq(tgl_rig_metric(&server, "device_failing{device=\"0\"}"), 1);

    /* This session still goes to the other GPU, and makes the server try the first again. */
    machine->gpus[0].is_present = true;
    cr_assert_str_eq(tgl_machine_renderer(&server), "TeleGL (Mock GPU 1)");
    cr_assert(tgl_test_await(&server.process, "device 0 works again", TGL_TEST_PATIENCE_S));
    cr_assert_eq(tgl_rig_metric(&server, "device_failing{device=\"0\"}"), 0);
    cr_assert_str_eq(tgl_machine_renderer(&server), "TeleGL (Mock GPU 0)");
}
