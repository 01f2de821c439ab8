/* What the GLX and EGL scenarios share. */
#pragma once

#define EGL_EGLEXT_PROTOTYPES
#define GLX_GLXEXT_PROTOTYPES
#include "tests/support/scenario.h"

#include <X11/Xproto.h>

#include <GL/glxproto.h>

/* An extension function, with the type of its prototype. */
#define GLX(name) ((__typeof__(&(name)))glXGetProcAddress((const GLubyte *)#name))
#define EGL(name) ((__typeof__(&(name)))eglGetProcAddress(#name))

/* A list of attributes with its terminator. */
#define GLX_LIST(...) ((int[]){__VA_ARGS__, None})
#define EGL_LIST(...) ((const EGLint[]){__VA_ARGS__, EGL_NONE})

/* A new connection, whose errors are recorded and not fatal. */
Display *tgl_test_x_open(void);
/* The code of the last error since the previous call, or Success. */
int tgl_test_x_error(Display *display);
/* The code of a GLX error, such as GLXBadContext. */
int tgl_test_glx_error(Display *display, int error);

#define CHECK_X_RAISES(display, expected, call)                                                                        \
    (CHECK_EQ(tgl_test_x_error(display), Success), (void)(call), CHECK_EQ(tgl_test_x_error(display), expected))
#define CHECK_EGL_FAILS(expected, call) (CHECK(!(call)), CHECK_EQ(eglGetError(), expected))

/* The best match, which must exist. */
GLXFBConfig tgl_test_glx_config(Display *display, const int *attributes);
int tgl_test_glx_attribute(Display *display, GLXFBConfig config, int name);
/* Mapped, and TGL_TEST_SIZE square. */
Window tgl_test_x_window(Display *display, VisualID visual);

/* A window and a context of that config, made current. */
struct tgl_test_context tgl_test_glx_window_begin(Display *display, GLXFBConfig config);

/* The pixel's value as the X server has it. y counts from the top. */
unsigned long tgl_test_x_pixel(Display *display, Drawable drawable, int x, int y);

/* Clears the lower half to one colour and the upper half to another. */
void tgl_test_clear_halves(uint32_t lower, uint32_t upper);

/* Checks that the expected renderer answers in the current context, and that it draws. */
void tgl_test_check_draws(uint32_t colour);
