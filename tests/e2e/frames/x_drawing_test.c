/* Apps that share a window, or the whole X server, between GL and X: grabs, and X drawing beside GL. */
#include "tests/e2e/platform/x11_checks.h"

#include "tests/e2e/frames/window_picture.h"

#include <string.h>

#define GLX_WINDOW_SCENARIO .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW
#define EGL_WINDOW_SCENARIO .api = TGL_COMPAT, .surface = TGL_EGL_WINDOW

/* A thing that must not happen gets this long to happen. A busy machine can only make such a test pass. */
enum { GRACE_MS = 300 };

static const struct tgl_test_context *const context = &tgl_scenario_context;

static void swap_in(const struct tgl_test_context *to, uint32_t colour) {
    tgl_test_clear(colour);
    tgl_test_context_swap(to);
}

/* It stays in Xlib's buffer. */
static void fill_with_x(const struct tgl_test_context *in, int x, int y, int size, uint32_t colour) {
    GC gc = XCreateGC(in->x_display, in->window, GCForeground, &(XGCValues){.foreground = colour >> 8});
    XFillRectangle(in->x_display, in->window, gc, x, y, size, size);
    XFreeGC(in->x_display, gc);
}

#define CHECK_SHOWS_NOW(in, x, y, colour) CHECK_EQ(tgl_test_x_pixel((in)->x_display, (in)->window, x, y), (colour) >> 8)

static void expose(const struct tgl_test_context *in, int size) {
    Display *display = in->x_display;
    const Window cover = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, size, size, 0, 0, 0x808080);
    XMapRaised(display, cover);
    XDestroyWindow(display, cover);
    XSync(display, False);
}

static void draw_under_a_grab(void) {
    swap_in(context, RED);
    glFinish();
    XGrabServer(context->x_display);
    tgl_test_resize_window(context, 700, 500);
    for (int frame = 0; frame < 70; frame++) /* More than may be in flight. */
        swap_in(context, frame % 2 ? GREEN : BLUE);
    glFinish();
    CHECK_SHOWS_NOW(context, 600, 400, GREEN);
    tgl_test_context_unbind(context);
    tgl_test_context_bind(context);
    swap_in(context, YELLOW);
    XUngrabServer(context->x_display);
    CHECK_WINDOW_PIXEL(context, 600, 400, YELLOW);
    swap_in(context, RED);
    CHECK_WINDOW_PIXEL(context, 600, 400, RED);
}

TGL_SCENARIO(grab, lets_glx_draw, GLX_WINDOW_SCENARIO) {
    draw_under_a_grab();
}

TGL_SCENARIO(grab, lets_egl_draw, EGL_WINDOW_SCENARIO, .telegl_only = true) {
    draw_under_a_grab();
}

TGL_SCENARIO(grab, keeps_x_drawing_that_follows_the_frame, GLX_WINDOW_SCENARIO, .round_trip_ms = 30) {
    XGrabServer(context->x_display);
    for (int round = 0; round < 2; round++) {
        swap_in(context, round ? GREEN : RED);
        glXWaitGL();
    }
    fill_with_x(context, 40, 40, 10, WHITE);
    XUngrabServer(context->x_display);
    XSync(context->x_display, False);
    tgl_test_sleep_ms(GRACE_MS);
    CHECK_SHOWS_NOW(context, 45, 45, WHITE);
    CHECK_SHOWS_NOW(context, 5, 5, GREEN);
}

TGL_SCENARIO(grab, may_come_before_any_gl_and_last_until_exit, .no_context = true, .display = true) {
    Display *display = tgl_test_x_open();
    XGrabServer(display);
    XSync(display, False);
    for (int round = 0; round < 3; round++) {
        const struct tgl_test_context made = tgl_test_glx_window_begin(
            display, tgl_test_glx_config(display, GLX_LIST(GLX_RED_SIZE, 8, GLX_DOUBLEBUFFER, True)));
        tgl_test_check_draws(round % 2 ? RED : GREEN);
        tgl_test_context_swap(&made);
        glXWaitGL();
        CHECK_SHOWS_NOW(&made, 5, 5, round % 2 ? RED : GREEN);
        swap_in(&made, BLUE);
        if (round < 2) {
            tgl_test_context_unbind(&made);
            tgl_test_context_destroy(&made);
        }
    }
    CHECK_EQ(tgl_test_x_error(display), Success);
}

static void erase_with_equal_frames(void) {
    for (int round = 0; round < 20; round++) {
        swap_in(context, GREEN);
        glFinish();
        CHECK_SHOWS_NOW(context, 45, 45, GREEN);
        fill_with_x(context, 40, 40, 10, WHITE);
        if (round % 2)
            CHECK_SHOWS_NOW(context, 45, 45, WHITE);
    }
}

TGL_SCENARIO(x_drawing, is_erased_by_a_swap_that_changes_nothing, GLX_WINDOW_SCENARIO) {
    erase_with_equal_frames();
}

TGL_SCENARIO(x_drawing, is_erased_by_an_egl_swap, EGL_WINDOW_SCENARIO, .telegl_only = true) {
    erase_with_equal_frames();
}

TGL_SCENARIO(x_drawing, is_erased_only_inside_a_copied_rectangle, GLX_WINDOW_SCENARIO) {
    swap_in(context, GREEN);
    glXWaitGL();
    fill_with_x(context, 0, 0, TGL_TEST_SIZE, WHITE);
    tgl_test_clear(GREEN);
    GLX(glXCopySubBufferMESA)(context->x_display, context->window, 0, 0, 16, 16);
    glXWaitGL();
    CHECK_SHOWS_NOW(context, 5, TGL_TEST_SIZE - 5, GREEN);
    /* Mesa 25's llvmpipe copies the whole window, against the extension's text. */
    if (tgl_scenario_is_remote())
        CHECK_SHOWS_NOW(context, 5, 5, WHITE);
}

TGL_SCENARIO(x_drawing, outlasts_the_refinement_around_it, GLX_WINDOW_SCENARIO, .run_options = {"--quality", "5"},
             .round_trip_ms = 30) {
    tgl_test_draw_picture(context, 1);
    tgl_test_context_swap(context);
    CHECK_WINDOW_SHOWS(context, 1, 0);
    const unsigned long beside = tgl_test_x_pixel(context->x_display, context->window, 39, 39);
    swap_in(context, BLUE);
    tgl_test_draw_picture(context, 1);
    tgl_test_context_swap(context);
    glXWaitGL();
    fill_with_x(context, 40, 40, 5, WHITE);
    CHECK_WINDOW_PIXEL(context, 39, 39, (uint32_t)beside << 8 | 0xff);
    tgl_test_sleep_ms(GRACE_MS);
    CHECK_SHOWS_NOW(context, 39, 39, beside << 8);
    CHECK_SHOWS_NOW(context, 42, 42, WHITE);
    tgl_test_draw_picture(context, 1);
    tgl_test_context_swap(context);
    CHECK_WINDOW_SHOWS(context, 1, 0);
}

TGL_SCENARIO(x_drawing, outlasts_the_repair_of_an_exposure, GLX_WINDOW_SCENARIO, .telegl_only = true) {
    XSetWindowBackground(context->x_display, context->window, 0);
    swap_in(context, GREEN);
    glXWaitGL();
    fill_with_x(context, 22, 22, 5, WHITE);
    for (int round = 0; round < 10; round++) {
        expose(context, 20);
        fill_with_x(context, 10, 10, 5, BLUE);
        CHECK_WINDOW_PIXEL(context, 5, 5, GREEN);
        CHECK_SHOWS_NOW(context, 12, 12, BLUE);
        CHECK_SHOWS_NOW(context, 24, 24, WHITE);
    }
}

TGL_SCENARIO(x_drawing, has_the_window_once_gl_has_left, GLX_WINDOW_SCENARIO, .round_trip_ms = 30) {
    XSetWindowBackground(context->x_display, context->window, YELLOW >> 8);
    swap_in(context, RED);
    tgl_test_context_unbind(context);
    glXDestroyContext(context->x_display, context->glx);
    fill_with_x(context, 0, 0, TGL_TEST_SIZE, BLUE);
    expose(context, 20);
    tgl_test_sleep_ms(GRACE_MS);
    CHECK_SHOWS_NOW(context, 5, 5, YELLOW);
    CHECK_SHOWS_NOW(context, 45, 45, BLUE);
}

static void run_without(const char *extension, const char *server, const char *const *options, const char *scenario) {
    struct tgl_test_service display = tgl_test_display_start_with(TGL_LIST("-extension", extension));
    const struct tgl_test_process run =
        tgl_test_app_run(server, options, TGL_SCENARIO_COMMAND(scenario), TGL_LIST(display.setting));
    tgl_test_stop(&display.process);
    cr_assert(run.status == 0 && strstr(run.out, "through TeleGL"), "%s", tgl_test_describe(&run));
}

Test(x_drawing, is_erased_without_the_damage_extension) {
    /* From afar, a glFinish in every frame would otherwise stop waiting. */
    struct tgl_test_service link = tgl_test_slowlink_start(tgl_test_shared_server(), 20, 0);
    run_without("DAMAGE", link.address, NULL, "x_drawing/is_erased_by_a_swap_that_changes_nothing");
    tgl_test_stop(&link.process);
}

Test(grab, needs_no_shared_memory) {
    run_without("MIT-SHM", tgl_test_shared_server(), NULL, "grab/lets_glx_draw");
}

Test(x_drawing, is_told_from_our_own_images_without_shared_memory) {
    run_without("MIT-SHM", tgl_test_shared_server(), TGL_LIST("--quality", "5"),
                "x_drawing/outlasts_the_refinement_around_it");
}
