/* The edges of life: of contexts, threads, connections and processes. */
#include "tests/e2e/platform/x11_checks.h"

#include <dlfcn.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static GLXFBConfig double_buffered(Display *display) {
    return tgl_test_glx_config(display, GLX_LIST(GLX_RED_SIZE, 8, GLX_DOUBLEBUFFER, True));
}

TGL_SCENARIO(life, a_glx_context_outlives_its_destruction_while_current, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW) {
    const struct tgl_test_context *context = &tgl_scenario_context;
    glXDestroyContext(context->x_display, context->glx);
    tgl_test_check_draws(GREEN);
    tgl_test_context_swap(context);
    CHECK_WINDOW_PIXEL(context, 0, 0, GREEN);
    tgl_test_context_unbind(context);
    glClear(GL_COLOR_BUFFER_BIT);
}

TGL_SCENARIO(life, an_egl_context_outlives_its_display_while_current) {
    const struct tgl_test_context *context = &tgl_scenario_context;
    CHECK(eglTerminate(context->egl_display));
    tgl_test_check_draws(GREEN);
    tgl_test_context_unbind(context);
    CHECK(eglInitialize(context->egl_display, NULL, NULL));
    CHECK_EGL_FAILS(EGL_BAD_CONTEXT, eglDestroyContext(context->egl_display, context->egl));
}

TGL_SCENARIO(life, two_contexts_share_a_window_without_errors, .no_context = true, .display = true) {
    Display *display = tgl_test_x_open();
    const struct tgl_test_context first = tgl_test_glx_window_begin(display, double_buffered(display));
    GLXContext second = glXCreateNewContext(display, double_buffered(display), GLX_RGBA_TYPE, NULL, True);
    for (int frame = 0; frame < 3; frame++) {
        tgl_test_context_bind(&first);
        tgl_test_check_draws(frame % 2 ? RED : GREEN);
        CHECK(glXMakeCurrent(display, first.window, second));
        CHECK_PIXEL(0, 0, frame % 2 ? RED : GREEN);
        tgl_test_context_swap(&first);
        CHECK_ERROR(GL_NO_ERROR);
    }
    CHECK_WINDOW_PIXEL(&first, 0, 0, GREEN);
}

static void make_and_end(Display *display, int count) {
    for (int i = 0; i < count; i++) {
        const struct tgl_test_context context = tgl_test_glx_window_begin(display, double_buffered(display));
        tgl_test_clear(GREEN);
        tgl_test_context_swap(&context);
        glFinish();
        tgl_test_context_unbind(&context);
        tgl_test_context_destroy(&context);
        XSync(display, False);
    }
}

static size_t bytes_allocated(void) {
    size_t (*sanitizers_count)(void) = (size_t(*)(void))dlsym(RTLD_DEFAULT, "__sanitizer_get_current_allocated_bytes");
    if (sanitizers_count)
        return sanitizers_count();
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

TGL_SCENARIO(life, hundreds_of_contexts_and_windows_leave_nothing, .no_context = true, .display = true,
             .telegl_only = true) {
    /* libglvnd and Xlib keep a few bytes for each window, and the last few batches may still be on their way. */
    enum { ROUNDS = 200, ALLOWED_EACH = 256, ALLOWED_IN_FLIGHT = 256 * 1024 };
    Display *display = tgl_test_x_open();
    make_and_end(display, 10);
    const size_t before = bytes_allocated();
    make_and_end(display, ROUNDS);
    CHECK_AT_MOST(bytes_allocated(), before + ROUNDS * ALLOWED_EACH + ALLOWED_IN_FLIGHT);
    CHECK_EQ(tgl_test_x_error(display), Success);
}

TGL_SCENARIO(life, the_display_may_close_first, .no_context = true, .display = true) {
    for (int round = 0; round < 3; round++) {
        Display *display = tgl_test_x_open();
        const struct tgl_test_context context = tgl_test_glx_window_begin(display, double_buffered(display));
        tgl_test_check_draws(GREEN);
        tgl_test_context_swap(&context);
        XCloseDisplay(display);
        CHECK(!glXGetCurrentContext());
        glFlush();
    }
}

TGL_SCENARIO(life, egl_may_end_after_its_display, .api = TGL_ES2, .surface = TGL_EGL_WINDOW, .telegl_only = true) {
    const struct tgl_test_context *context = &tgl_scenario_context;
    tgl_test_context_swap(context);
    XCloseDisplay(context->x_display);
    glViewport(0, 0, 1, 1);
    tgl_test_check_draws(GREEN);
    eglSwapBuffers(context->egl_display, context->egl_surface);
    tgl_test_context_unbind(context);
    CHECK(eglDestroySurface(context->egl_display, context->egl_surface));
    CHECK(eglTerminate(context->egl_display));
}

static void draw_at_exit(void) {
    tgl_test_check_draws(BLUE);
    tgl_test_context_swap(&tgl_scenario_context);
    CHECK_WINDOW_PIXEL(&tgl_scenario_context, 0, 0, BLUE);
    tgl_test_context_unbind(&tgl_scenario_context);
    tgl_test_context_destroy(&tgl_scenario_context);
}

/* The handler is older than any of the library's, so it runs after them. */
TGL_SCENARIO(life, exit_handlers_may_draw, .no_context = true, .display = true, .telegl_only = true) {
    CHECK_EQ(atexit(draw_at_exit), 0);
    tgl_scenario_context = tgl_test_context_create(TGL_COMPAT, TGL_GLX_WINDOW, false, NULL);
    tgl_test_context_bind(&tgl_scenario_context);
}

static void *draw_and_end(void *context) {
    tgl_test_context_bind(context);
    tgl_test_clear(YELLOW);
    return NULL;
}

TGL_SCENARIO(life, a_thread_that_ends_lets_go, .telegl_only = true) {
    pthread_t thread;
    tgl_test_context_unbind(&tgl_scenario_context);
    CHECK_EQ(pthread_create(&thread, NULL, draw_and_end, &tgl_scenario_context), 0);
    CHECK_EQ(pthread_join(thread, NULL), 0);
    tgl_test_context_bind(&tgl_scenario_context);
    CHECK_PIXEL(0, 0, YELLOW);
}

static void in_a_child(void (*body)(void)) {
    int status;
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        body();
        exit(0);
    }
    CHECK_EQ(waitpid(child, &status, 0), child);
    CHECK_EQ(status, 0);
}

static void use_the_parents_context(void) {
    tgl_test_clear(RED);
    glFinish();
}

static void use_gl_anew(void) {
    Display *display = tgl_test_x_open();
    const struct tgl_test_context glx = tgl_test_glx_window_begin(display, double_buffered(display));
    tgl_test_check_draws(BLUE);
    tgl_test_context_swap(&glx);
    CHECK_WINDOW_PIXEL(&glx, 0, 0, BLUE);
    tgl_test_context_unbind(&glx);
    const struct tgl_test_context egl = tgl_test_context_create(TGL_CORE, TGL_PBUFFER, false, NULL);
    tgl_test_context_bind(&egl);
    tgl_test_check_draws(RED);
    tgl_test_context_unbind(&egl);
}

TGL_SCENARIO(life, a_child_leaves_the_parents_session_alone, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW,
             .telegl_only = true) {
    tgl_test_context_swap(&tgl_scenario_context);
    tgl_test_clear(GREEN);
    in_a_child(use_the_parents_context);
    in_a_child(use_gl_anew);
    CHECK_PIXEL(0, 0, GREEN);
    tgl_test_context_swap(&tgl_scenario_context);
    CHECK_WINDOW_PIXEL(&tgl_scenario_context, 0, 0, GREEN);
}

TGL_SCENARIO(life, the_library_is_a_guest, .no_context = true, .display = true, .telegl_only = true) {
    struct sigaction before[NSIG] = {0}, after = {0};
    for (int number = 1; number < NSIG; number++)
        sigaction(number, NULL, &before[number]);
    Display *display = tgl_test_x_open();
    const struct tgl_test_context context = tgl_test_glx_window_begin(display, double_buffered(display));
    XSelectInput(display, context.window, StructureNotifyMask);
    XResizeWindow(display, context.window, 20, 20);
    glXWaitX();
    tgl_test_check_draws(GREEN);
    tgl_test_context_swap(&context);
    CHECK_WINDOW_PIXEL(&context, 0, 0, GREEN);

    XEvent event;
    CHECK_EQ(XPending(display), 1);
    XNextEvent(display, &event);
    CHECK_EQ(event.type, ConfigureNotify);
    for (int number = 1; number < NSIG; number++)
        if (sigaction(number, NULL, &after) == 0)
            CHECK_THAT(after.sa_handler == before[number].sa_handler, "signal %d has a new handler", number);
}
