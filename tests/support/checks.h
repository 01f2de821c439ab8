/* Checks for the body of a scenario. The first that fails ends the process, and names its line. Any thread. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "common/util.h"
#include "tests/support/context.h"

#define TGL_QUOTE_EXPANDED(text) #text
#define TGL_QUOTE(text) TGL_QUOTE_EXPANDED(text)
#define TGL_HERE __FILE__ ":" TGL_QUOTE(__LINE__)

/* Colours are 0xRRGGBBAA. */
#define RED 0xff0000ffU
#define GREEN 0x00ff00ffU
#define BLUE 0x0000ffffU
#define YELLOW 0xffff00ffU
#define WHITE 0xffffffffU
#define BLACK 0x000000ffU

#define CHECK_THAT(condition, ...) ((condition) ? (void)0 : tgl_check_fail(TGL_HERE, __VA_ARGS__))
#define CHECK(condition) CHECK_THAT(condition, "%s does not hold", #condition)
#define CHECK_EQ(actual, expected) tgl_check_equal(TGL_HERE, #actual, (int64_t)(actual), (int64_t)(expected))
#define CHECK_AT_MOST(actual, limit) tgl_check_at_most(TGL_HERE, #actual, (int64_t)(actual), (int64_t)(limit))
#define CHECK_NEAR(actual, expected) tgl_check_near(TGL_HERE, #actual, actual, expected)
#define CHECK_TEXT(actual, expected) tgl_check_text(TGL_HERE, #actual, (const char *)(actual), expected)
#define CHECK_BYTES(actual, expected, size) tgl_check_bytes(TGL_HERE, #actual, actual, expected, size)
#define CHECK_ERROR(expected) CHECK_EQ(glGetError(), expected)
/* No error is pending, and the call raises this one. */
#define CHECK_RAISES(expected, call) (CHECK_ERROR(GL_NO_ERROR), (void)(call), CHECK_ERROR(expected))
/* Reads from the read buffer. Each channel may be off by one. */
#define CHECK_PIXEL(x, y, colour) tgl_check_colour(TGL_HERE, tgl_test_pixel(x, y), colour)
/* The window comes to show this colour, as the X server has it. y counts from the top, and alpha is ignored. */
#define CHECK_WINDOW_PIXEL(context, x, y, colour) tgl_check_window_pixel(TGL_HERE, context, x, y, colour)

/* Records one line, which must be the same in both runs. */
#define OBSERVE(...) tgl_observe(TGL_HERE, __VA_ARGS__)
#define OBSERVE_BYTES(bytes, size) OBSERVE("%s hashes to %016llx", #bytes, tgl_test_hash(bytes, size))

uint32_t tgl_test_pixel(int x, int y);
GLint tgl_test_integer(GLenum name);
unsigned long long tgl_test_hash(const void *bytes, size_t size);

_Noreturn void tgl_check_fail(const char *where, const char *format, ...) TGL_PRINTF(2);
void tgl_check_equal(const char *where, const char *what, int64_t actual, int64_t expected);
void tgl_check_at_most(const char *where, const char *what, int64_t actual, int64_t limit);
void tgl_check_near(const char *where, const char *what, double actual, double expected);
void tgl_check_text(const char *where, const char *what, const char *actual, const char *expected);
void tgl_check_bytes(const char *where, const char *what, const void *actual, const void *expected, size_t size);
void tgl_check_colour(const char *where, uint32_t actual, uint32_t expected);
void tgl_check_window_pixel(const char *where, const struct tgl_test_context *context, int x, int y, uint32_t expected);
void tgl_observe(const char *where, const char *format, ...) TGL_PRINTF(2);
