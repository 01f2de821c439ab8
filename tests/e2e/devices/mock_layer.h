/* What the parts of a mock driver need, to stand between a worker and Mesa. */
#pragma once

#include "common/util.h"

#include <dlfcn.h>

#define EGL_NO_X11
#define EGL_EGLEXT_PROTOTYPES
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>

/* The real function: one that libEGL or libc exports, and one that only eglGetProcAddress gives. */
#define NEXT(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))
#define DRIVER(name) ((__typeof__(&(name)))NEXT(eglGetProcAddress)(#name))

/* What eglGetProcAddress gives instead. A table ends with one that has no name. */
struct tgl_mock_override {
    const char *name;
    void (*function)(void);
};
