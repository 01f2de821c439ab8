#include "server/render/host/gpu_memory.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>

enum { MAX_CLIENTS = 16 };

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

uint64_t tglr_gpu_memory_parse(FILE *fdinfo, uint64_t *client) {
    uint64_t total = 0, older_total = 0; /* A driver may give either set of keys, or both. */
    for (char line[256], *unit; fgets(line, sizeof line, fdinfo);) {
        const char *colon = strchr(line, ':');
        if (!colon)
            continue;
        const uint64_t number = strtoull(colon + 1, &unit, 10);
        const uint64_t bytes = number << (strstr(unit, "MiB") ? 20 : strstr(unit, "KiB") ? 10 : 0);
        if (starts_with(line, "drm-client-id:"))
            *client = number;
        else if (starts_with(line, "drm-total-") && !starts_with(line, "drm-total-cycles-"))
            total += bytes;
        else if (starts_with(line, "drm-memory-"))
            older_total += bytes;
    }
    return TGL_MAX(total, older_total);
}

uint64_t tglr_gpu_memory(char error[TGL_REASON_SIZE]) {
    DIR *folder = opendir("/proc/self/fdinfo");
    if (!folder)
        return tgl_fail(error, "the worker cannot read /proc/self/fdinfo: %s", strerror(errno));
    tgl_fail(error, "the GPU's kernel driver gives no DRM memory statistics");
    uint64_t total = 0, clients[MAX_CLIENTS];
    size_t count = 0;
    for (const struct dirent *entry; count < MAX_CLIENTS && (entry = readdir(folder));) {
        char path[64];
        snprintf(path, sizeof path, "/proc/self/fdinfo/%.16s", entry->d_name);
        FILE *fdinfo = *entry->d_name == '.' ? NULL : fopen(path, "re");
        if (!fdinfo && *entry->d_name != '.' && errno != ENOENT) /* Another thread may have closed it. */
            tgl_fail(error, "the worker cannot read the files in /proc/self/fdinfo: %s", strerror(errno));
        if (!fdinfo)
            continue;
        clients[count] = 0;
        const uint64_t bytes = tglr_gpu_memory_parse(fdinfo, &clients[count]);
        fclose(fdinfo);
        size_t first = 0;
        while (clients[first] != clients[count])
            first++;
        if (bytes && first == count) {
            total += bytes;
            count++;
        }
    }
    closedir(folder);
    return total;
}
