/* What happens to windows, and to the frames in them. */
#include "tests/e2e/frames/window_picture.h"

#include <dirent.h>
#include <string.h>

#define GLX_WINDOW_SCENARIO .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW

static const struct tgl_test_context *const context = &tgl_scenario_context;

static void present(const struct tgl_test_context *to, int number) {
    tgl_test_draw_picture(to, number);
    tgl_test_context_swap(to);
}

static void follow_resizes(const struct tgl_test_context *to, int tolerance) {
    const int sizes[][2] = {{64, 64}, {333, 201}, {17, 5}, {1, 1}, {1280, 1024}, {100, 300}};
    for (int i = 0; i < (int)TGL_COUNT(sizes); i++) {
        tgl_test_resize_window(to, sizes[i][0], sizes[i][1]);
        present(to, i);
        CHECK_WINDOW_SHOWS(to, i, tolerance);
    }
}

TGL_SCENARIO(window, follows_resizes_up_to_the_full_screen, GLX_WINDOW_SCENARIO) {
    follow_resizes(context, 0);
}

TGL_SCENARIO(window, follows_resizes_with_egl, .api = TGL_COMPAT, .surface = TGL_EGL_WINDOW, .telegl_only = true) {
    follow_resizes(context, 0);
}

TGL_SCENARIO(window, follows_a_resize_that_the_app_ignores, GLX_WINDOW_SCENARIO, .telegl_only = true) {
    present(context, 1);
    tgl_test_resize_window(context, 200, 150);
    for (int frame = 0; frame < 20; frame++) {
        tgl_test_clear(GREEN);
        tgl_test_context_swap(context);
    }
    CHECK_WINDOW_PIXEL(context, 199, 149, GREEN);
}

TGL_SCENARIO(window, is_resized_while_frames_are_on_their_way, GLX_WINDOW_SCENARIO, .round_trip_ms = 30) {
    for (int i = 0; i < 20; i++) {
        tgl_test_resize_window(context, 30 + i * 37 % 200, 30 + i * 53 % 200);
        present(context, i);
    }
    CHECK_WINDOW_SHOWS(context, 19, 0);
}

TGL_SCENARIO(window, is_repainted_after_being_covered_or_unmapped, GLX_WINDOW_SCENARIO, .telegl_only = true) {
    Display *display = context->x_display;
    XSetWindowBackground(display, context->window, 0);
    present(context, 1);
    CHECK_WINDOW_SHOWS(context, 1, 0);

    const Window cover = XCreateSimpleWindow(display, DefaultRootWindow(display), 10, 10, 30, 30, 0, 0, 0xffffff);
    XMapRaised(display, cover);
    XDestroyWindow(display, cover);
    CHECK_WINDOW_SHOWS(context, 1, 0);

    XUnmapWindow(display, context->window);
    present(context, 2);
    glFinish();
    XMapWindow(display, context->window);
    CHECK_WINDOW_SHOWS(context, 2, 0);
}

TGL_SCENARIO(window, shows_front_buffer_drawing_at_a_flush, GLX_WINDOW_SCENARIO) {
    present(context, 1);
    glDrawBuffer(GL_FRONT);
    tgl_test_draw_picture(context, 2);
    glFlush();
    CHECK_WINDOW_SHOWS(context, 2, 0);
    tgl_test_draw_picture(context, 3);
    glFinish();
    CHECK_EQ(tgl_test_window_error(context, 3), 0);
}

TGL_SCENARIO(window, gets_every_frame_and_the_last_before_idling, GLX_WINDOW_SCENARIO, .round_trip_ms = 30) {
    for (int i = 1; i <= 30; i++)
        present(context, i);
    CHECK_WINDOW_SHOWS(context, 30, 0);
    glFinish();
    CHECK_EQ(tgl_scenario_counters()->frames_presented, tgl_scenario_is_remote() ? 30 : 0);
    CHECK_EQ(tgl_scenario_counters()->frames_swapped, tgl_scenario_is_remote() ? 30 : 0);
}

static int count_descriptors(void) {
    int count = 0;
    DIR *folder = tgl_checked(opendir("/proc/self/fd"));
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

static bool frames_are_shared(void) {
    return strstr(tgl_test_read_file("/proc/self/maps"), "telegl-frame");
}

/* Xlib's default handler ends the process at any X error. */
TGL_SCENARIO(window, may_be_destroyed_behind_our_back, .no_context = true, .display = true, .telegl_only = true) {
    int descriptors = 0;
    for (int round = 0; round < 4; round++) {
        struct tgl_test_context doomed =
            tgl_test_context_create(TGL_COMPAT, round % 2 ? TGL_EGL_WINDOW : TGL_GLX_WINDOW, false, NULL);
        Display *display = doomed.x_display, *other = XOpenDisplay(NULL);
        const Window parent = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 99, 99, 0, 0, 0);
        XReparentWindow(display, doomed.window, parent, 0, 0);
        XMapWindow(display, parent);
        tgl_test_context_bind(&doomed);
        present(&doomed, round);
        CHECK_WINDOW_SHOWS(&doomed, round, 0);
        XDestroyWindow(other, round < 2 ? doomed.window : parent);
        XCloseDisplay(other);
        for (int frame = 0; frame < 3; frame++) {
            tgl_test_clear(frame % 2 ? RED : BLUE);
            if (doomed.glx)
                glXSwapBuffers(display, doomed.window);
            else
                eglSwapBuffers(doomed.egl_display, doomed.egl_surface);
        }
        glFinish();
        tgl_test_context_unbind(&doomed);
        doomed.window = None;
        tgl_test_context_destroy(&doomed);
        XSync(display, False);
        descriptors = TGL_MAX(descriptors, round < 2 ? count_descriptors() : 0);
    }
    for (int tries = 0; tries < 1000 && (frames_are_shared() || count_descriptors() > descriptors); tries++)
        tgl_test_sleep_ms(10);
    CHECK(!frames_are_shared());
    CHECK_AT_MOST(count_descriptors(), descriptors);
}

static struct tgl_test_context open_window_of_depth(int depth) {
    struct tgl_test_context made = {.x_display = tgl_checked(XOpenDisplay(NULL))};
    const Window root = DefaultRootWindow(made.x_display);
    int count;
    GLXFBConfig *configs = glXChooseFBConfig(made.x_display, 0, (int[]){GLX_DOUBLEBUFFER, True, None}, &count);
    for (int i = 0; i < count && !made.glx; i++) {
        XVisualInfo *visual = glXGetVisualFromFBConfig(made.x_display, configs[i]);
        if (visual && visual->depth == depth) {
            XSetWindowAttributes attributes = {.colormap =
                                                   XCreateColormap(made.x_display, root, visual->visual, AllocNone)};
            made.window = XCreateWindow(made.x_display, root, 0, 0, 64, 64, 0, depth, InputOutput, visual->visual,
                                        CWColormap | CWBorderPixel, &attributes);
            made.glx = glXCreateNewContext(made.x_display, configs[i], GLX_RGBA_TYPE, NULL, True);
        }
        XFree(visual);
    }
    XFree(configs);
    CHECK(made.glx);
    XMapWindow(made.x_display, made.window);
    tgl_test_context_bind(&made);
    return made;
}

TGL_SCENARIO_APP(window, app, .no_context = true) {
    const int depth = (int)strtol(tgl_checked(getenv("DEPTH")), NULL, 10);
    const struct tgl_test_context made = open_window_of_depth(depth);
    follow_resizes(&made, depth == 16 ? 8 : 0);
    CHECK_EQ(frames_are_shared(), !getenv("NO_SHARED_MEMORY"));
    if (depth != 32)
        return;
    tgl_test_clear(0x20406080);
    tgl_test_context_swap(&made);
    glFinish();
    XImage *image = tgl_checked(XGetImage(made.x_display, made.window, 5, 5, 1, 1, AllPlanes, ZPixmap));
    CHECK_EQ(XGetPixel(image, 0, 0), 0x80204060);
}

static void run_on_display(const char *const *options, const char *depth, const char *setting) {
    struct tgl_test_service display = tgl_test_display_start_with(options);
    const struct tgl_test_process run = tgl_test_app_run(
        tgl_test_shared_server(), NULL, TGL_SCENARIO_COMMAND("window/app"), TGL_LIST(display.setting, depth, setting));
    tgl_test_stop(&display.process);
    cr_assert(run.status == 0 && strstr(run.out, "through TeleGL"), "%s", tgl_test_describe(&run));
}

Test(window, needs_no_shared_memory) {
    run_on_display(TGL_LIST("-extension", "MIT-SHM"), "DEPTH=24", "NO_SHARED_MEMORY=1");
}

Test(window, may_have_depth_16) {
    run_on_display(TGL_LIST("-screen", "0", "1280x1024x16"), "DEPTH=16", NULL);
}

Test(window, may_have_depth_16_without_shared_memory) {
    run_on_display(TGL_LIST("-screen", "0", "1280x1024x16", "-extension", "MIT-SHM"), "DEPTH=16", "NO_SHARED_MEMORY=1");
}

Test(window, may_have_depth_32_with_alpha) {
    run_on_display(NULL, "DEPTH=32", NULL);
}
