/* Resets of a GPU, as an app and a spare worker meet them. */
#include "tests/e2e/devices/machine.h"
#include "tests/e2e/platform/x11_checks.h"

static void reset_gpu(void) {
    tgl_machine_map(getenv(TGL_MOCK_VARIABLE))->gpus[0].resets++;
}

static EGLContext new_robust_context(const struct tgl_test_context *context, EGLContext share) {
    return eglCreateContext(context->egl_display, context->egl_config, share,
                            EGL_LIST(EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT,
                                     EGL_LOSE_CONTEXT_ON_RESET));
}

static void clear_all(uint32_t colour) {
    tgl_test_clear(colour);
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

/* Replaces the context with a robust one for the same window, and checks that it works. */
static void start_over(struct tgl_test_context *context, uint32_t colour) {
    tgl_test_context_unbind(context);
    CHECK(eglDestroyContext(context->egl_display, context->egl));
    CHECK(context->egl = new_robust_context(context, EGL_NO_CONTEXT));
    tgl_test_context_bind(context);
    tgl_test_check_draws(colour);
    clear_all(colour);
    tgl_test_context_swap(context);
    CHECK_WINDOW_PIXEL(context, 0, 0, colour);
    CHECK_EQ(GL_FUNCTION(PFNGLGETGRAPHICSRESETSTATUSPROC, glGetGraphicsResetStatus)(), GL_NO_ERROR);
}

/* The status is told once, and nothing that the app does with the lost context waits for ever. */
static void check_lost(GLenum status) {
    CHECK_EQ(GL_FUNCTION(PFNGLGETGRAPHICSRESETSTATUSPROC, glGetGraphicsResetStatus)(), status);
    CHECK_EQ(GL_FUNCTION(PFNGLGETGRAPHICSRESETSTATUSPROC, glGetGraphicsResetStatus)(), GL_NO_ERROR);
    CHECK_ERROR(GL_CONTEXT_LOST);
    CHECK(glClientWaitSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), 0, GL_TIMEOUT_IGNORED) != GL_TIMEOUT_EXPIRED);
    const GLuint program = glCreateProgram();
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &(GLint){0});
    glFinish();
}

TGL_SCENARIO_APP(reset, robust_app, .api = TGL_ES2, .surface = TGL_EGL_WINDOW) {
    struct tgl_test_context *context = &tgl_scenario_context;
    start_over(context, RED);
    EGLContext sharer = new_robust_context(context, context->egl);

    /* It is noticed in a batch that the app waits for. */
    reset_gpu();
    tgl_test_clear(BLUE);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &(uint32_t){0});
    check_lost(GL_INNOCENT_CONTEXT_RESET);
    CHECK(eglMakeCurrent(context->egl_display, context->egl_surface, context->egl_surface, sharer));
    check_lost(GL_UNKNOWN_CONTEXT_RESET);
    CHECK_EGL_FAILS(EGL_BAD_CONTEXT, new_robust_context(context, sharer));
    start_over(context, GREEN);

    /* It is noticed in a swap, whose frame the app then waits for, with a fence on its way. */
    clear_all(BLUE);
    glFinish();
    reset_gpu();
    tgl_test_context_swap(context);
    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    CHECK(glClientWaitSync(fence, 0, GL_TIMEOUT_IGNORED) != GL_TIMEOUT_EXPIRED);
    CHECK(eglWaitClient());
    check_lost(GL_INNOCENT_CONTEXT_RESET);
    start_over(context, YELLOW);

    /* It comes while the app has no context, so only the worker's own are lost. */
    tgl_test_context_unbind(context);
    CHECK(eglDestroyContext(context->egl_display, sharer) && eglDestroyContext(context->egl_display, context->egl));
    CHECK(context->egl = new_robust_context(context, EGL_NO_CONTEXT));
    reset_gpu();
    start_over(context, WHITE);
}

Test(reset, a_robust_app_sees_it_and_goes_on) {
    tgl_machine_new(1);
    struct tgl_test_service server = tgl_machine_serve(TGL_LIST("--spare-workers", "0"));
    struct tgl_test_service display = tgl_test_display_start();
    struct tgl_test_process run =
        tgl_test_app_run(server.address, TGL_LIST("--quality", "lossless"), TGL_SCENARIO_COMMAND("reset/robust_app"),
                         TGL_LIST(display.setting, tgl_machine_setting()));
    TGL_ASSERT_STATUS(run, 0);
    TGL_EVENTUALLY(tgl_rig_metric(&server, "resets_total{tenant=\"anonymous\"}") == 2);
}

/* The first start is that of the worker which lists the devices. */
static struct tgl_test_service serve_with_a_spare(const struct tgl_mock_gpu *gpu) {
    struct tgl_test_service server = tgl_machine_serve(NULL);
    TGL_EVENTUALLY(gpu->starts == 2);
    return server;
}

Test(reset, a_spare_from_before_it_serves_the_next_session) {
    struct tgl_mock_gpu *gpu = &tgl_machine_new(1)->gpus[0];
    struct tgl_test_service server = serve_with_a_spare(gpu);
    gpu->resets++;
    cr_assert_str_eq(tgl_machine_renderer(&server), "TeleGL (Mock GPU 0)");
}

Test(reset, a_spare_whose_gpu_has_vanished_refuses) {
    struct tgl_mock_gpu *gpu = &tgl_machine_new(1)->gpus[0];
    struct tgl_test_service server = serve_with_a_spare(gpu);
    gpu->is_present = false;
    tgl_rig_assert_failure(tgl_rig_paint_once(server.address, NULL), "EGL no longer lists it");
}
