/* What tells one EGL device from another, read without starting its driver. A device's place in EGL's list does not:
 * every process makes that list anew, and the devices behind one that has vanished move up. */
#pragma once

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <stdbool.h>

enum { TGLR_MAX_DEVICES = 32, TGLR_DEVICE_TEXT_SIZE = 256, TGLR_DEVICE_ID_SIZE = 40 };

/* Each text is empty if the device has no such name. */
struct tglr_identity {
    char uuid[TGLR_DEVICE_ID_SIZE];        /* In lower case, as 8-4-4-4-12 digits. */
    char pci_address[TGLR_DEVICE_ID_SIZE]; /* As the kernel writes it, such as 0000:01:00.0. */
    char node[TGLR_DEVICE_TEXT_SIZE];      /* In /dev/dri. */
    bool is_software_device;               /* Mesa's entry for no GPU at all. It has none of these names. */
};

/* Returns how many devices EGL lists. */
int tglr_egl_devices(EGLDeviceEXT devices[TGLR_MAX_DEVICES]);

struct tglr_identity tglr_identity_read(EGLDeviceEXT device);

/* Whether this is one of the device's names. The empty name fits a device that has none. */
bool tglr_identity_has_name(const struct tglr_identity *identity, const char *name);
