#include "client/libGL/stream/cache_folder.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct tgl_store *tgl_cache_folder_open(const char *name, const char *variable, uint64_t capacity) {
    const char *choice = getenv(variable), *cache = secure_getenv("XDG_CACHE_HOME"), *home = secure_getenv("HOME");
    const bool has_cache_home = cache && *cache == '/';
    if ((choice && !strcmp(choice, "off")) || !(has_cache_home || (home && *home == '/')))
        return NULL;
    char path[PATH_MAX];
    const int length = snprintf(path, sizeof path, "%s%s/telegl/%s", has_cache_home ? cache : home,
                                has_cache_home ? "" : "/.cache", name);
    return length < PATH_MAX ? tgl_store_open(path, capacity) : NULL;
}
