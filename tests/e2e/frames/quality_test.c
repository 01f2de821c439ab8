/* --quality, --save-frames and --hud, and the bytes that frames take. */
#include "tests/e2e/frames/window_picture.h"

#include <glob.h>
#include <png.h>
#include <string.h>

#define REMOTE_WINDOW .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW, .telegl_only = true

enum { SIDE = 320, RAW_BYTES = SIDE * SIDE * 4 };

static const struct tgl_test_context *const context = &tgl_scenario_context;

/* Returns the bytes that came from the server meanwhile. */
static int64_t show_picture(int number) {
    glFinish();
    const uint64_t before = tgl_scenario_counters()->bytes_received;
    tgl_test_draw_picture(context, number);
    tgl_test_context_swap(context);
    glFinish();
    return (int64_t)(tgl_scenario_counters()->bytes_received - before);
}

TGL_SCENARIO(quality, lossless_is_exact_at_once_and_sends_only_changes, REMOTE_WINDOW, .round_trip_ms = 10,
             .run_options = {"--quality", "lossless"}) {
    tgl_test_resize_window(context, SIDE, SIDE);
    CHECK(show_picture(1) > RAW_BYTES / 20);
    CHECK_EQ(tgl_test_window_error(context, 1), 0);
    CHECK_AT_MOST(show_picture(1), 1000);
}

TGL_SCENARIO(quality, a_lossy_picture_becomes_exact_at_rest, REMOTE_WINDOW, .run_options = {"--quality", "30"}) {
    tgl_test_resize_window(context, SIDE, SIDE);
    show_picture(1);
    CHECK_WINDOW_SHOWS(context, 1, 0);
    /* An app that goes on swapping the same picture is at rest too. */
    int tries = 0;
    do
        show_picture(2);
    while (tgl_test_window_error(context, 2) && ++tries < 2000);
    CHECK_EQ(tgl_test_window_error(context, 2), 0);
}

TGL_SCENARIO(quality, never_touches_what_the_app_reads, REMOTE_WINDOW, .run_options = {"--quality", "1", "--hud"}) {
    static uint8_t drawn[TGL_TEST_SIZE * TGL_TEST_SIZE * 4], read[sizeof drawn];
    tgl_test_draw_picture(context, 1);
    glReadPixels(0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, drawn);
    tgl_test_context_swap(context);
    glReadBuffer(GL_FRONT);
    glReadPixels(0, 0, TGL_TEST_SIZE, TGL_TEST_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, read);
    CHECK_BYTES(read, drawn, sizeof drawn);
}

TGL_SCENARIO(quality, the_hud_is_in_the_window_only, REMOTE_WINDOW, .run_options = {"--hud"}) {
    for (int frame = 0; frame < 2; frame++) {
        tgl_test_clear(GREEN);
        tgl_test_context_swap(context);
        glFinish();
    }
    CHECK_WINDOW_PIXEL(context, 0, 0, BLACK);
    CHECK_WINDOW_PIXEL(context, 0, 20, GREEN);
    glXWaitX();
    glReadBuffer(GL_FRONT);
    CHECK_PIXEL(0, TGL_TEST_SIZE - 1, GREEN);
}

TGL_SCENARIO_APP(quality, app, REMOTE_WINDOW) {
    tgl_test_resize_window(context, SIDE, SIDE);
    show_picture(1);
    CHECK_WINDOW_SHOWS(context, 1, 0);
    tgl_test_clear(YELLOW);
    tgl_test_context_swap(context);
}

/* Runs the app over 30 ms and 20 Mbit/s, and gives a hash of the first frame that it saved. */
static uint64_t first_saved_frame(const char *quality) {
    struct tgl_test_service display = tgl_test_display_start();
    struct tgl_test_service link = tgl_test_slowlink_start(tgl_test_shared_server(), 30, 20);
    const char *folder = tgl_test_scratch(quality);
    const struct tgl_test_process run =
        tgl_test_app_run(link.address, TGL_LIST("--quality", quality, "--save-frames", folder),
                         TGL_SCENARIO_COMMAND("quality/app"), TGL_LIST(display.setting));
    tgl_test_stop(&link.process);
    tgl_test_stop(&display.process);
    cr_assert(run.status == 0 && strstr(run.out, "through TeleGL"), "%s", tgl_test_describe(&run));

    glob_t files;
    cr_assert(glob(tgl_test_format("%s/*", folder), 0, NULL, &files) == 0 && files.gl_pathc == 2);
    static uint8_t pixels[2][SIDE * SIDE * 3];
    for (size_t i = 0; i < 2; i++) {
        png_image image = {.version = PNG_IMAGE_VERSION};
        cr_assert(png_image_begin_read_from_file(&image, files.gl_pathv[i]) && image.width == SIDE &&
                  image.height == SIDE && image.format == PNG_FORMAT_RGB);
        cr_assert(png_image_finish_read(&image, NULL, pixels[i], 0, NULL));
    }
    globfree(&files);
    cr_assert_arr_eq(pixels[1], "\xff\xff\0", 3, "the last frame before the exit is saved too");
    return tgl_test_hash(pixels[0], sizeof pixels[0]);
}

Test(quality, auto_goes_lossy_on_a_slow_link) {
    cr_assert_neq(first_saved_frame("auto"), first_saved_frame("lossless"));
}
