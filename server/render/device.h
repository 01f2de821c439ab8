/* The EGL device that a worker renders on. */
#pragma once

#include "common/link/link.h"

enum { TGL_MAX_DEVICES = 32, TGL_DEVICE_TEXT_SIZE = 256 };

struct tgl_device_entry {
    char node[TGL_DEVICE_TEXT_SIZE]; /* The DRM node, or empty. */
    char renderer[TGL_DEVICE_TEXT_SIZE];
    bool software, usable;
};

/* Tries each device, in EGL's order. Returns how many there are. */
int tgl_device_list(struct tgl_device_entry entries[TGL_MAX_DEVICES]);

struct tgl_device;

/* Loads the driver for the device at that place in the list. The driver may start threads. */
struct tgl_device *tgl_device_open(int index, char error[TGL_REASON_SIZE]);
void tgl_device_close(struct tgl_device *device);
