/* The code that the worker takes on a GPU: it must not stall, must keep to the quota, and must draw the same. */
#include "tests/e2e/devices/machine.h"
#include "tests/support/scenario.h"

/* Returns when the worker has run every call so far, which it can do without waiting for the device. */
static void catch_up(void) {
    CHECK_ROUND_TRIPS(1, glGetDebugMessageLog(0, 0, NULL, NULL, NULL, NULL, NULL, NULL));
}

/* The worker has to clear each of these. */
static void allocate(void) {
    GLuint texture, renderbuffer;
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, 1, GL_RGBA8, 16, 16);
    glCreateRenderbuffers(1, &renderbuffer);
    glNamedRenderbufferStorage(renderbuffer, GL_RGBA8, 16, 16);
}

static void clear_all(uint32_t colour) {
    tgl_test_clear(colour);
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

TGL_SCENARIO_APP(gpu_path, busy_app, .surface = TGL_GLX_WINDOW) {
    struct tgl_mock_machine *machine = tgl_machine_map(getenv(TGL_MOCK_VARIABLE));
    catch_up();
    machine->waits = machine->work = machine->unordered_work = 0;
    machine->busy_until = UINT32_MAX;
    allocate();
    catch_up();
    CHECK(machine->work >= 2);

    /* The app draws a second frame while the device has not finished the first. */
    clear_all(RED);
    tgl_test_context_swap(&tgl_scenario_context);
    allocate();
    clear_all(GREEN);
    catch_up();
    CHECK_EQ(tgl_scenario_counters()->frames_presented, 0);
    /* The device finishes only once the second swap has queued its copy. */
    machine->busy_until = machine->work + 1;
    tgl_test_context_swap(&tgl_scenario_context);
    clear_all(BLUE);
    CHECK_WINDOW_PIXEL(&tgl_scenario_context, 0, 0, GREEN);
    tgl_test_context_swap(&tgl_scenario_context);
    CHECK_WINDOW_PIXEL(&tgl_scenario_context, 0, 0, BLUE);
    CHECK_EQ(machine->waits, 0);
    CHECK_EQ(machine->unordered_work, 0);

    /* The count does see a wait. */
    glFinish();
    CHECK_EQ(machine->waits, 1);
}

static void run_on_machine(int gpus, const char *const *options, const char *name) {
    tgl_machine_new(gpus);
    struct tgl_test_service server = tgl_machine_serve(options), display = tgl_test_display_start();
    struct tgl_test_process run =
        tgl_test_app_run(server.address, TGL_LIST("--quality", "lossless"), TGL_SCENARIO_COMMAND(name),
                         TGL_LIST(display.setting, tgl_machine_setting()));
    TGL_ASSERT_STATUS(run, 0);
}

Test(gpu_path, swaps_and_allocations_do_not_wait_for_the_device) {
    run_on_machine(1, TGL_LIST("--spare-workers", "0"), "gpu_path/busy_app");
}

Test(gpu_path, can_be_chosen_on_the_software_device) {
    setenv("TELEGL_GPU_PATH", "1", 1);
    run_on_machine(0, TGL_LIST("--spare-workers", "0"), "gpu_path/busy_app");
}

/* Of the framebuffer's image. A format without alpha reads as opaque. */
static void check_blank(const char *kind, GLenum format) {
    CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    GLubyte pixel[4];
    glReadPixels(1, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    CHECK_THAT(!pixel[format == GL_ALPHA8 ? 3 : 0], "a new %s of the format 0x%x holds old data", kind, format);
}

TGL_SCENARIO_APP(gpu_path, prying_app, .api = TGL_COMPAT) {
    tgl_machine_map(getenv(TGL_MOCK_VARIABLE))->gpus[0].faults = TGL_MOCK_REUSES_MEMORY;
    /* Only the compatibility profile can draw to the last three. */
    static const GLenum formats[] = {GL_RGBA8, GL_ALPHA8, GL_LUMINANCE8, GL_INTENSITY8};
    GLuint framebuffer, image;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    for (size_t i = 0; i < TGL_COUNT(formats); i++) {
        glGenTextures(1, &image);
        glBindTexture(GL_TEXTURE_2D, image);
        glTexStorage2D(GL_TEXTURE_2D, 2, formats[i], 8, 8);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, image, 1);
        check_blank("texture", formats[i]);
        glGenRenderbuffers(1, &image);
        glBindRenderbuffer(GL_RENDERBUFFER, image);
        glRenderbufferStorage(GL_RENDERBUFFER, formats[i], 8, 8);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, image);
        check_blank("renderbuffer", formats[i]);
    }
}

Test(gpu_path, new_storage_shows_nothing_of_used_memory) {
    run_on_machine(1, TGL_LIST("--spare-workers", "0"), "gpu_path/prying_app");
}

Test(gpu_path, new_storage_is_cleared_on_a_driver_older_than_opengl_4_5) {
    setenv("MESA_GL_VERSION_OVERRIDE", "4.3COMPAT", 1);
    run_on_machine(1, TGL_LIST("--spare-workers", "0"), "gpu_path/prying_app");
}

/* The size of the largest buffer that the quota has room for. */
static GLsizeiptr room_in_quota(void) {
    GLsizeiptr room = 0;
    for (GLsizeiptr step = 1 << 20; step; step /= 2) {
        glBufferData(GL_ARRAY_BUFFER, room + step, NULL, GL_STATIC_DRAW);
        room += glGetError() == GL_NO_ERROR ? step : 0;
    }
    glBufferData(GL_ARRAY_BUFFER, 0, NULL, GL_STATIC_DRAW);
    return room;
}

TGL_SCENARIO_APP(gpu_path, measuring_app, .surface = TGL_GLX_WINDOW) {
    tgl_test_buffer(GL_ARRAY_BUFFER, 0, NULL);
    const GLsizeiptr before = room_in_quota();
    for (int frame = 0; frame < 3; frame++)
        tgl_test_context_swap(&tgl_scenario_context);
    /* Two pbuffers without depth or stencil, and the memory that they are read to. */
    CHECK_EQ(before - room_in_quota(), 3 * 4 * TGL_TEST_SIZE * TGL_TEST_SIZE);
}

Test(gpu_path, the_buffers_of_frames_count_in_the_quota) {
    run_on_machine(1, TGL_LIST("--spare-workers", "0", "--memory", "1MiB"), "gpu_path/measuring_app");
}

/* TELEGL_GPU_PATH=1 ./test.sh runs all tests so. These are the ones that move pixels between the worker's contexts. */
Test(gpu_path, gives_the_results_of_the_local_driver) {
    static const char *const names[] = {
        "default_framebuffer/can_be_multisampled",
        "default_framebuffer/accumulates_and_keeps_depth_and_stencil",
        "default_framebuffer/has_front_and_back_buffers",
        "swap/keeps_what_the_next_frame_does_not_clear",
    };
    setenv("TELEGL_GPU_PATH", "1", 1);
    setenv(TGL_TEST_SERVER_VARIABLE, tgl_test_server_start(NULL).address, 1);
    for (size_t i = 0; i < TGL_COUNT(names); i++) {
        const struct tgl_scenario *scenario = tgl_scenario_find(names[i]);
        cr_assert(scenario, "there is no scenario %s", names[i]);
        tgl_scenario_test(scenario);
    }
}
