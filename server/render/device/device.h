/* The EGL device that a worker renders on: loading its driver, listing what it offers, and making contexts. Once the
 * device is open its description never changes, so any thread may read that. Every entry of tglr_gl can be called: a
 * function that the driver lacks does nothing and returns 0. */
#pragma once

#include "common/link/link.h"
#include "proto/gl_driver.h"
#include "server/render/device/identity.h"

struct tglr_device_entry {
    struct tglr_identity identity;
    char renderer[TGLR_DEVICE_TEXT_SIZE]; /* Or why it cannot be used. */
    bool software, usable;
};

struct tglr_device {
    struct tglr_identity identity;
    EGLDeviceEXT egl_device;
    EGLDisplay display;
    EGLConfig *configs;       /* By a Config's id, less 1. */
    EGLSurface first_surface; /* A context that is first bound to none would never draw to a later one. */
    EGLContext helper;        /* For the worker's own reads and copies, which must not touch an app's state. */
    EGLContext reader;        /* The frame sender's, made on its thread at the first frame. */
    bool helper_is_es, has_fences;
    /* Whether it is driven as a GPU is, and not in the ways that suit a software driver: see docs/worker.md.
     * TELEGL_GPU_PATH=1 makes that so on any device, for tests and measurements. */
    bool takes_gpu_path;
    _Atomic bool was_reset;         /* Some context has said so, since the device was opened. */
    Tgl__ContextCreate own_request; /* What made the helper. */
    bool needs_scrubbing; /* Its memory is not the process's own, and may hold what another tenant left there. */
    Tgl__Device description;
};

/* Tries each device, in EGL's order. Returns how many there are. */
int tglr_device_list(struct tglr_device_entry entries[TGLR_MAX_DEVICES]);

/* Loads the driver for the device at that place in the list. The driver may start threads. */
struct tglr_device *tglr_device_open(int index, char error[TGL_REASON_SIZE]);
/* The same for a device that another process has listed: `name` is from its identity, and `index` only says where to
 * look first. It never gives another device, nor software in place of hardware. */
struct tglr_device *tglr_device_open_named(const char *name, int index, bool software, char error[TGL_REASON_SIZE]);
void tglr_device_close(struct tglr_device *device);

/* Whether the GPU has been reset or has vanished since it was opened. Nothing may be current, and it waits for the GPU.
 */
bool tglr_device_is_stale(struct tglr_device *device);

/* A context like the helper. If the driver can, it reports a reset: some drivers abort the process if it does not. */
EGLContext tglr_device_create_own_context(struct tglr_device *device);
/* Whether such a context, which must be current, was lost in a reset. It may only tell once it has been given work. */
bool tglr_device_own_context_is_lost(struct tglr_device *device);

/* On failure, eglGetError() says why. */
EGLContext tglr_device_create_context(struct tglr_device *device, const Tgl__ContextCreate *request, EGLContext share);

/* Of the current context, as 10 * major + minor. */
unsigned tglr_driver_version(void);
