/* Debian's own GL programs, unmodified, over TCP. */
#include <X11/Xutil.h>
#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/services.h"

static struct tgl_test_service display;

static void start_display(void) {
    display = tgl_test_display_start();
}

static void stop_display(void) {
    tgl_test_stop(&display.process);
}

TestSuite(stock_apps, .init = start_display, .fini = stop_display);

static const char *const *stats_options(void) {
    static const char *options[3] = {"--stats"};
    options[1] = tgl_test_scratch("stats.json");
    return options;
}

static struct tgl_test_stats read_stats(void) {
    const struct tgl_test_stats stats = tgl_test_stats_read(tgl_test_scratch("stats.json"));
    cr_assert(strstr(stats.renderer, "TeleGL (") == stats.renderer, "%s drew", stats.renderer);
    return stats;
}

static struct tgl_test_process run(const char *const *app) {
    struct tgl_test_process process =
        tgl_test_app_start(tgl_test_shared_server(), stats_options(), app, TGL_LIST(display.setting));
    tgl_test_wait(&process, 2.5 * TGL_TEST_PATIENCE_S);
    return process;
}

static int occurrences(const char *text, const char *part) {
    int count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

Test(stock_apps, glxinfo_names_telegl_for_each_api) {
    const struct tgl_test_process app = run(TGL_LIST("glxinfo", "-l"));
    cr_assert(app.status == 0 && strstr(app.out, "OpenGL renderer string: TeleGL (") &&
                  strstr(app.out, "core profile version string: ") && strstr(app.out, "ES profile version string: ") &&
                  strstr(app.out, "GL_MAX_TEXTURE_SIZE = ") && !strstr(app.out, "Warning"),
              "%s", tgl_test_describe(&app));
}

/* Its exit status counts the platforms that it could not open, such as Wayland here. */
Test(stock_apps, eglinfo_finds_the_x11_and_surfaceless_platforms) {
    const struct tgl_test_process app = run(TGL_LIST("eglinfo"));
    const char *const platforms[] = {"X11 platform:\nEGL API version: 1.5\nEGL vendor string: TeleGL",
                                     "Surfaceless platform:\nEGL API version: 1.5\nEGL vendor string: TeleGL"};
    for (size_t i = 0; i < TGL_COUNT(platforms); i++)
        cr_assert(app.status < 128 && strstr(app.out, platforms[i]), "%s", tgl_test_describe(&app));
    cr_assert_null(strstr(app.out, "vendor string: Mesa"));
}

struct gear {
    long pixels, x, y;
};

/* Finds the middle of what is red, green and blue on the screen. */
static bool find_gears(Display *x, struct gear gears[3]) {
    enum { SIZE = 300, ENOUGH = 1000 };
    XImage *image = XGetImage(x, DefaultRootWindow(x), 0, 0, SIZE, SIZE, AllPlanes, ZPixmap);
    memset(gears, 0, 3 * sizeof *gears);
    for (int i = 0; i < SIZE * SIZE; i++) {
        const unsigned long pixel = XGetPixel(image, i % SIZE, i / SIZE);
        const unsigned long channels[] = {pixel >> 16 & 0xff, pixel >> 8 & 0xff, pixel & 0xff};
        for (int c = 0; c < 3; c++) {
            if (channels[c] > 2 * TGL_MAX(channels[(c + 1) % 3], channels[(c + 2) % 3]))
                gears[c] = (struct gear){gears[c].pixels + 1, gears[c].x + i % SIZE, gears[c].y + i / SIZE};
        }
    }
    XDestroyImage(image);
    for (int c = 0; c < 3; c++) {
        if (gears[c].pixels < ENOUGH)
            return false;
        gears[c].x /= gears[c].pixels;
        gears[c].y /= gears[c].pixels;
    }
    return true;
}

static void check_gears(const char *program) {
    Display *x = XOpenDisplay(display.address);
    cr_assert_not_null(x);
    struct tgl_test_process app =
        tgl_test_app_start(tgl_test_shared_server(), stats_options(), TGL_LIST(program), TGL_LIST(display.setting));
    struct gear gears[3];
    int changes = 0;
    for (long waited_ms = 0, last = 0; changes < 5 && waited_ms < TGL_TEST_PATIENCE_S * 500; waited_ms += 20) {
        tgl_test_sleep_ms(20);
        if (find_gears(x, gears)) {
            changes += gears[0].pixels != last;
            last = gears[0].pixels;
        }
    }
    tgl_test_stop(&app);
    XCloseDisplay(x);
    cr_assert_eq(changes, 5, "no turning gears: %s", tgl_test_describe(&app));
    const struct gear red = gears[0], green = gears[1], blue = gears[2];
    cr_assert(red.pixels > green.pixels && red.pixels > blue.pixels, "the large gear is not the red one");
    cr_assert(blue.y < red.y - 50 && green.x > red.x + 50, "blue is not above red, or green not to its right");
    cr_assert_geq(read_stats().frames_presented, 5);
}

Test(stock_apps, glxgears_shows_upright_gears_in_their_colours) {
    check_gears("glxgears");
}

Test(stock_apps, es2gears_shows_upright_gears_in_their_colours) {
    check_gears("es2gears_x11");
}

static const char *scene_lines(const char *output) {
    const char *lines = "";
    for (; (output = strstr(output, "\n[")); output++)
        lines = tgl_test_format("%s%.*s", lines, 1 + (int)strcspn(output + 1, "\n"), output);
    return lines;
}

static void check_validation(const char *program) {
    const char *const *command = TGL_LIST(program, "--validate");
    const struct tgl_test_process local = tgl_test_run(command, TGL_LIST(display.setting), 2.5 * TGL_TEST_PATIENCE_S);
    const struct tgl_test_process app = run(command);
    cr_assert_gt(occurrences(local.out, "Success"), 20, "%s", tgl_test_describe(&local));
    cr_assert_eq(app.status, 0, "%s", tgl_test_describe(&app));
    cr_assert_str_eq(scene_lines(app.out), scene_lines(local.out));
    read_stats();
}

Test(stock_apps, glmark2_validates_the_scenes_that_it_does_locally) {
    check_validation("glmark2");
}

Test(stock_apps, glmark2_es2_validates_the_scenes_that_it_does_locally) {
    check_validation("glmark2-es2");
}
