#include "server/render/device/identity.h"

#include "common/gl/extensions.h"
#include "common/link/text.h"

#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

enum { UUID_BYTES = 16 };

int tglr_egl_devices(EGLDeviceEXT devices[TGLR_MAX_DEVICES]) {
    const PFNEGLQUERYDEVICESEXTPROC query = (PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT");
    EGLint count = 0;
    return query && query(TGLR_MAX_DEVICES, devices, &count) ? count : 0;
}

static const char *device_string(EGLDeviceEXT device, EGLint name) {
    const char *text = ((PFNEGLQUERYDEVICESTRINGEXTPROC)eglGetProcAddress("eglQueryDeviceStringEXT"))(device, name);
    return text ? text : "";
}

static void read_uuid(EGLDeviceEXT device, char uuid[TGLR_DEVICE_ID_SIZE]) {
    const PFNEGLQUERYDEVICEBINARYEXTPROC query =
        (PFNEGLQUERYDEVICEBINARYEXTPROC)eglGetProcAddress("eglQueryDeviceBinaryEXT");
    uint8_t bytes[UUID_BYTES];
    EGLint size = 0;
    if (!query || !query(device, EGL_DEVICE_UUID_EXT, sizeof bytes, bytes, &size) || size != sizeof bytes)
        return;
    char digits[2 * UUID_BYTES + 1];
    tgl_hex_encode(digits, bytes, sizeof bytes);
    /* A driver that gives only zeros would make all of its devices look the same. */
    if (digits[strspn(digits, "0")])
        snprintf(uuid, TGLR_DEVICE_ID_SIZE, "%.8s-%.4s-%.4s-%.4s-%.12s", digits, digits + 8, digits + 12, digits + 16,
                 digits + 20);
}

/* EGL has no query for this, so it comes from sysfs, by the node's numbers. */
static void read_pci_address(const char *node, char address[TGLR_DEVICE_ID_SIZE]) {
    struct stat status;
    char line[128];
    if (stat(node, &status) != 0 || !S_ISCHR(status.st_mode))
        return;
    snprintf(line, sizeof line, "/sys/dev/char/%u:%u/device/uevent", major(status.st_rdev), minor(status.st_rdev));
    FILE *properties = fopen(line, "re");
    if (!properties)
        return;
    while (fgets(line, sizeof line, properties) && sscanf(line, "PCI_SLOT_NAME=%39s", address) != 1)
        ;
    fclose(properties);
}

struct tglr_identity tglr_identity_read(EGLDeviceEXT device) {
    const char *extensions = device_string(device, EGL_EXTENSIONS);
    struct tglr_identity identity = {.is_software_device =
                                         tgl_extension_listed(extensions, "EGL_MESA_device_software")};
    if (identity.is_software_device)
        return identity;
    const char *node = device_string(device, EGL_DRM_RENDER_NODE_FILE_EXT);
    snprintf(identity.node, sizeof identity.node, "%s", *node ? node : device_string(device, EGL_DRM_DEVICE_FILE_EXT));
    read_pci_address(identity.node, identity.pci_address);
    if (tgl_extension_listed(extensions, "EGL_EXT_device_persistent_id"))
        read_uuid(device, identity.uuid);
    return identity;
}

bool tglr_identity_has_name(const struct tglr_identity *identity, const char *name) {
    if (!*name)
        return !*identity->uuid && !*identity->node;
    return !strcmp(name, identity->uuid) || !strcmp(name, identity->pci_address) || !strcmp(name, identity->node);
}
