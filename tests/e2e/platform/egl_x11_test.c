/* EGL on X11. */
#include "tests/e2e/platform/x11_checks.h"

#include <xcb/xcb.h>

TGL_SCENARIO(egl_x11, draws_through_xcb, .no_context = true, .display = true) {
    Display *display = tgl_test_x_open();
    xcb_connection_t *connection = xcb_connect(NULL, NULL);
    struct tgl_test_context context = {.api = TGL_ES2, .x_display = display};
    EGLint count, visual, height;
    context.egl_display = eglGetPlatformDisplay(EGL_PLATFORM_XCB_EXT, connection, NULL);
    CHECK(eglInitialize(context.egl_display, NULL, NULL));
    CHECK(eglChooseConfig(context.egl_display, EGL_LIST(EGL_RED_SIZE, 8), &context.egl_config, 1, &count) && count);
    CHECK(eglGetConfigAttrib(context.egl_display, context.egl_config, EGL_NATIVE_VISUAL_ID, &visual));
    xcb_window_t window = context.window = tgl_test_x_window(display, visual);
    context.egl_surface = eglCreatePlatformWindowSurface(context.egl_display, context.egl_config, &window, NULL);
    CHECK_EGL_FAILS(EGL_BAD_ALLOC,
                    eglCreatePlatformWindowSurface(context.egl_display, context.egl_config, &window, NULL));
    context.egl =
        eglCreateContext(context.egl_display, context.egl_config, NULL, EGL_LIST(EGL_CONTEXT_MAJOR_VERSION, 2));
    tgl_test_context_bind(&context);
    tgl_test_clear_halves(RED, GREEN);
    tgl_test_context_swap(&context);
    CHECK_WINDOW_PIXEL(&context, 0, 0, GREEN);
    CHECK_WINDOW_PIXEL(&context, 0, TGL_TEST_SIZE - 1, RED);
    XResizeWindow(display, window, 30, 20);
    XSync(display, False);
    CHECK(eglQuerySurface(context.egl_display, context.egl_surface, EGL_HEIGHT, &height));
    CHECK_EQ(height, 20);
    CHECK(!xcb_poll_for_event(connection));
}

TGL_SCENARIO(egl_x11, draws_and_copies_to_pixmaps, .api = TGL_ES2, .surface = TGL_EGL_WINDOW, .telegl_only = true) {
    const struct tgl_test_context *context = &tgl_scenario_context;
    Display *display = context->x_display;
    const Pixmap pixmap = XCreatePixmap(display, context->window, TGL_TEST_SIZE, TGL_TEST_SIZE, 24);
    tgl_test_clear_halves(RED, GREEN);
    tgl_test_framebuffer(1);
    CHECK(eglCopyBuffers(context->egl_display, context->egl_surface, pixmap));
    CHECK_EQ(tgl_test_x_pixel(display, pixmap, 0, 0), 0x00ff00);
    CHECK_EQ(tgl_test_x_pixel(display, pixmap, 0, TGL_TEST_SIZE - 1), 0xff0000);

    EGLSurface surface = eglCreatePixmapSurface(context->egl_display, context->egl_config, pixmap, NULL);
    CHECK(eglMakeCurrent(context->egl_display, surface, surface, context->egl));
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    CHECK_PIXEL(0, 0, RED);
    tgl_test_clear(BLUE);
    CHECK(eglWaitClient());
    CHECK_EQ(tgl_test_x_pixel(display, pixmap, 0, 0), 0x0000ff);
    CHECK_EGL_FAILS(EGL_BAD_NATIVE_WINDOW,
                    eglCreateWindowSurface(context->egl_display, context->egl_config, pixmap + 1000, NULL));
}

TGL_SCENARIO(egl_x11, has_a_see_through_visual, .api = TGL_ES2, .surface = TGL_EGL_WINDOW, .telegl_only = true) {
    struct tgl_test_context context = tgl_scenario_context;
    XVisualInfo info;
    EGLConfig configs[2];
    EGLint count, visual;
    CHECK(XMatchVisualInfo(context.x_display, 0, 32, TrueColor, &info));
    CHECK(eglChooseConfig(context.egl_display, EGL_LIST(EGL_ALPHA_SIZE, 8, EGL_STENCIL_SIZE, 8), configs, 2, &count));
    CHECK(eglGetConfigAttrib(context.egl_display, configs[1], EGL_NATIVE_VISUAL_ID, &visual));
    CHECK_EQ(visual, info.visualid);
    context.window = tgl_test_x_window(context.x_display, visual);
    context.egl_surface = eglCreateWindowSurface(context.egl_display, configs[1], context.window, NULL);
    tgl_test_context_bind(&context);
    tgl_test_clear(0x40200080);
    tgl_test_context_swap(&context);
    CHECK(eglWaitClient());
    CHECK_EQ(tgl_test_x_pixel(context.x_display, context.window, 1, 1), 0x80402000);
}
