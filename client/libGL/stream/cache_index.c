#include "client/libGL/stream/cache_index.h"

#include "common/id_map.h"
#include "common/util.h"

#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct tgl_id_map stored, pinned;
static bool has_cache;

static uint32_t key_of(uint64_t low) {
    return (uint32_t)low | 1;
}

enum tgl_cache_state tgl_cache_index_take(struct tgl_hash hash) {
    pthread_mutex_lock(&lock);
    enum tgl_cache_state state = has_cache ? TGL_CACHE_ABSENT : TGL_CACHE_OFF;
    const struct tgl_hash *pin = tgl_id_map_get(&pinned, key_of(hash.low));
    if (tgl_id_map_remove(&stored, key_of(hash.low)))
        state = TGL_CACHE_STORED;
    if (pin && tgl_hash_equal(*pin, hash)) {
        free(tgl_id_map_remove(&pinned, key_of(hash.low)));
        state = TGL_CACHE_PINNED;
    }
    pthread_mutex_unlock(&lock);
    return state;
}

void tgl_cache_index_add(const Tgl__CacheIndex *index) {
    pthread_mutex_lock(&lock);
    has_cache = true;
    for (size_t i = 0; i < index->n_stored && stored.count < TGL_STORE_MAX_ENTRIES; i++)
        tgl_id_map_put_number(&stored, key_of(index->stored[i]), 1);
    for (size_t i = 0; i + 1 < index->n_pinned && pinned.count < TGL_STORE_MAX_ENTRIES; i += 2) {
        struct tgl_hash *pin = TGL_NEW(struct tgl_hash);
        *pin = (struct tgl_hash){index->pinned[i], index->pinned[i + 1]};
        free(tgl_id_map_remove(&pinned, key_of(pin->low)));
        tgl_id_map_put(&pinned, key_of(pin->low), pin);
    }
    pthread_mutex_unlock(&lock);
}

void tgl_cache_index_forget(void) {
    pthread_mutex_init(&lock, NULL);
    stored = pinned = (struct tgl_id_map){0};
    has_cache = false;
}
