/* What the client makes of a server that says what is not so. */
#include <criterion/criterion.h>
#include <criterion/redirect.h>

#include "client/libGL/context/context.h"
#include "client/libGL/stream/stream.h"
#include "common/gl/gl.h"
#include "tests/unit/client/false_server.h"

#define GL(name) ((__typeof__(&(name)))tgl_gl_function(#name))

enum { SIDE = 4, IMAGE_SIZE = SIDE * SIDE * 4 };

static void reply_with_integer(GLint value) {
    static struct __attribute__((packed)) {
        uint64_t size;
        GLint value;
    } results = {sizeof(GLint), 0};
    results.value = value;
    tgl_false_server_replies(&results, sizeof results);
}

/* Has the server write one byte at that offset of a level. Returns whether the client let it. */
static bool download_reaches(GLint level, uint64_t offset) {
    static uint8_t memory[2 * IMAGE_SIZE];
    const struct __attribute__((packed)) {
        uint64_t size;
        struct tgl_run run;
        uint8_t byte;
    } results = {sizeof(struct tgl_run) + 1, {offset, 1, 0xFF}, 77};
    tgl_false_server_replies(&results, sizeof results);
    GL(glGetTexImage)(GL_TEXTURE_2D, level, GL_RGBA, GL_UNSIGNED_BYTE, memory);
    cr_assert_eq(memory[offset] == 77, !tgl_false_server_complaint());
    return memory[offset] == 77;
}

static void define_texture(GLsizei side) {
    GL(glBindTexture)(GL_TEXTURE_2D, 1);
    GL(glTexImage2D)(GL_TEXTURE_2D, 0, GL_RGBA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
}

Test(false_server, cannot_write_past_the_size_that_the_app_last_gave, .init = tgl_false_server_start) {
    define_texture(2 * SIDE);
    define_texture(SIDE);
    cr_assert(download_reaches(0, IMAGE_SIZE - 1));
    cr_assert_not(download_reaches(0, IMAGE_SIZE));
}

Test(false_server, cannot_write_past_a_generated_level, .init = tgl_false_server_start) {
    define_texture(2 * SIDE);
    tgl_stream_sync(tgl_current_stream, "a test");
    ((PFNGLGENERATEMIPMAPPROC)tgl_gl_function("glGenerateMipmap"))(GL_TEXTURE_2D);
    cr_assert(download_reaches(1, IMAGE_SIZE - 1));
    cr_assert_not(download_reaches(1, IMAGE_SIZE));
}

Test(false_server, cannot_write_past_the_size_that_it_told_the_app, .init = tgl_false_server_start) {
    define_texture(SIDE);
    GLint height = 0;
    reply_with_integer(1);
    GL(glGetTexLevelParameteriv)(GL_TEXTURE_2D, 0, GL_TEXTURE_HEIGHT, &height);
    cr_assert_eq(height, 1);
    cr_assert(download_reaches(0, SIDE * 4 - 1));
    cr_assert_not(download_reaches(0, (uint64_t)SIDE * 4));
}

Test(false_server, is_caught_by_the_audit, .init = cr_redirect_stderr) {
    setenv("TELEGL_AUDIT", "1", 1);
    tgl_false_server_start();
    GLint function = 0;
    reply_with_integer(GL_LESS);
    GL(glGetIntegerv)(GL_DEPTH_FUNC, &function);
    cr_assert_eq(tgl_session_stats()->audit_differences, 0);
    reply_with_integer(GL_EQUAL);
    GL(glGetIntegerv)(GL_DEPTH_FUNC, &function);
    cr_assert_eq(function, GL_LESS);
    cr_assert_eq(tgl_session_stats()->audit_differences, 1);
    fflush(stderr);
    cr_assert_stderr_eq_str(
        "telegl: audit: glGetIntegerv(0xb74): from byte 0 on, the client gave 01020000, and the driver 02020000\n");
}
