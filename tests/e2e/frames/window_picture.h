/* Whole pictures in X windows, for the bodies of scenarios with a compatibility context. */
#pragma once

#include "tests/support/scenario.h"

/* Fills the draw buffer, at the window's present size, with a picture that has detail everywhere. */
void tgl_test_draw_picture(const struct tgl_test_context *context, int number);

/* The largest difference of a channel between that picture and what the X server has in the window now. */
int tgl_test_window_error(const struct tgl_test_context *context, int number);

/* The window comes to show that picture, with each channel off by so much at most. */
#define CHECK_WINDOW_SHOWS(context, number, tolerance) tgl_check_window_shows(TGL_HERE, context, number, tolerance)
void tgl_check_window_shows(const char *where, const struct tgl_test_context *context, int number, int tolerance);

void tgl_test_resize_window(const struct tgl_test_context *context, int width, int height);
