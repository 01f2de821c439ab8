/* Extensions that Debian 12's llvmpipe lacks, on a mock of them. */
#include "tests/e2e/devices/machine.h"
#include "tests/support/scenario.h"

/* From the headers of OpenGL ES. */
enum { SURFACE_COMPRESSION = 0x96C0, FIXED_RATE_NONE = 0x96C1 };

/* Returns what the app wrote to standard error. */
static const char *run_with_extensions(const char *name) {
    tgl_machine_new(1)->has_extensions = true;
    struct tgl_test_service server = tgl_machine_serve(TGL_LIST("--spare-workers", "0"));
    struct tgl_test_process run =
        tgl_test_app_run(server.address, NULL, TGL_SCENARIO_COMMAND(name), TGL_LIST(tgl_machine_setting()));
    TGL_ASSERT_STATUS(run, 0);
    return run.err;
}

/* `warning` is a part of what TeleGL must say, or NULL if it must say nothing. */
#define WITH_EXTENSIONS(title, warning)                                                                                \
    Test(extensions, title) {                                                                                          \
        const char *said = run_with_extensions("extensions/" #title), *expected = (warning);                           \
        cr_assert(expected ? strstr(said, expected) != NULL : !strstr(said, "telegl:"), "%s", said);                   \
    }                                                                                                                  \
    TGL_SCENARIO_APP(extensions, title, .api = TGL_COMPAT)

WITH_EXTENSIONS(free_memory_has_four_values, NULL) {
    for (GLint pname = GL_VBO_FREE_MEMORY_ATI; pname <= GL_RENDERBUFFER_FREE_MEMORY_ATI; pname++) {
        GLint values[5] = {0};
        glGetIntegerv((GLenum)pname, values);
        CHECK_BYTES(values, ((const GLint[]){pname, 2, 3, 4, 0}), sizeof values);
    }
}

static void check_driver_got(GLuint first, GLuint second, GLuint third) {
    glFinish();
    const struct tgl_mock_machine *machine = tgl_machine_map(getenv(TGL_MOCK_VARIABLE));
    CHECK_EQ(machine->arguments[0], first);
    CHECK_EQ(machine->arguments[1], second);
    CHECK_EQ(machine->arguments[2], third);
}

WITH_EXTENSIONS(lists_reach_the_driver_whole, NULL) {
    GLuint names[] = {7, 8, 9};
    GL_FUNCTION(PFNGLDELETEPERFMONITORSAMDPROC, glDeletePerfMonitorsAMD)(3, names);
    check_driver_got(7, 8, 9);
    GL_FUNCTION(PFNGLSELECTPERFMONITORCOUNTERSAMDPROC, glSelectPerfMonitorCountersAMD)(1, GL_TRUE, 0, 2, names + 1);
    check_driver_got(8, 9, 0);

    const struct tgl_test_context *context = &tgl_scenario_context;
    const GLuint source = tgl_test_texture(1, 1, &(uint32_t){RED});
    EGLImage image =
        eglCreateImage(context->egl_display, context->egl, EGL_GL_TEXTURE_2D, (EGLClientBuffer)(uintptr_t)source, NULL);
    CHECK(image);
    tgl_test_texture(1, 1, NULL);
    PFNGLEGLIMAGETARGETTEXSTORAGEEXTPROC import =
        GL_FUNCTION(PFNGLEGLIMAGETARGETTEXSTORAGEEXTPROC, glEGLImageTargetTexStorageEXT);
    const GLint attributes[] = {SURFACE_COMPRESSION, FIXED_RATE_NONE, GL_NONE};
    import(GL_TEXTURE_2D, image, tgl_test_fenced(attributes, sizeof attributes));
    check_driver_got(SURFACE_COMPRESSION, FIXED_RATE_NONE, GL_NONE);
    import(GL_TEXTURE_2D, image, NULL);
    check_driver_got(0, 0, 0);
}

WITH_EXTENSIONS(counter_data_needs_a_place, NULL) {
    PFNGLGETPERFMONITORCOUNTERDATAAMDPROC get =
        GL_FUNCTION(PFNGLGETPERFMONITORCOUNTERDATAAMDPROC, glGetPerfMonitorCounterDataAMD);
    GLuint size = 0;
    GLint written = 0;
    CHECK_RAISES(GL_INVALID_OPERATION, get(1, GL_PERFMON_RESULT_SIZE_AMD, sizeof size, NULL, &written));
    CHECK_EQ(written, 0);
    CHECK_RAISES(GL_NO_ERROR, get(1, GL_PERFMON_RESULT_SIZE_AMD, sizeof size, &size, &written));
    CHECK(size == 12 && written == sizeof size);
}

static void check_clamps(bool near, bool far) {
    CHECK_EQ(glIsEnabled(GL_DEPTH_CLAMP), near || far);
    CHECK_EQ(tgl_test_integer(GL_DEPTH_CLAMP), near || far);
    CHECK_EQ(glIsEnabled(GL_DEPTH_CLAMP_NEAR_AMD), near);
    CHECK_EQ(glIsEnabled(GL_DEPTH_CLAMP_FAR_AMD), far);
}

WITH_EXTENSIONS(the_depth_clamp_follows_its_two_planes, NULL) {
    check_clamps(false, false);
    glEnable(GL_DEPTH_CLAMP_NEAR_AMD);
    check_clamps(true, false);
    glEnable(GL_DEPTH_CLAMP);
    check_clamps(true, true);
    glDisable(GL_DEPTH_CLAMP_NEAR_AMD);
    check_clamps(false, true);
    glDisable(GL_DEPTH_CLAMP_FAR_AMD);
    check_clamps(false, false);
    glEnable(GL_DEPTH_CLAMP_FAR_AMD);
    glDisable(GL_DEPTH_CLAMP);
    check_clamps(false, false);
}

static void check_state(GLint depth_function, GLint wrap) {
    GLint value = 0;
    CHECK_EQ(tgl_test_integer(GL_DEPTH_FUNC), depth_function);
    glGetTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, &value);
    CHECK_EQ(value, wrap);
    CHECK_ERROR(GL_NO_ERROR);
}

/* To have unchecked extensions costs nothing, and nor does the use of an inert one, or of one that the driver lacks. */
static void check_that_the_client_answers(void) {
    tgl_test_texture(1, 1, NULL);
    glHint(GL_MULTISAMPLE_FILTER_HINT_NV, GL_NICEST);
    CHECK_RAISES(GL_INVALID_ENUM, glEnable(GL_FRAGMENT_COVERAGE_TO_COLOR_NV));
    CHECK_RAISES(GL_INVALID_ENUM, glEnable(GL_CONTEXT_ROBUST_ACCESS)); /* The registry has it only in extensions. */
    check_state(GL_LESS, GL_REPEAT);
    CHECK_ROUND_TRIPS(0, check_state(GL_LESS, GL_REPEAT));
}

WITH_EXTENSIONS(an_unchecked_enum_leaves_all_answers_to_the_driver, "uses GL_NV_representative_fragment_test,") {
    check_that_the_client_answers();
    glEnable(GL_REPRESENTATIVE_FRAGMENT_TEST_NV);
    check_state(GL_GREATER, GL_MIRRORED_REPEAT);
    /* Neither what is set afterwards nor what is learnt is trusted. */
    glDepthFunc(GL_EQUAL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    check_state(GL_EQUAL, GL_CLAMP_TO_EDGE);
    glDisable(GL_REPRESENTATIVE_FRAGMENT_TEST_NV);
    check_state(GL_GREATER, GL_MIRRORED_REPEAT);
    CHECK_ROUND_TRIPS(1, glEnable(GL_BLEND); CHECK_ERROR(GL_NO_ERROR));
}

WITH_EXTENSIONS(an_unchecked_function_leaves_all_answers_to_the_driver, "uses glRasterSamplesEXT,") {
    check_that_the_client_answers();
    GL_FUNCTION(PFNGLRASTERSAMPLESEXTPROC, glRasterSamplesEXT)(4, GL_TRUE);
    check_state(GL_GREATER, GL_MIRRORED_REPEAT);
}

/* The registry does not say which way a pointer without const goes, so the generator must not guess. */
Test(extensions, the_generator_refuses_a_pointer_of_unknown_direction) {
    static const char script[] = "cp -r \"$0/proto\" \"$1\" && cd \"$1\" && "
                                 "sed -i '/^DeletePerfMonitorsAMD$/,+1d' annotations/wire/sizes.txt && ./generate.py";
    tgl_rig_assert_failure(tgl_test_run(TGL_LIST("sh", "-c", script, TGL_SOURCE_DIR, tgl_test_scratch("proto")), NULL,
                                        TGL_TEST_PATIENCE_S),
                           "glDeletePerfMonitorsAMD cannot be carried: annotate 'GLuint * monitors'");
}
