/* X servers whose pixels are laid out in other ways than this Xvfb's. The library learns the layout from what xcb kept
 * of the server's greeting, so the scenarios change that. Xlib has a copy of its own, and still gives the raw pixels.
 */
#include "tests/e2e/platform/x11_checks.h"

#include <X11/Xlib-xcb.h>
#include <byteswap.h>

#define COLOUR 0x204060ffU
enum { AS_RGB = 0x204060, AS_BGR = 0x604020, LOW_BYTE = 0xff, HIGH_BYTE = 0xff0000 };

static xcb_setup_t *greeting(Display *display) {
    return (xcb_setup_t *)xcb_get_setup(XGetXCBConnection(display));
}

/* Gives red the low byte in every other visual. Returns one such of depth 24. */
static VisualID exchange_red_and_blue(Display *display) {
    const xcb_screen_t *screen = xcb_setup_roots_iterator(greeting(display)).data;
    VisualID found = None;
    for (xcb_depth_iterator_t d = xcb_screen_allowed_depths_iterator(screen); d.rem; xcb_depth_next(&d)) {
        for (xcb_visualtype_iterator_t v = xcb_depth_visuals_iterator(d.data); v.rem; xcb_visualtype_next(&v)) {
            const bool exchanges = v.data->visual_id % 2 != screen->root_visual % 2;
            v.data->red_mask = exchanges ? LOW_BYTE : HIGH_BYTE;
            v.data->blue_mask = exchanges ? HIGH_BYTE : LOW_BYTE;
            if (exchanges && d.data->depth == 24 && v.data->_class == XCB_VISUAL_CLASS_TRUE_COLOR)
                found = v.data->visual_id;
        }
    }
    CHECK(found);
    return found;
}

/* The pixel that the colour becomes in a window of this config, all of it if the depth is 32. */
static unsigned long draw_in_window(Display *display, GLXFBConfig config) {
    const struct tgl_test_context context = tgl_test_glx_window_begin(display, config);
    tgl_test_check_draws(COLOUR);
    tgl_test_context_swap(&context);
    glXWaitGL();
    return tgl_test_x_pixel(display, context.window, 1, 1);
}

/* A pixmap with this pixel reads as the colour, as a texture and as a drawable. */
static void check_pixmap(Display *display, GLXFBConfig config, unsigned depth, unsigned long pixel) {
    const Pixmap pixmap = XCreatePixmap(display, DefaultRootWindow(display), 1, 1, depth);
    XDrawPoint(display, pixmap, XCreateGC(display, pixmap, GCForeground, &(XGCValues){.foreground = pixel}), 0, 0);
    const GLXPixmap drawable =
        glXCreatePixmap(display, config, pixmap, GLX_LIST(GLX_TEXTURE_FORMAT_EXT, GLX_TEXTURE_FORMAT_RGB_EXT));
    uint8_t texel[4];
    GLX(glXBindTexImageEXT)(display, drawable, GLX_FRONT_LEFT_EXT, NULL);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texel);
    CHECK_BYTES(texel, "\x20\x40\x60\xff", sizeof texel);
    CHECK(glXMakeCurrent(display, drawable, glXGetCurrentContext()));
    glReadBuffer(GL_FRONT);
    CHECK_PIXEL(0, 0, COLOUR);
}

static GLXFBConfig config_of(Display *display, VisualID visual) {
    int count;
    GLXFBConfig *configs = glXGetFBConfigs(display, 0, &count);
    while (count-- && (VisualID)tgl_test_glx_attribute(display, configs[count], GLX_VISUAL_ID) != visual)
        ;
    CHECK(count >= 0);
    return configs[count];
}

TGL_SCENARIO(visuals, that_glx_picks_have_the_masks_of_the_screen, .no_context = true, .display = true,
             .telegl_only = true) {
    Display *display = tgl_test_x_open();
    const VisualID exchanged = exchange_red_and_blue(display);
    for (int wish = 0; wish < 16; wish++) {
        GLXFBConfig config =
            tgl_test_glx_config(display, GLX_LIST(GLX_DOUBLEBUFFER, wish & 1, GLX_DEPTH_SIZE, wish & 2, GLX_ALPHA_SIZE,
                                                  wish & 4, GLX_SAMPLES, wish & 8 ? 4 : 0));
        CHECK(tgl_test_glx_attribute(display, config, GLX_VISUAL_ID) % 2 != (int)(exchanged % 2));
    }
    CHECK_EQ(draw_in_window(display, tgl_test_glx_config(display, GLX_LIST(GLX_DOUBLEBUFFER, True))), AS_RGB);

    CHECK_EQ(draw_in_window(display, config_of(display, exchanged)), AS_BGR);
    check_pixmap(display, config_of(display, exchanged), 24, AS_BGR);
}

TGL_SCENARIO(visuals, of_a_big_endian_server_get_its_byte_order, .no_context = true, .display = true,
             .telegl_only = true) {
    Display *display = tgl_test_x_open();
    greeting(display)->image_byte_order = XCB_IMAGE_ORDER_MSB_FIRST;
    /* At depth 24, the real server would drop the byte that now holds blue. */
    XVisualInfo info;
    CHECK(XMatchVisualInfo(display, 0, 32, TrueColor, &info));
    const unsigned long pixel = bswap_32(0xff000000 | (info.red_mask == HIGH_BYTE ? AS_RGB : AS_BGR));
    CHECK_EQ(draw_in_window(display, config_of(display, info.visualid)), pixel);
    check_pixmap(display, config_of(display, info.visualid), 32, pixel);
}

TGL_SCENARIO(visuals, decide_the_pixels_that_egl_copies, .api = TGL_ES2, .surface = TGL_EGL_WINDOW,
             .telegl_only = true) {
    const struct tgl_test_context *context = &tgl_scenario_context;
    const Pixmap pixmap = XCreatePixmap(context->x_display, context->window, 3, 3, 32);
    greeting(context->x_display)->image_byte_order = XCB_IMAGE_ORDER_MSB_FIRST;
    tgl_test_clear(COLOUR);
    CHECK(eglCopyBuffers(context->egl_display, context->egl_surface, pixmap));
    CHECK_EQ(tgl_test_x_pixel(context->x_display, pixmap, 2, 2), bswap_32(0xff000000 | AS_RGB));
}
