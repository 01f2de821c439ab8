#include "tests/support/checks.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "tests/support/process.h"

static void print_line(FILE *stream, const char *where, const char *format, va_list arguments) {
    const char *folder_end = strrchr(where, '/');
    flockfile(stream);
    fprintf(stream, "%s: ", folder_end ? folder_end + 1 : where);
    vfprintf(stream, format, arguments);
    fputc('\n', stream);
    funlockfile(stream);
}

void tgl_check_fail(const char *where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(stderr, where, format, arguments);
    va_end(arguments);
    fflush(stdout);
    _exit(1);
}

void tgl_observe(const char *where, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(stdout, where, format, arguments);
    va_end(arguments);
}

void tgl_check_equal(const char *where, const char *what, int64_t actual, int64_t expected) {
    if (actual != expected)
        tgl_check_fail(where, "%s is %" PRId64 " (0x%" PRIx64 "), not %" PRId64 " (0x%" PRIx64 ")", what, actual,
                       (uint64_t)actual, expected, (uint64_t)expected);
}

void tgl_check_at_most(const char *where, const char *what, int64_t actual, int64_t limit) {
    if (actual > limit)
        tgl_check_fail(where, "%s is %" PRId64 ", above %" PRId64, what, actual, limit);
}

void tgl_check_near(const char *where, const char *what, double actual, double expected) {
    if (!(fabs(actual - expected) < 0.001))
        tgl_check_fail(where, "%s is %g, not %g", what, actual, expected);
}

void tgl_check_text(const char *where, const char *what, const char *actual, const char *expected) {
    if (!actual || strcmp(actual, expected) != 0)
        tgl_check_fail(where, "%s is \"%s\", not \"%s\"", what, actual ? actual : "(null)", expected);
}

void tgl_check_bytes(const char *where, const char *what, const void *actual, const void *expected, size_t size) {
    const uint8_t *have = actual, *want = expected;
    if (!have)
        tgl_check_fail(where, "%s is null", what);
    for (size_t i = 0; i < size; i++) {
        if (have[i] != want[i])
            tgl_check_fail(where, "byte %zu of %s is 0x%02x, not 0x%02x", i, what, have[i], want[i]);
    }
}

static bool colours_match(uint32_t a, uint32_t b) {
    for (int shift = 0; shift < 32; shift += 8) {
        if (abs((int)(a >> shift & 0xff) - (int)(b >> shift & 0xff)) > 1)
            return false;
    }
    return true;
}

void tgl_check_colour(const char *where, uint32_t actual, uint32_t expected) {
    if (!colours_match(actual, expected))
        tgl_check_fail(where, "the pixel is %08x, not %08x", actual, expected);
}

void tgl_check_window_pixel(const char *where, const struct tgl_test_context *context, int x, int y,
                            uint32_t expected) {
    uint32_t actual = 0;
    for (int waited_ms = 0; waited_ms < TGL_TEST_PATIENCE_S * 1000 / 4; waited_ms += 5) {
        XImage *image = XGetImage(context->x_display, context->window, x, y, 1, 1, AllPlanes, ZPixmap);
        CHECK(image);
        actual = (uint32_t)XGetPixel(image, 0, 0) << 8 | (expected & 0xff);
        XDestroyImage(image);
        if (colours_match(actual, expected))
            return;
        tgl_test_sleep_ms(5);
    }
    tgl_check_colour(where, actual, expected);
}

uint32_t tgl_test_pixel(int x, int y) {
    uint8_t rgba[4] = {0xde, 0xad, 0xbe, 0xef};
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    return (uint32_t)rgba[0] << 24 | (uint32_t)rgba[1] << 16 | (uint32_t)rgba[2] << 8 | rgba[3];
}

GLint tgl_test_integer(GLenum name) {
    GLint values[16] = {INT32_MIN};
    glGetIntegerv(name, values);
    return values[0];
}

unsigned long long tgl_test_hash(const void *bytes, size_t size) {
    uint64_t hash = 0;
    for (size_t i = 0; i < size; i++)
        hash = (hash + ((const uint8_t *)bytes)[i] + 1) * UINT64_C(0x100000001b3);
    return hash;
}
