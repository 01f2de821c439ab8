#include "tests/e2e/platform/x11_checks.h"

#include <string.h>

static int last_error;

static int record_error(TGL_UNUSED Display *display, XErrorEvent *event) {
    last_error = event->error_code;
    return 0;
}

Display *tgl_test_x_open(void) {
    Display *display = XOpenDisplay(NULL);
    CHECK(display);
    XSetErrorHandler(record_error);
    return display;
}

int tgl_test_x_error(Display *display) {
    XSync(display, False);
    const int error = last_error;
    last_error = Success;
    return error;
}

int tgl_test_glx_error(Display *display, int error) {
    int first_error, first_event;
    CHECK(glXQueryExtension(display, &first_error, &first_event));
    return first_error + error;
}

GLXFBConfig tgl_test_glx_config(Display *display, const int *attributes) {
    int count = 0;
    GLXFBConfig *configs = glXChooseFBConfig(display, DefaultScreen(display), attributes, &count);
    CHECK(configs && count > 0);
    GLXFBConfig best = configs[0];
    XFree(configs);
    return best;
}

int tgl_test_glx_attribute(Display *display, GLXFBConfig config, int name) {
    int value;
    CHECK_EQ(glXGetFBConfigAttrib(display, config, name, &value), Success);
    return value;
}

Window tgl_test_x_window(Display *display, VisualID visual) {
    static int windows;
    int count;
    XVisualInfo *info = XGetVisualInfo(display, VisualIDMask, &(XVisualInfo){.visualid = visual}, &count);
    CHECK(info);
    const Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, info->visual, AllocNone)};
    const Window window =
        XCreateWindow(display, root, TGL_TEST_SIZE * (windows++ % 16), 4 * TGL_TEST_SIZE, TGL_TEST_SIZE, TGL_TEST_SIZE,
                      0, info->depth, InputOutput, info->visual, CWColormap | CWBorderPixel, &attributes);
    XFree(info);
    XMapWindow(display, window);
    XSync(display, False);
    return window;
}

struct tgl_test_context tgl_test_glx_window_begin(Display *display, GLXFBConfig config) {
    struct tgl_test_context context = {
        .api = TGL_COMPAT,
        .x_display = display,
        .window = tgl_test_x_window(display, tgl_test_glx_attribute(display, config, GLX_VISUAL_ID)),
        .glx = glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True)};
    CHECK(context.glx);
    tgl_test_context_bind(&context);
    return context;
}

unsigned long tgl_test_x_pixel(Display *display, Drawable drawable, int x, int y) {
    XImage *image = XGetImage(display, drawable, x, y, 1, 1, AllPlanes, ZPixmap);
    CHECK(image);
    const unsigned long pixel = XGetPixel(image, 0, 0);
    XDestroyImage(image);
    return pixel;
}

void tgl_test_clear_halves(uint32_t lower, uint32_t upper) {
    tgl_test_clear(upper);
    glScissor(0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE / 2);
    glEnable(GL_SCISSOR_TEST);
    tgl_test_clear(lower);
    glDisable(GL_SCISSOR_TEST);
}

void tgl_test_check_draws(uint32_t colour) {
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    CHECK(renderer);
    CHECK_EQ(strncmp(renderer, "TeleGL (", strlen("TeleGL (")) == 0, tgl_scenario_is_remote());
    tgl_test_clear(colour);
    CHECK_PIXEL(0, 0, colour);
    CHECK_ERROR(GL_NO_ERROR);
}
