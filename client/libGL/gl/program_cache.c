#include "client/libGL/gl/program_cache.h"

#include "client/libGL/stream/cache_folder.h"

#include <pthread.h>

enum { CAPACITY = 64 << 20 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static struct tgl_store *lock_store(void) {
    static struct tgl_store *store;
    static bool tried;
    pthread_mutex_lock(&lock);
    if (!tried)
        store = tgl_cache_folder_open("programs", "TELEGL_PROGRAM_CACHE", CAPACITY);
    tried = true;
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
