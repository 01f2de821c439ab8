#include "client/libGL/gl/program_cache.h"

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CAPACITY = 64 << 20 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static struct tgl_store *lock_store(void) {
    static struct tgl_store *store;
    static bool tried;
    pthread_mutex_lock(&lock);
    if (tried)
        return store;
    tried = true;
    const char *choice = getenv("TELEGL_PROGRAM_CACHE"), *cache = secure_getenv("XDG_CACHE_HOME"),
               *home = secure_getenv("HOME");
    const bool has_cache_home = cache && *cache == '/';
    char path[PATH_MAX];
    if ((!choice || strcmp(choice, "off") != 0) && (has_cache_home || (home && *home == '/')) &&
        snprintf(path, sizeof path, "%s%s/telegl/programs", has_cache_home ? cache : home,
                 has_cache_home ? "" : "/.cache") < PATH_MAX)
        store = tgl_store_open(path, CAPACITY);
    return store;
}

void *tgl_program_cache_get(struct tgl_hash outcome, size_t *size) {
    struct tgl_store *store = lock_store();
    void *packed = store ? tgl_store_get(store, outcome, size) : NULL;
    pthread_mutex_unlock(&lock);
    return packed;
}

void tgl_program_cache_put(struct tgl_hash outcome, const void *packed, size_t size) {
    struct tgl_store *store = lock_store();
    if (store)
        tgl_store_put(store, outcome, packed, size);
    pthread_mutex_unlock(&lock);
}
