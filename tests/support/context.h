/* Contexts and surfaces for scenarios: RGBA8 with 24 bits of depth and 8 of stencil, TGL_TEST_SIZE pixels square. */
#pragma once

#ifndef GL_GLEXT_PROTOTYPES
#define GL_GLEXT_PROTOTYPES
#endif
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <GL/glext.h>
#include <GL/glx.h>
#include <stdbool.h>

enum { TGL_TEST_SIZE = 64 };

/* Each gives the driver's highest version, so TGL_ES2 is also ES 3. */
enum tgl_test_api { TGL_CORE, TGL_COMPAT, TGL_ES1, TGL_ES2 };

/* The first two are on surfaceless EGL. A GLX window is double-buffered, and has an accumulation buffer if
 * there is such a config, as there always is in TeleGL. An opaque one has no alpha. */
enum tgl_test_surface { TGL_PBUFFER, TGL_NO_SURFACE, TGL_GLX_WINDOW, TGL_OPAQUE_GLX_WINDOW, TGL_EGL_WINDOW };

struct tgl_test_context {
    enum tgl_test_api api;
    Display *x_display;
    Window window;
    GLXContext glx;
    EGLDisplay egl_display;
    EGLConfig egl_config;
    EGLSurface egl_surface;
    EGLContext egl;
};

/* Debian 13's Mesa is built without OpenGL ES 1. Every other API is always there. */
bool tgl_test_has_api(enum tgl_test_api api);

/* Each context gets a surface of its own. `share` may be NULL. Any failure ends the scenario. */
struct tgl_test_context tgl_test_context_create(enum tgl_test_api api, enum tgl_test_surface surface, bool debug,
                                                const struct tgl_test_context *share);
void tgl_test_context_bind(const struct tgl_test_context *context);
void tgl_test_context_unbind(const struct tgl_test_context *context);
void tgl_test_context_swap(const struct tgl_test_context *context);
/* It must not be current. */
void tgl_test_context_destroy(const struct tgl_test_context *context);
