#include "server/workers/devices.h"

#include "server/config/keys.h"
#include "server/log.h"

#include <string.h>

static uint32_t select_automatically(const struct tgl_devices *devices) {
    uint32_t hardware = 0, software = 0;
    for (int i = 0; i < devices->count; i++) {
        if (devices->entries[i].usable && !devices->entries[i].software)
            hardware |= 1U << i;
        else if (devices->entries[i].usable && !software)
            software = 1U << i;
    }
    return hardware ? hardware : software;
}

static int find(const struct tgl_devices *devices, const char *word) {
    char node[PATH_MAX], number[16];
    if (*word == '/' && realpath(word, node)) /* Such as a link in /dev/dri/by-path. */
        word = node;
    for (int i = 0; i < devices->count; i++) {
        snprintf(number, sizeof number, "%d", i);
        const struct tgl_found_device *entry = &devices->entries[i];
        if (!strcmp(word, number) || !strcmp(word, entry->node) || (entry->software && !strcasecmp(word, "software")))
            return i;
    }
    return -1;
}

uint32_t tgl_devices_select(const struct tgl_devices *devices, const char *value, char error[TGL_REASON_SIZE]) {
    if (strcasecmp(value, "auto") == 0) {
        tgl_fail(error, "EGL offers no usable device; install a driver, such as libegl-mesa0 and libgl1-mesa-dri");
        return select_automatically(devices);
    }
    char list[TGL_VALUE_SIZE], *rest = list;
    snprintf(list, sizeof list, "%s", value);
    uint32_t selected = 0;
    tgl_fail(error, "the list of devices is empty");
    for (const char *word; (word = tgl_list_next(&rest));) {
        const int index = find(devices, word);
        if (index < 0 || !devices->entries[index].usable)
            return tgl_fail(error, "there is no usable device %s; see telegld --list-devices", word);
        selected |= 1U << index;
    }
    return selected;
}

bool tgl_devices_check(const struct tgl_devices *devices, const struct tgl_config *config,
                       char error[TGL_REASON_SIZE]) {
    for (size_t i = 0; i < config->tenant_count; i++) {
        const struct tgl_tenant_config *tenant = &config->tenants[i];
        if (*tenant->device && !tgl_devices_select(devices, tenant->device, error))
            return tgl_fail(error, "%s:%d: the tenant %s: %s", config->path, tenant->line, tenant->name, error);
    }
    return tgl_devices_select(devices, config->device, error) != 0;
}

int tgl_devices_pick(const struct tgl_devices *devices, const struct tgl_config *config,
                     const struct tgl_tenant_config *tenant, const unsigned loads[TGL_MAX_DEVICES]) {
    char unused[TGL_REASON_SIZE];
    const uint32_t allowed = tgl_devices_select(devices, *tenant->device ? tenant->device : config->device, unused);
    int best = -1;
    for (int i = 0; i < devices->count; i++) {
        if (allowed & 1U << i && (best < 0 || loads[i] < loads[best]))
            best = i;
    }
    return best;
}

void tgl_devices_log(const struct tgl_devices *devices, const struct tgl_config *config) {
    char unused[TGL_REASON_SIZE];
    const uint32_t selected = tgl_devices_select(devices, config->device, unused);
    for (int i = 0; i < devices->count; i++) {
        const struct tgl_found_device *entry = &devices->entries[i];
        if (selected & 1U << i)
            tgl_log(TGL_INFO("device"), "rendering on device %d: %s, %s", i, entry->renderer,
                    entry->software ? "software"
                    : *entry->node  ? entry->node
                                    : "hardware");
    }
}
