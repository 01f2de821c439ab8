/* GLX windows, pixmaps and pbuffers. */
#include "tests/e2e/platform/x11_checks.h"

#include <string.h>

enum { TOP = 0, BOTTOM = TGL_TEST_SIZE - 1 };

static unsigned query(Display *display, GLXDrawable drawable, int name) {
    unsigned value = UINT32_MAX;
    glXQueryDrawable(display, drawable, name, &value);
    return value;
}

static GLXFBConfig config_for(Display *display, int drawable_type, Bool double_buffered) {
    return tgl_test_glx_config(display, GLX_LIST(GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT | drawable_type, GLX_RED_SIZE, 8,
                                                 GLX_DOUBLEBUFFER, double_buffered));
}

static void fill(Display *display, Drawable drawable, unsigned long pixel, int rows) {
    GC gc = XCreateGC(display, drawable, GCForeground, &(XGCValues){.foreground = pixel});
    XFillRectangle(display, drawable, gc, 0, 0, TGL_TEST_SIZE, rows);
    XFreeGC(display, gc);
}

static Pixmap blue_pixmap(Display *display) {
    const Pixmap pixmap = XCreatePixmap(display, DefaultRootWindow(display), TGL_TEST_SIZE, TGL_TEST_SIZE, 24);
    fill(display, pixmap, 0x0000ff, TGL_TEST_SIZE);
    return pixmap;
}

TGL_SCENARIO(glx, draws_to_a_glx_window_and_reads_a_pbuffer, .no_context = true, .display = true) {
    Display *display = tgl_test_x_open();
    GLXFBConfig config = config_for(display, GLX_PBUFFER_BIT, True);
    const struct tgl_test_context shown = {
        .x_display = display,
        .window = tgl_test_x_window(display, tgl_test_glx_attribute(display, config, GLX_VISUAL_ID))};
    const GLXWindow window = glXCreateWindow(display, config, shown.window, NULL);
    const GLXPbuffer pbuffer =
        glXCreatePbuffer(display, config, GLX_LIST(GLX_PBUFFER_WIDTH, 70, GLX_PBUFFER_HEIGHT, TGL_TEST_SIZE));
    GLXContext context = glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True);
    CHECK(glXMakeContextCurrent(display, pbuffer, pbuffer, context));
    tgl_test_clear_halves(RED, GREEN);
    CHECK(glXMakeContextCurrent(display, window, pbuffer, context));
    glWindowPos2i(0, 0);
    glCopyPixels(0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE, GL_COLOR);
    glXSwapBuffers(display, window);
    CHECK_WINDOW_PIXEL(&shown, 0, TOP, GREEN);
    CHECK_WINDOW_PIXEL(&shown, 0, BOTTOM, RED);

    CHECK_EQ(query(display, pbuffer, GLX_WIDTH), 70);
    XResizeWindow(display, shown.window, 50, 40);
    CHECK_EQ(query(display, window, GLX_HEIGHT), 40);
    CHECK_EQ(query(display, window, GLX_FBCONFIG_ID), tgl_test_glx_attribute(display, config, GLX_FBCONFIG_ID));
    CHECK(glXMakeContextCurrent(display, None, None, NULL));
    glXDestroyPbuffer(display, pbuffer);
    CHECK_X_RAISES(display, tgl_test_glx_error(display, GLXBadDrawable), query(display, pbuffer, GLX_WIDTH));
    XDestroyWindow(display, shown.window);
    CHECK_X_RAISES(display, tgl_test_glx_error(display, GLXBadWindow), glXDestroyWindow(display, window));
}

TGL_SCENARIO(glx, refuses_bad_drawables, .no_context = true, .display = true, .telegl_only = true) {
    Display *display = tgl_test_x_open();
    GLXFBConfig config = config_for(display, GLX_PBUFFER_BIT, True);
    const struct tgl_test_context context = tgl_test_glx_window_begin(display, config);
    const Pixmap pixmap = blue_pixmap(display);
    CHECK_X_RAISES(display, tgl_test_glx_error(display, GLXBadDrawable),
                   CHECK(!glXMakeCurrent(display, pixmap, context.glx)));
    CHECK_X_RAISES(display, BadMatch, CHECK(!glXMakeContextCurrent(display, context.window, None, context.glx)));
    CHECK_X_RAISES(display, BadWindow, glXCreateWindow(display, config, pixmap, NULL));
    CHECK_X_RAISES(display, BadPixmap, glXCreatePixmap(display, config, context.window, NULL));
    CHECK_X_RAISES(display, Success, glXCreateWindow(display, config, context.window, NULL));
    CHECK_X_RAISES(display, BadAlloc, glXCreateWindow(display, config, context.window, NULL));
    CHECK_X_RAISES(display, BadAlloc, glXCreatePbuffer(display, config, GLX_LIST(GLX_PBUFFER_WIDTH, 1 << 20)));
    const GLXPbuffer largest =
        glXCreatePbuffer(display, config, GLX_LIST(GLX_PBUFFER_WIDTH, 1 << 20, GLX_LARGEST_PBUFFER, True));
    CHECK_EQ(query(display, largest, GLX_WIDTH), tgl_test_glx_attribute(display, config, GLX_MAX_PBUFFER_WIDTH));
    CHECK_X_RAISES(display, tgl_test_glx_error(display, GLXBadPixmap), glXDestroyPixmap(display, largest));
    tgl_test_check_draws(GREEN);
}

TGL_SCENARIO(glx, shares_a_pixmap_with_x, .no_context = true, .display = true, .telegl_only = true) {
    Display *display = tgl_test_x_open();
    GLXFBConfig config = config_for(display, GLX_PIXMAP_BIT, False);
    const Pixmap pixmap = blue_pixmap(display);
    const GLXPixmap drawable = glXCreatePixmap(display, config, pixmap, NULL);
    CHECK(glXMakeCurrent(display, drawable, glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True)));
    CHECK_PIXEL(0, 0, BLUE);
    tgl_test_clear_halves(RED, GREEN);
    glXWaitGL();
    CHECK_EQ(tgl_test_x_pixel(display, pixmap, 0, TOP), 0x00ff00);
    CHECK_EQ(tgl_test_x_pixel(display, pixmap, 0, BOTTOM), 0xff0000);
    fill(display, pixmap, 0xffff00, 1);
    glXWaitX();
    CHECK_PIXEL(0, TGL_TEST_SIZE - 1, YELLOW);
    CHECK_PIXEL(0, 0, RED);

    /* One call since the last flush is enough to need another. */
    glClearColor(1, 1, 1, 1);
    glFlush();
    glClear(GL_COLOR_BUFFER_BIT);
    glXWaitGL();
    CHECK_EQ(tgl_test_x_pixel(display, pixmap, 0, TOP), 0xffffff);
}

TGL_SCENARIO(glx, makes_a_texture_from_a_pixmap, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW) {
    Display *display = tgl_scenario_context.x_display;
    GLXFBConfig config = tgl_test_glx_config(
        display, GLX_LIST(GLX_DRAWABLE_TYPE, GLX_PIXMAP_BIT | GLX_WINDOW_BIT, GLX_BIND_TO_TEXTURE_RGB_EXT, True));
    const Pixmap pixmap = blue_pixmap(display);
    const GLXPixmap drawable = glXCreatePixmap(
        display, config, pixmap,
        GLX_LIST(GLX_TEXTURE_TARGET_EXT, GLX_TEXTURE_2D_EXT, GLX_TEXTURE_FORMAT_EXT, GLX_TEXTURE_FORMAT_RGB_EXT));
    fill(display, pixmap, 0xff0000, 1);
    tgl_test_texture(1, 1, NULL);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 3);
    GLX(glXBindTexImageEXT)(display, drawable, GLX_FRONT_LEFT_EXT, NULL);
    uint8_t texels[TGL_TEST_SIZE][TGL_TEST_SIZE][4];
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    CHECK_BYTES(texels[0][0], "\xff\0\0\xff", 4);
    CHECK_BYTES(texels[1][0], "\0\0\xff\xff", 4);
    CHECK_EQ(tgl_test_integer(GL_UNPACK_SKIP_ROWS), 3);
    GLX(glXReleaseTexImageEXT)(display, drawable, GLX_FRONT_LEFT_EXT);
}

TGL_SCENARIO(glx, copies_part_of_the_back_buffer, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW, .telegl_only = true) {
    const struct tgl_test_context *context = &tgl_scenario_context;
    tgl_test_clear(RED);
    tgl_test_context_swap(context);
    tgl_test_clear(GREEN);
    GLX(glXCopySubBufferMESA)(context->x_display, context->window, 0, 0, 8, 8);
    CHECK_WINDOW_PIXEL(context, 7, BOTTOM - 7, GREEN);
    CHECK_WINDOW_PIXEL(context, 8, BOTTOM - 7, RED);
    CHECK_WINDOW_PIXEL(context, 7, BOTTOM - 8, RED);
}

TGL_SCENARIO(glx, keeps_one_swap_interval, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW, .telegl_only = true) {
    Display *display = tgl_scenario_context.x_display;
    const Window window = tgl_scenario_context.window;
    CHECK_EQ(query(display, window, GLX_SWAP_INTERVAL_EXT), 1);
    GLX(glXSwapIntervalEXT)(display, window, 0);
    CHECK_EQ(GLX(glXGetSwapIntervalMESA)(), 0);
    CHECK_EQ(GLX(glXSwapIntervalSGI)(0), GLX_BAD_VALUE);
    CHECK_EQ(GLX(glXSwapIntervalSGI)(2), Success);
    CHECK_EQ(query(display, window, GLX_SWAP_INTERVAL_EXT), 2);
}

TGL_SCENARIO(glx, draws_x_fonts, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW) {
    static uint8_t pixels[TGL_TEST_SIZE * TGL_TEST_SIZE];
    const GLuint lists = glGenLists(128);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 99);
    glXUseXFont(XLoadFont(tgl_scenario_context.x_display, "fixed"), 0, 128, (int)lists);
    /* Mesa's own glXUseXFont leaves an error behind. */
    CHECK(glGetError() == GL_NO_ERROR || !tgl_scenario_is_remote());
    CHECK_EQ(tgl_test_integer(GL_UNPACK_ROW_LENGTH), 99);
    tgl_test_clear(BLACK);
    glWindowPos2i(2, 20);
    glListBase(lists);
    glCallLists(8, GL_UNSIGNED_BYTE, "TeleGLgj");
    glReadPixels(0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE, GL_RED, GL_UNSIGNED_BYTE, pixels);
    CHECK(memchr(pixels, 0xff, sizeof pixels));
    OBSERVE_BYTES(pixels, sizeof pixels);

    /* The local driver loses the space, as part of that error. */
    GLint position[4];
    glWindowPos2i(0, 0);
    glCallLists(1, GL_UNSIGNED_BYTE, " ");
    glGetIntegerv(GL_CURRENT_RASTER_POSITION, position);
    CHECK(position[0] > 0 || !tgl_scenario_is_remote());
}

TGL_SCENARIO(glx, has_the_sgi_names, .no_context = true, .display = true, .telegl_only = true) {
    Display *display = tgl_test_x_open();
    int count;
    GLXFBConfig *configs = GLX(glXChooseFBConfigSGIX)(display, 0, GLX_LIST(GLX_RED_SIZE, 8), &count);
    CHECK(configs);
    const GLXPbuffer pbuffer = GLX(glXCreateGLXPbufferSGIX)(display, configs[0], 5, 6, NULL);
    GLXContext context = GLX(glXCreateContextWithConfigSGIX)(display, configs[0], GLX_RGBA_TYPE, NULL, True);
    CHECK(GLX(glXMakeCurrentReadSGI)(display, pbuffer, pbuffer, context));
    CHECK(glXGetCurrentContext() == context);
    CHECK_EQ(query(display, pbuffer, GLX_HEIGHT), 6);
    tgl_test_check_draws(GREEN);
    CHECK_X_RAISES(display, Success, GLX(glXDestroyGLXPbufferSGIX)(display, pbuffer));
    XFree(configs);
}
