/* The host's EGL devices, as a worker found them, and which of them a tenant may use. */
#pragma once

#include "server/config/config.h"

enum { TGL_MAX_DEVICES = 32 /* A set of them is a mask. */, TGL_DEVICE_TEXT_SIZE = 256, TGL_DEVICE_ID_SIZE = 40 };

/* The node, the PCI address and the UUID are empty where the device has none. */
struct tgl_found_device {
    char node[TGL_DEVICE_TEXT_SIZE];
    char renderer[TGL_DEVICE_TEXT_SIZE]; /* Or why it cannot be used. */
    char pci_address[TGL_DEVICE_ID_SIZE], uuid[TGL_DEVICE_ID_SIZE];
    bool software, usable;
    bool failing; /* It was usable when it was listed, but the last worker could not open it. */
};

struct tgl_devices {
    int count;
    struct tgl_found_device entries[TGL_MAX_DEVICES];
};

/* Blocks while a worker looks. */
bool tgl_devices_find(struct tgl_devices *devices, char error[TGL_REASON_SIZE]);

/* The most lasting of its names, by which a worker finds it again. It may be empty. */
const char *tgl_device_name(const struct tgl_found_device *device);

/* A bit for each device that a `device` value names, or 0 and an error. "auto" is all the hardware, or else one
 * software device. "any" is the same, for someone who does not mind software. */
uint32_t tgl_devices_select(const struct tgl_devices *devices, const char *value, char error[TGL_REASON_SIZE]);
bool tgl_devices_check(const struct tgl_devices *devices, const struct tgl_config *config, char error[TGL_REASON_SIZE]);

/* The first of the tenant's devices with the least load, and a failing one only if all are. The config has been
 * checked. */
int tgl_devices_pick(const struct tgl_devices *devices, const struct tgl_config *config,
                     const struct tgl_tenant_config *tenant, const unsigned loads[TGL_MAX_DEVICES]);

/* Whether some tenant renders in software although the config does not ask for that. */
bool tgl_devices_fall_back(const struct tgl_devices *devices, const struct tgl_config *config);

/* Whether this is a GPU that neither this entry nor another one can render on. */
bool tgl_devices_is_idle_gpu(const struct tgl_devices *devices, int index);

/* Says which devices are in use, and warns of a fallback and of GPUs that stand idle. */
void tgl_devices_log(const struct tgl_devices *devices, const struct tgl_config *config);
