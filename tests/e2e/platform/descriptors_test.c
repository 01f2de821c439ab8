/* Apps that close or replace descriptors which they did not open. */
#include "tests/e2e/platform/x11_checks.h"

#include <fcntl.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NUMBERS = 40, HEARTBEAT_MS = 1200, MAPPED_SIZE = 1 << 20 };

/* Uses all that has a descriptor: the link, X, frame files, the program cache, and the watch on mappings. */
static void use_everything(const struct tgl_test_context *context) {
    tgl_test_context_bind(context);
    const char *source = "void main() { gl_Position = gl_Vertex; }";
    const GLuint shader = glCreateShader(GL_VERTEX_SHADER), program = glCreateProgram();
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    CHECK_EQ(glGetUniformLocation(program, "none"), -1);
    GLuint buffer, copy = 0;
    const GLbitfield access = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_COPY_READ_BUFFER, buffer);
    glBufferStorage(GL_COPY_READ_BUFFER, MAPPED_SIZE, NULL, access);
    *(GLuint *)tgl_checked(glMapBufferRange(GL_COPY_READ_BUFFER, 0, MAPPED_SIZE, access)) = 77;
    glFinish();
    glGetBufferSubData(GL_COPY_READ_BUFFER, 0, sizeof copy, &copy);
    CHECK_EQ(copy, 77);
    tgl_test_check_draws(GREEN);
    tgl_test_context_swap(context);
    glFinish();
}

static void await_success(pid_t child) {
    int status;
    CHECK_EQ(waitpid(child, &status, 0), child);
    CHECK_EQ(status, 0);
}

static bool stdio_is_closed(void) {
    return fcntl(0, F_GETFD) < 0 && fcntl(1, F_GETFD) < 0 && fcntl(2, F_GETFD) < 0;
}

TGL_SCENARIO(descriptors, stdio_that_is_closed_stays_so, .no_context = true, .display = true, .telegl_only = true) {
    Display *display = tgl_test_x_open();
    const int out = dup(1), err = dup(2);
    close_range(0, 2, 0);
    const struct tgl_test_context context = tgl_test_glx_window_begin(
        display, tgl_test_glx_config(display, GLX_LIST(GLX_RED_SIZE, 8, GLX_DOUBLEBUFFER, True)));
    use_everything(&context);
    const bool stayed_closed = stdio_is_closed();
    const pid_t child = fork();
    if (!child)
        exit(!stdio_is_closed());
    dup2(out, 1);
    dup2(err, 2);
    CHECK(stayed_closed);
    await_success(child);
    CHECK_WINDOW_PIXEL(&context, 5, 5, GREEN);
}

/* Puts one socket, with a byte waiting in it, at every number. Its other end is the last number. */
static void take_all_numbers(void) {
    int ends[2];
    CHECK_EQ(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends), 0);
    const int near = fcntl(ends[0], F_DUPFD, NUMBERS + 1), far = fcntl(ends[1], F_DUPFD, NUMBERS + 1);
    CHECK_EQ(write(far, "x", 1), 1);
    for (int number = 3; number <= NUMBERS; number++)
        CHECK_EQ(dup2(number < NUMBERS ? near : far, number), number);
}

static void check_numbers_are_untouched(void) {
    char byte;
    for (int number = 3; number < NUMBERS; number++)
        CHECK_THAT(recv(number, &byte, 1, MSG_PEEK) == 1 && fcntl(number, F_GETFD) == 0, "%d was read or closed",
                   number);
    CHECK_THAT(recv(NUMBERS, &byte, 1, 0) < 0, "something was written to the app's socket");
}

/* A stream is flushed after the last destructor, so its writer sees what those have done. */
static ssize_t check_at_the_very_end(TGL_UNUSED void *cookie, TGL_UNUSED const char *bytes, size_t size) {
    check_numbers_are_untouched();
    return (ssize_t)size;
}

TGL_SCENARIO(descriptors, may_be_replaced_after_gl, .api = TGL_COMPAT, .surface = TGL_GLX_WINDOW, .telegl_only = true) {
    use_everything(&tgl_scenario_context);
    tgl_test_context_unbind(&tgl_scenario_context);
    take_all_numbers();
    fputc('x', tgl_checked(fopencookie(NULL, "w", (cookie_io_functions_t){.write = check_at_the_very_end})));
    for (int generation = 0; generation < 2; generation++) { /* As a daemon does. */
        fflush(stdout);
        const pid_t child = fork();
        check_numbers_are_untouched();
        if (child) {
            await_success(child);
            if (generation)
                exit(0);
            tgl_test_sleep_ms(HEARTBEAT_MS);
            return;
        }
    }
    exit(0);
}

TGL_SCENARIO(descriptors, may_be_closed_right_before_exit, .api = TGL_COMPAT) {
    use_everything(&tgl_scenario_context);
    tgl_test_context_unbind(&tgl_scenario_context);
    closefrom(3);
}

TGL_SCENARIO(descriptors, may_be_closed_in_a_child_that_then_uses_gl, .api = TGL_COMPAT, .telegl_only = true) {
    use_everything(&tgl_scenario_context);
    const pid_t child = fork();
    if (!child) {
        take_all_numbers();
        const struct tgl_test_context own = tgl_test_context_create(TGL_COMPAT, TGL_PBUFFER, false, NULL);
        use_everything(&own);
        check_numbers_are_untouched();
        exit(0);
    }
    await_success(child);
    tgl_test_check_draws(BLUE);
}

/* What becomes of this app depends on whether the server keeps sessions for clients that come back. */
TGL_SCENARIO_APP(descriptors, replaced_amid_gl, .api = TGL_COMPAT) {
    use_everything(&tgl_scenario_context);
    take_all_numbers();
    use_everything(&tgl_scenario_context);
    check_numbers_are_untouched();
}

Test(descriptors, a_session_that_cannot_be_resumed_says_who_ended_it) {
    const struct tgl_test_process run =
        tgl_test_app_run(NULL, NULL, TGL_SCENARIO_COMMAND("descriptors/replaced_amid_gl"), NULL);
    cr_assert(run.status == 1 && strstr(run.err, "the app closed the descriptor"), "%s", tgl_test_describe(&run));
}

Test(descriptors, a_session_is_resumed_on_new_ones) {
    const struct tgl_test_process run =
        tgl_test_app_run(tgl_test_shared_server(), NULL, TGL_SCENARIO_COMMAND("descriptors/replaced_amid_gl"), NULL);
    cr_assert(run.status == 0 && strstr(run.out, "through TeleGL"), "%s", tgl_test_describe(&run));
}

Test(descriptors, a_private_server_minds_neither_closed_stdio_nor_replaced_numbers) {
    const char *const *app = TGL_SCENARIO_COMMAND("descriptors/may_be_closed_right_before_exit");
    const char *stats = tgl_test_scratch("stats.json");
    const struct tgl_test_process run =
        tgl_test_run(TGL_LIST("sh", "-c", "exec \"$@\" <&- >&- 2>&-", "sh", TGL_TEST_TELEGL, "run", "--stats", stats,
                              app[0], app[1], app[2]),
                     tgl_test_app_settings(TGL_LIST("TELEGL_SERVER")), TGL_TEST_PATIENCE_S);
    cr_assert_eq(run.status, 0, "%s", tgl_test_describe(&run));
    cr_assert_gt(tgl_test_stats_read(stats).calls, 0);
}

Test(descriptors, may_be_replaced_after_gl_on_a_private_server) {
    struct tgl_test_service display = tgl_test_display_start();
    const struct tgl_test_process run = tgl_test_app_run(
        NULL, NULL, TGL_SCENARIO_COMMAND("descriptors/may_be_replaced_after_gl"), TGL_LIST(display.setting));
    tgl_test_stop(&display.process);
    cr_assert(run.status == 0 && !strstr(run.err, "lost"), "%s", tgl_test_describe(&run));
}
