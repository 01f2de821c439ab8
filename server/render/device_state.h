/* The worker's view of its device. */
#pragma once

#include "proto/gl_driver.h"
#include "server/render/device.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

struct tgl_device {
    EGLDisplay display;
    EGLConfig *configs;       /* By a Config's id, less 1. */
    EGLSurface first_surface; /* A context that is first bound to none would never draw to a later one. */
    EGLContext helper;        /* For the worker's own reads and copies, which must not touch an app's state. */
    EGLContext reader;        /* The frame sender's, made on its thread at the first frame. */
    uint8_t *strip;           /* Where it reads to. */
    size_t strip_size;
    bool helper_is_es, has_fences;
    bool needs_scrubbing; /* Its memory is not the process's own, and may hold what another tenant left there. */
    Tgl__Device description;
};

/* On failure, eglGetError() says why. */
EGLContext tgl_device_create_context(struct tgl_device *device, const Tgl__ContextCreate *request, EGLContext share);

/* Of the current context, as 10 * major + minor. */
unsigned tgl_driver_version(void);
