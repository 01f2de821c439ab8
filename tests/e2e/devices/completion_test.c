/* The drivers of GPUs go on compiling a program after its link has returned, which llvmpipe does not. */
#include "tests/e2e/devices/machine.h"
#include "tests/e2e/programs/shaders.h"

TGL_SCENARIO_APP(completion, polling_app) {
    const GLuint program = tgl_test_link_and_use(tgl_test_program(TGL_COVERING_VERTEX_SHADER, SHOW_UNIFORM));
    tgl_test_draw();
    glFinish();
    CHECK_EQ(tgl_test_program_integer(program, GL_COMPLETION_STATUS_KHR), GL_TRUE);
}

Test(completion, comes_though_the_driver_was_still_compiling_after_the_link) {
    tgl_machine_new(1)->gpus[0].faults = TGL_MOCK_COMPILES_LATE;
    struct tgl_test_service server = tgl_machine_serve(NULL);
    struct tgl_test_process run =
        tgl_test_app_run(server.address, NULL, TGL_SCENARIO_COMMAND("completion/polling_app"), NULL);
    TGL_ASSERT_STATUS(run, 0);
}
