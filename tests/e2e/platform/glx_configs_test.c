/* GLX configs, visuals and contexts. */
#include "tests/e2e/platform/x11_checks.h"

#include <string.h>

#define RGB8 GLX_RED_SIZE, 8, GLX_GREEN_SIZE, 8, GLX_BLUE_SIZE, 8

static void observe_choice(Display *display, const int *wish) {
    static const int names[] = {GLX_BUFFER_SIZE,  GLX_RED_SIZE,       GLX_ALPHA_SIZE, GLX_STENCIL_SIZE,
                                GLX_DOUBLEBUFFER, GLX_ACCUM_RED_SIZE, GLX_SAMPLES};
    int count = 0, deepest = 0;
    GLXFBConfig *configs = glXChooseFBConfig(display, 0, wish, &count);
    CHECK(count > 0);
    for (size_t i = 0; i < TGL_COUNT(names); i++)
        OBSERVE("%#x is %d", names[i], tgl_test_glx_attribute(display, configs[0], names[i]));
    /* Mesa's GLX has only the depths that the X server has too, and Debian 13's Xvfb lacks that of 32 bits. */
    for (int i = 0; i < count; i++)
        deepest = TGL_MAX(deepest, tgl_test_glx_attribute(display, configs[i], GLX_DEPTH_SIZE));
    const int depth = tgl_test_glx_attribute(display, configs[0], GLX_DEPTH_SIZE);
    CHECK(depth == 0 || depth == deepest);
    OBSERVE("the depth is %s", depth ? "the largest" : "none");
    XFree(configs);
}

/* Under Xvfb, Mesa 25 has no GLX configs with accumulation or multisampling. TeleGL must always have them. */
static bool must_have(Display *display, const int *wish) {
    int count = 0;
    XFree(glXChooseFBConfig(display, 0, wish, &count));
    return count || tgl_scenario_is_remote();
}

static void check_choice(Display *display, const int *wish, int name, int value) {
    if (!must_have(display, wish))
        return;
    GLXFBConfig config = tgl_test_glx_config(display, wish);
    CHECK_EQ(tgl_test_glx_attribute(display, config, name), value);
    const int unasked[] = {GLX_ALPHA_SIZE, GLX_DEPTH_SIZE, GLX_STENCIL_SIZE, GLX_DOUBLEBUFFER};
    for (size_t i = 0; i < TGL_COUNT(unasked); i++)
        CHECK_EQ(tgl_test_glx_attribute(display, config, unasked[i]), 0);
}

TGL_SCENARIO(glx, chooses_the_configs_that_mesa_does, .no_context = true, .display = true) {
    Display *display = tgl_test_x_open();
    const int *wishes[] = {
        GLX_LIST(RGB8),
        GLX_LIST(RGB8, GLX_ALPHA_SIZE, 1, GLX_DOUBLEBUFFER, True),
        GLX_LIST(RGB8, GLX_DEPTH_SIZE, 1),
        GLX_LIST(RGB8, GLX_DEPTH_SIZE, 16, GLX_STENCIL_SIZE, 1, GLX_DOUBLEBUFFER, True),
        GLX_LIST(GLX_RED_SIZE, GLX_DONT_CARE, GLX_DEPTH_SIZE, GLX_DONT_CARE, GLX_DOUBLEBUFFER, True),
    };
    for (size_t i = 0; i < TGL_COUNT(wishes); i++)
        observe_choice(display, wishes[i]);
    check_choice(display, GLX_LIST(RGB8, GLX_ACCUM_RED_SIZE, 1), GLX_ACCUM_RED_SIZE, 16);
    check_choice(display, GLX_LIST(RGB8, GLX_SAMPLE_BUFFERS, 1, GLX_SAMPLES, 2), GLX_SAMPLES, 4);
    int count = -1;
    XFree(glXChooseFBConfig(display, 0, GLX_LIST(GLX_STEREO, True), &count));
    CHECK_EQ(count, 0);
    XVisualInfo *without_rgba = glXChooseVisual(display, 0, GLX_LIST(GLX_BUFFER_SIZE, 8));
    CHECK(without_rgba);
    XFree(without_rgba);
}

TGL_SCENARIO(glx, keeps_chosen_visuals_apart, .no_context = true, .display = true) {
    Display *display = tgl_test_x_open();
    XVisualInfo *visuals[] = {glXChooseVisual(display, 0, GLX_LIST(GLX_RGBA)),
                              glXChooseVisual(display, 0, GLX_LIST(GLX_RGBA, GLX_DOUBLEBUFFER, GLX_STENCIL_SIZE, 1))};
    for (int i = 0; i < 2; i++) {
        int double_buffered = -1;
        CHECK(visuals[i]);
        CHECK_EQ(glXGetConfig(display, visuals[i], GLX_DOUBLEBUFFER, &double_buffered), Success);
        CHECK_EQ(double_buffered, i);
        GLXContext context = glXCreateContext(display, visuals[i], NULL, True);
        CHECK(glXMakeCurrent(display, tgl_test_x_window(display, visuals[i]->visualid), context));
        CHECK_EQ(tgl_test_integer(GL_DOUBLEBUFFER), i);
        CHECK_EQ(tgl_test_integer(GL_STENCIL_BITS), 8 * i);
        XFree(visuals[i]);
    }
}

TGL_SCENARIO(glx, lists_a_visuals_own_config_first, .no_context = true, .display = true, .telegl_only = true) {
    Display *display = tgl_test_x_open();
    XVisualInfo *visual = glXChooseVisual(display, 0, GLX_LIST(GLX_RGBA, GLX_SAMPLES, 4));
    int count, first = 0;
    GLXFBConfig *configs = glXGetFBConfigs(display, 0, &count);
    while (tgl_test_glx_attribute(display, configs[first], GLX_VISUAL_ID) != (int)visual->visualid)
        CHECK(++first < count);
    CHECK_EQ(tgl_test_glx_attribute(display, configs[first], GLX_SAMPLES), 4);
    XFree(configs);
    XFree(visual);
}

/* TeleGL's windows are the server's pbuffers, and those of Mesa 25.0 cannot be sRGB. */
static bool has_srgb_pbuffers(void) {
    const struct tgl_test_context context = tgl_test_context_create(TGL_COMPAT, TGL_PBUFFER, false, NULL);
    const bool has = eglCreatePbufferSurface(context.egl_display, context.egl_config,
                                             EGL_LIST(EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB)) != EGL_NO_SURFACE;
    OBSERVE("sRGB pbuffers: %d", has);
    return has;
}

TGL_SCENARIO(glx, has_visuals_for_multisampling_and_srgb, .no_context = true, .display = true) {
    Display *display = tgl_test_x_open();
    const int *multisampled = GLX_LIST(RGB8, GLX_DOUBLEBUFFER, True, GLX_SAMPLES, 4);
    struct tgl_test_context context;
    if (must_have(display, multisampled)) {
        context = tgl_test_glx_window_begin(display, tgl_test_glx_config(display, multisampled));
        CHECK_EQ(tgl_test_integer(GL_SAMPLES), 4);
        tgl_test_clear(GREEN);
        tgl_test_context_swap(&context);
        CHECK_WINDOW_PIXEL(&context, 1, 1, GREEN);
    }

    if (!has_srgb_pbuffers())
        return;
    context = tgl_test_glx_window_begin(
        display,
        tgl_test_glx_config(display, GLX_LIST(RGB8, GLX_DOUBLEBUFFER, True, GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, True)));
    glEnable(GL_FRAMEBUFFER_SRGB);
    tgl_test_clear(0x800000ff);
    tgl_test_context_swap(&context);
    CHECK_WINDOW_PIXEL(&context, 1, 1, 0xbc0000ff);
}

TGL_SCENARIO(glx, has_a_see_through_visual, .no_context = true, .display = true) {
    Display *display = tgl_test_x_open();
    int count, found = -1;
    GLXFBConfig *configs = glXChooseFBConfig(display, 0, GLX_LIST(GLX_ALPHA_SIZE, 8, GLX_DOUBLEBUFFER, True), &count);
    for (int i = 0; i < count && found < 0; i++) {
        XVisualInfo *visual = glXGetVisualFromFBConfig(display, configs[i]);
        found = visual->depth == 32 ? i : -1;
        XFree(visual);
    }
    CHECK_THAT(found > 0, "an opaque visual must come first, and a see-through one after it");
    const struct tgl_test_context context = tgl_test_glx_window_begin(display, configs[found]);
    tgl_test_clear(0x40200080);
    tgl_test_context_swap(&context);
    CHECK_WINDOW_PIXEL(&context, 1, 1, 0x40200080);
    CHECK_EQ(tgl_test_x_pixel(display, context.window, 1, 1), 0x80402000);
    XFree(configs);
}

static GLXContext create(Display *display, const int *attributes) {
    return GLX(glXCreateContextAttribsARB)(display, tgl_test_glx_config(display, GLX_LIST(RGB8)), NULL, True,
                                           attributes);
}

#define VERSION(major, minor) GLX_CONTEXT_MAJOR_VERSION_ARB, major, GLX_CONTEXT_MINOR_VERSION_ARB, minor

TGL_SCENARIO(glx, refuses_bad_contexts_with_x_errors, .no_context = true, .display = true) {
    Display *display = tgl_test_x_open();
    const struct {
        const int *attributes;
        int error;
    } cases[] = {
        {GLX_LIST(0x7fff, 0), BadValue},
        {GLX_LIST(GLX_RENDER_TYPE, 0x7fff), BadValue},
        {GLX_LIST(VERSION(1, 6)), BadMatch},
        {GLX_LIST(VERSION(2, 1), GLX_CONTEXT_FLAGS_ARB, GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB), BadMatch},
        {GLX_LIST(VERSION(3, 2), GLX_CONTEXT_PROFILE_MASK_ARB, 3), tgl_test_glx_error(display, GLXBadProfileARB)},
    };
    for (size_t i = 0; i < TGL_COUNT(cases); i++)
        CHECK_X_RAISES(display, cases[i].error, CHECK(!create(display, cases[i].attributes)));
    GLXContext context = create(display, GLX_LIST(VERSION(3, 3)));
    CHECK(glXIsDirect(display, context));
    CHECK(glXMakeContextCurrent(display, None, None, context));
    CHECK_EQ(tgl_test_integer(GL_CONTEXT_PROFILE_MASK), GL_CONTEXT_CORE_PROFILE_BIT);
    CHECK_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNDEFINED);
}

static unsigned long error_serial;

static int record_serial(TGL_UNUSED Display *display, XErrorEvent *event) {
    error_serial = event->serial;
    return 0;
}

/* GTK and Wine take an error as theirs only if its request was made after their trap began. */
TGL_SCENARIO(glx, errors_fall_within_a_trap, .no_context = true, .display = true, .telegl_only = true) {
    Display *display = tgl_test_x_open();
    glXDestroyContext(display, create(display, NULL));
    XSetErrorHandler(record_serial);
    const unsigned long first = XNextRequest(display);
    CHECK_ROUND_TRIPS(0, CHECK(!create(display, GLX_LIST(VERSION(9, 9)))));
    CHECK(error_serial >= first && error_serial < XNextRequest(display));
}

TGL_SCENARIO(glx, makes_robust_contexts, .no_context = true, .display = true, .telegl_only = true) {
    Display *display = tgl_test_x_open();
    CHECK(strstr(glXQueryExtensionsString(display, 0), "GLX_ARB_create_context_robustness"));
    GLXContext context =
        create(display, GLX_LIST(VERSION(3, 3), GLX_CONTEXT_FLAGS_ARB, GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB,
                                 GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, GLX_LOSE_CONTEXT_ON_RESET_ARB));
    CHECK(glXMakeContextCurrent(display, None, None, context));
    CHECK_EQ(tgl_test_integer(GL_RESET_NOTIFICATION_STRATEGY), GL_LOSE_CONTEXT_ON_RESET);
    CHECK(tgl_test_integer(GL_CONTEXT_FLAGS) & GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT);
    CHECK_X_RAISES(display, BadMatch, create(display, GLX_LIST(GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, 1)));
    CHECK_X_RAISES(
        display, BadMatch,
        CHECK(!glXCreateNewContext(display, tgl_test_glx_config(display, NULL), GLX_RGBA_TYPE, context, True)));
}

TGL_SCENARIO(glx, describes_the_renderer, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW) {
    CHECK_TEXT(GLX(glXQueryCurrentRendererStringMESA)(GLX_RENDERER_DEVICE_ID_MESA),
               (const char *)glGetString(GL_RENDERER));
    for (int name = GLX_RENDERER_PREFERRED_PROFILE_MESA; name <= GLX_RENDERER_OPENGL_ES2_PROFILE_VERSION_MESA; name++) {
        unsigned value[2] = {0, 0};
        CHECK(GLX(glXQueryRendererIntegerMESA)(tgl_scenario_context.x_display, 0, 0, name, value));
        /* A Mesa that is built without ES 1 still claims version 1.1. */
        if (name == GLX_RENDERER_OPENGL_ES_PROFILE_VERSION_MESA && !tgl_scenario_is_remote() &&
            !tgl_test_has_api(TGL_ES1))
            value[0] = value[1] = 0;
        OBSERVE("%#x is %u %u", name, value[0], value[1]);
    }
}
