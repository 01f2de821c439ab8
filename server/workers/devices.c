#include "server/workers/devices.h"

#include "server/config/keys.h"
#include "server/log.h"

#include <string.h>

const char *tgl_device_name(const struct tgl_found_device *device) {
    return *device->uuid ? device->uuid : *device->pci_address ? device->pci_address : device->node;
}

/* Takes the domain as lspci and nvidia-smi write it: left out, or with 4 or 8 digits. */
static bool is_pci_address(const char *word, const char *address) {
    if (strchr(word, ':') == strrchr(word, ':'))
        return !strncmp(address, "0000:", strlen("0000:")) && !strcasecmp(word, address + strlen("0000:"));
    return *address && !strcasecmp(word + strspn(word, "0"), address + strspn(address, "0"));
}

/* nvidia-smi puts "GPU-" in front. */
static bool is_uuid(const char *word, const char *uuid) {
    return *uuid && !strcasecmp(word + (strncasecmp(word, "GPU-", strlen("GPU-")) ? 0 : strlen("GPU-")), uuid);
}

static bool is_named(const struct tgl_found_device *device, int index, const char *word) {
    char number[16];
    snprintf(number, sizeof number, "%d", index);
    return !strcmp(word, number) || !strcmp(word, device->node) || is_pci_address(word, device->pci_address) ||
           is_uuid(word, device->uuid) || (device->software && !strcasecmp(word, "software"));
}

/* Orders devices of the same name. Mesa also lists a GPU that NVIDIA's library drives, as unusable or as software. And
 * of the software devices, the one without a node depends on no hardware. */
static int merit(const struct tgl_found_device *device) {
    return !device->usable ? 0 : !device->software ? 3 : !*device->node ? 2 : 1;
}

static int find(const struct tgl_devices *devices, const char *word) {
    char node[PATH_MAX];
    if (*word == '/' && realpath(word, node)) /* Such as a link in /dev/dri/by-path. */
        word = node;
    int best = -1;
    for (int i = 0; i < devices->count; i++) {
        const struct tgl_found_device *device = &devices->entries[i];
        if (is_named(device, i, word) && (best < 0 || merit(device) > merit(&devices->entries[best])))
            best = i;
    }
    return best;
}

static uint32_t select_automatically(const struct tgl_devices *devices) {
    uint32_t hardware = 0;
    for (int i = 0; i < devices->count; i++)
        hardware |= (uint32_t)(devices->entries[i].usable && !devices->entries[i].software) << i;
    const int software = find(devices, "software");
    return hardware || software < 0 ? hardware : 1U << software;
}

uint32_t tgl_devices_select(const struct tgl_devices *devices, const char *value, char error[TGL_REASON_SIZE]) {
    if (strcasecmp(value, "auto") == 0 || strcasecmp(value, "any") == 0) {
        tgl_fail(error, "EGL offers no usable device; install a driver, such as libegl-mesa0 and libgl1-mesa-dri");
        return select_automatically(devices);
    }
    char list[TGL_VALUE_SIZE], *rest = list;
    snprintf(list, sizeof list, "%s", value);
    uint32_t selected = 0;
    tgl_fail(error, "the list of devices is empty");
    for (const char *word; (word = tgl_list_next(&rest));) {
        const int index = find(devices, word);
        if (index < 0)
            return tgl_fail(error, "there is no usable device %s; see telegld --list-devices", word);
        if (!devices->entries[index].usable)
            return tgl_fail(error, "there is no usable device %s: %s", word, devices->entries[index].renderer);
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
    uint32_t allowed = tgl_devices_select(devices, *tenant->device ? tenant->device : config->device, unused);
    uint32_t working = 0;
    for (int i = 0; i < devices->count; i++)
        working |= (uint32_t)!devices->entries[i].failing << i;
    if (allowed & working)
        allowed &= working;
    int best = -1;
    for (int i = 0; i < devices->count; i++) {
        if (allowed & 1U << i && (best < 0 || loads[i] < loads[best]))
            best = i;
    }
    return best;
}

static bool falls_back(const struct tgl_devices *devices, const char *value) {
    char unused[TGL_REASON_SIZE];
    const uint32_t selected = *value && strcasecmp(value, "any") != 0 ? tgl_devices_select(devices, value, unused) : 0;
    for (int i = 0; i < devices->count; i++) {
        /* Whoever names a device that has a node means its GPU. */
        const struct tgl_found_device *device = &devices->entries[i];
        if (selected & 1U << i && device->software && (*device->node || strcasecmp(value, "auto") == 0))
            return true;
    }
    return false;
}

bool tgl_devices_fall_back(const struct tgl_devices *devices, const struct tgl_config *config) {
    bool found = falls_back(devices, config->device);
    for (size_t i = 0; !found && i < config->tenant_count; i++)
        found = falls_back(devices, config->tenants[i].device);
    return found;
}

bool tgl_devices_is_idle_gpu(const struct tgl_devices *devices, int index) {
    const char *node = devices->entries[index].node;
    for (int i = 0; i < devices->count; i++) {
        const struct tgl_found_device *other = &devices->entries[i];
        if (other->usable && !other->software && strcmp(other->node, node) == 0)
            return false;
    }
    return *node != '\0';
}

static void warn(const struct tgl_devices *devices, const struct tgl_config *config) {
    for (int i = 0; i < devices->count && strcasecmp(config->device, "auto") == 0; i++) {
        const struct tgl_found_device *entry = &devices->entries[i];
        if (tgl_devices_is_idle_gpu(devices, i))
            tgl_log(TGL_WARNING("device_unused"), "the GPU of device %d (%s) is not used: %s%s", i,
                    tgl_device_name(entry), entry->usable ? "no driver knows it, so it gets " : "", entry->renderer);
    }
    if (tgl_devices_fall_back(devices, config))
        tgl_log(TGL_WARNING("software_fallback"), "falling back to software, which is slow. `telegld check` "
                                                  "shows why; if it is meant, set device = software");
}

void tgl_devices_log(const struct tgl_devices *devices, const struct tgl_config *config) {
    char unused[TGL_REASON_SIZE];
    const uint32_t selected = tgl_devices_select(devices, config->device, unused);
    for (int i = 0; i < devices->count; i++) {
        const struct tgl_found_device *entry = &devices->entries[i];
        if (selected & 1U << i)
            tgl_log(TGL_INFO("device"), "rendering on device %d: %s, %s", i, entry->renderer,
                    entry->software           ? "software"
                    : *tgl_device_name(entry) ? tgl_device_name(entry)
                                              : "hardware");
    }
    warn(devices, config);
}
