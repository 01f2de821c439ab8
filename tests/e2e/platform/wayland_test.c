/* EGL on Wayland. Where pixels matter, Weston shows its output in an X window, from which they are read. */
#include "tests/e2e/platform/x11_checks.h"

#include <glob.h>
#include <string.h>
#include <sys/stat.h>
#include <wayland-client.h>
#include <wayland-egl.h>

#include "tests/e2e/link/tunnel.h"
#include "xdg-shell.h"

enum { OUTPUT_SIZE = 256 };

static struct wl_compositor *compositor;
static struct xdg_wm_base *shell;

static void add_global(TGL_UNUSED void *data, struct wl_registry *registry, uint32_t name, const char *interface,
                       TGL_UNUSED uint32_t version) {
    if (strcmp(interface, wl_compositor_interface.name) == 0)
        compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 1);
    else if (strcmp(interface, xdg_wm_base_interface.name) == 0)
        shell = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
}

static void acknowledge(TGL_UNUSED void *data, struct xdg_surface *surface, uint32_t serial) {
    xdg_surface_ack_configure(surface, serial);
}

static void note_frame(void *done, struct wl_callback *callback, TGL_UNUSED uint32_t time) {
    *(bool *)done = true;
    wl_callback_destroy(callback);
}

/* Also points this process and its children at it. */
static struct tgl_test_process start_weston(const char *backend, const char *shell_module) {
    const char *folder = tgl_test_scratch("runtime");
    CHECK_EQ(mkdir(folder, 0700), 0);
    setenv("XDG_RUNTIME_DIR", folder, true);
    const char *width = tgl_test_format("--width=%d", OUTPUT_SIZE);
    const char *height = tgl_test_format("--height=%d", OUTPUT_SIZE);
    struct tgl_test_process weston =
        tgl_test_start(TGL_LIST("weston", "--no-config", "--backend", backend, "--use-pixman", "--shell", shell_module,
                                "--socket=weston", width, height),
                       TGL_LIST("LD_PRELOAD"));
    CHECK_THAT(tgl_test_await(&weston, "-shell.so'", TGL_TEST_PATIENCE_S), "%s", tgl_test_describe(&weston));
    setenv("WAYLAND_DISPLAY", "weston", true);
    return weston;
}

static struct wl_surface *open_window(struct wl_display *display) {
    static const struct wl_registry_listener registry_listener = {.global = add_global};
    static const struct xdg_surface_listener surface_listener = {acknowledge};
    wl_registry_add_listener(wl_display_get_registry(display), &registry_listener, NULL);
    CHECK(wl_display_roundtrip(display) >= 0 && compositor && shell);
    struct wl_surface *surface = wl_compositor_create_surface(compositor);
    struct xdg_surface *role = xdg_wm_base_get_xdg_surface(shell, surface);
    xdg_surface_add_listener(role, &surface_listener, NULL);
    xdg_surface_get_toplevel(role);
    wl_surface_commit(surface);
    CHECK(wl_display_roundtrip(display) >= 0 && wl_display_roundtrip(display) >= 0);
    return surface;
}

/* As toolkits do it: the callback is asked for before the swap, and must come without a further one. */
static void swap_and_await_frame(struct wl_display *display, struct wl_surface *surface,
                                 const struct tgl_test_context *context) {
    static const struct wl_callback_listener listener = {note_frame};
    bool done = false;
    wl_callback_add_listener(wl_surface_frame(surface), &listener, &done);
    tgl_test_context_swap(context);
    while (!done)
        CHECK(wl_display_dispatch(display) >= 0);
}

static struct tgl_test_context open_context(struct wl_display *display, struct wl_egl_window *window) {
    struct tgl_test_context context = {.api = TGL_ES2};
    EGLint count;
    context.egl_display = eglGetDisplay((EGLNativeDisplayType)display);
    CHECK(eglInitialize(context.egl_display, NULL, NULL));
    CHECK(eglChooseConfig(context.egl_display, EGL_LIST(EGL_ALPHA_SIZE, 8), &context.egl_config, 1, &count) && count);
    context.egl_surface = eglCreatePlatformWindowSurface(context.egl_display, context.egl_config, window, NULL);
    context.egl =
        eglCreateContext(context.egl_display, context.egl_config, NULL, EGL_LIST(EGL_CONTEXT_MAJOR_VERSION, 2));
    tgl_test_context_bind(&context);
    return context;
}

TGL_SCENARIO(wayland, shows_frames_and_follows_a_resize, .no_context = true, .display = true) {
    struct tgl_test_process weston = start_weston("x11-backend.so", "kiosk-shell.so");
    struct wl_display *display = wl_display_connect(NULL);
    CHECK(display);
    struct wl_surface *surface = open_window(display);
    struct wl_egl_window *window = wl_egl_window_create(surface, TGL_TEST_SIZE, TGL_TEST_SIZE);
    struct tgl_test_context context = open_context(display, window);
    context.x_display = tgl_test_x_open();
    context.window = DefaultRootWindow(context.x_display);

    /* The shell puts a small window in the middle. */
    tgl_test_clear_halves(RED, GREEN);
    swap_and_await_frame(display, surface, &context);
    CHECK_WINDOW_PIXEL(&context, OUTPUT_SIZE / 2, OUTPUT_SIZE / 2 - 4, GREEN);
    CHECK_WINDOW_PIXEL(&context, OUTPUT_SIZE / 2, OUTPUT_SIZE / 2 + 4, RED);

    /* The very next frame has the new size. */
    wl_egl_window_resize(window, OUTPUT_SIZE, OUTPUT_SIZE, 0, 0);
    tgl_test_clear(BLUE);
    swap_and_await_frame(display, surface, &context);
    CHECK_WINDOW_PIXEL(&context, 1, 1, BLUE);
    CHECK_WINDOW_PIXEL(&context, OUTPUT_SIZE - 2, OUTPUT_SIZE - 2, BLUE);
    EGLint width;
    CHECK(eglQuerySurface(context.egl_display, context.egl_surface, EGL_WIDTH, &width));
    CHECK_EQ(width, OUTPUT_SIZE);

    tgl_test_check_draws(YELLOW);
    tgl_test_context_swap(&context);
    tgl_test_context_unbind(&context);
    CHECK(eglDestroySurface(context.egl_display, context.egl_surface));
    wl_egl_window_destroy(window);
    CHECK(eglTerminate(context.egl_display));
    CHECK(wl_display_roundtrip(display) >= 0);
    wl_display_disconnect(display);
    XCloseDisplay(context.x_display);
    tgl_test_stop(&weston);
}

TGL_SCENARIO(wayland, tells_of_an_outage_in_the_window, .no_context = true, .display = true, .telegl_only = true) {
    struct tgl_tunnel tunnel = tgl_tunnel_interpose();
    struct tgl_test_process weston = start_weston("x11-backend.so", "kiosk-shell.so");
    struct wl_display *display = wl_display_connect(NULL);
    CHECK(display);
    struct wl_surface *surface = open_window(display);
    struct tgl_test_context context = open_context(display, wl_egl_window_create(surface, OUTPUT_SIZE, OUTPUT_SIZE));
    context.x_display = tgl_test_x_open();
    context.window = DefaultRootWindow(context.x_display);
    tgl_test_clear(BLUE);
    swap_and_await_frame(display, surface, &context);
    CHECK_WINDOW_PIXEL(&context, 1, 1, BLUE);

    tgl_tunnel_cut(&tunnel);
    CHECK_WINDOW_PIXEL(&context, 1, 1, TGL_RECONNECTING_COLOUR);
    CHECK_WINDOW_PIXEL(&context, 1, OUTPUT_SIZE - 2, BLUE);
    tgl_tunnel_mend(&tunnel);
    CHECK_WINDOW_PIXEL(&context, 1, 1, BLUE);
    tgl_test_context_unbind(&context);
    CHECK(eglTerminate(context.egl_display));
    XCloseDisplay(context.x_display);
    tgl_test_stop(&weston);
}

TGL_SCENARIO(wayland, frame_callbacks_do_not_wait_for_the_round_trip, .no_context = true, .telegl_only = true,
             .round_trip_ms = 200) {
    enum { FRAMES = 24 };
    struct tgl_test_process weston = start_weston("headless-backend.so", "desktop-shell.so");
    struct wl_display *display = wl_display_connect(NULL);
    CHECK(display);
    struct wl_surface *surface = open_window(display);
    struct wl_egl_window *window = wl_egl_window_create(surface, TGL_TEST_SIZE, TGL_TEST_SIZE);
    struct tgl_test_context context = open_context(display, window);
    const struct tgl_stats *counters = tgl_scenario_counters();
    uint64_t most_in_flight = 0;
    for (int frame = 0; frame < FRAMES; frame++) {
        tgl_test_clear(frame % 2 ? RED : GREEN);
        swap_and_await_frame(display, surface, &context);
        const uint64_t in_flight = counters->frames_swapped - counters->frames_presented;
        most_in_flight = TGL_MAX(most_in_flight, in_flight);
    }
    CHECK_THAT(most_in_flight >= 3, "at most %d frames were in flight", (int)most_in_flight);
    tgl_test_context_unbind(&context);
    CHECK(eglTerminate(context.egl_display));
    CHECK_EQ(counters->frames_presented, FRAMES);
    wl_egl_window_destroy(window);
    wl_display_disconnect(display);
    tgl_test_stop(&weston);
}

static size_t count_files(const char *folder) {
    glob_t found = {0};
    glob(tgl_test_format("%s/*.png", folder), 0, NULL, &found);
    const size_t count = found.gl_pathc;
    globfree(&found);
    return count;
}

Test(wayland, runs_stock_apps_under_headless_weston) {
    enum { FRAMES = 10, POLL_MS = 50 };
    struct tgl_test_process weston = start_weston("headless-backend.so", "desktop-shell.so");
    const char *server = tgl_test_shared_server(), *frames = tgl_test_scratch("frames");
    struct tgl_test_process glmark = tgl_test_app_run(
        server, NULL, TGL_LIST("glmark2-wayland", "--validate", "--benchmark", "texture"), TGL_LIST("DISPLAY"));
    cr_assert(strstr(glmark.out, "TeleGL (") && strstr(glmark.out, "Validation: Success"), "%s",
              tgl_test_describe(&glmark));

    /* It draws only when something arrives on its Wayland socket. */
    struct tgl_test_process gears = tgl_test_app_start(server, TGL_LIST("--save-frames", frames),
                                                       TGL_LIST("es2gears_wayland"), TGL_LIST("DISPLAY"));
    for (int waited_ms = 0; count_files(frames) < FRAMES && waited_ms < TGL_TEST_PATIENCE_S * 1000;
         waited_ms += POLL_MS)
        tgl_test_sleep_ms(POLL_MS);
    tgl_test_stop(&gears);
    tgl_test_stop(&weston);
    cr_assert_geq(count_files(frames), FRAMES, "%s", tgl_test_describe(&gears));
}
