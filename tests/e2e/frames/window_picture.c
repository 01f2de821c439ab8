#include "tests/e2e/frames/window_picture.h"

#include <X11/Xutil.h>

/* y counts from the top. */
static uint8_t value_at(int number, int x, int y, int channel) {
    const uint32_t grain = ((uint32_t)(x + y * 4099 + number * 77 + channel) * 2654435761U) >> 29;
    return (uint8_t)(abs((x * (channel + 1) + y * (3 - channel) + number * 40) % 400 - 200) + (int)grain);
}

static XWindowAttributes describe(const struct tgl_test_context *context) {
    XWindowAttributes window;
    CHECK(XGetWindowAttributes(context->x_display, context->window, &window));
    return window;
}

void tgl_test_draw_picture(const struct tgl_test_context *context, int number) {
    const XWindowAttributes window = describe(context);
    uint8_t *pixels = tgl_checked(malloc((size_t)window.width * (size_t)window.height * 4)), *next = pixels;
    for (int y = window.height - 1; y >= 0; y--)
        for (int x = 0; x < window.width; x++)
            for (int channel = 0; channel < 4; channel++)
                *next++ = channel == 3 ? 255 : value_at(number, x, y, channel);
    glViewport(0, 0, window.width, window.height);
    glDisable(GL_DITHER);
    glWindowPos2i(0, 0);
    glDrawPixels(window.width, window.height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    free(pixels);
}

int tgl_test_window_error(const struct tgl_test_context *context, int number) {
    const XWindowAttributes window = describe(context);
    const unsigned long masks[] = {window.visual->red_mask, window.visual->green_mask, window.visual->blue_mask};
    XImage *image = XGetImage(context->x_display, context->window, 0, 0, (unsigned)window.width,
                              (unsigned)window.height, AllPlanes, ZPixmap);
    CHECK(image);
    int worst = 0;
    for (int y = 0; y < window.height; y++) {
        for (int x = 0; x < window.width; x++) {
            const unsigned long pixel = XGetPixel(image, x, y);
            for (int channel = 0; channel < 3; channel++) {
                const int shown = (int)((pixel & masks[channel]) * 255 / masks[channel]);
                worst = TGL_MAX(worst, abs(shown - value_at(number, x, y, channel)));
            }
        }
    }
    XDestroyImage(image);
    return worst;
}

void tgl_check_window_shows(const char *where, const struct tgl_test_context *context, int number, int tolerance) {
    for (int tries = 0; tries < TGL_TEST_PATIENCE_S * 10 && tgl_test_window_error(context, number) > tolerance; tries++)
        tgl_test_sleep_ms(20);
    tgl_check_at_most(where, "the window's difference from the picture", tgl_test_window_error(context, number),
                      tolerance);
}

void tgl_test_resize_window(const struct tgl_test_context *context, int width, int height) {
    XResizeWindow(context->x_display, context->window, (unsigned)width, (unsigned)height);
    XSync(context->x_display, False);
}
