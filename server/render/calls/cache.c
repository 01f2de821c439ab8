#include "server/render/calls/cache.h"

#include "common/clock.h"

#include <sys/resource.h>
#include <unistd.h>

enum {
    PINNED_AT_ONCE = 32 << 20,
    MAX_PINNED = 128 << 20,
    NEIGHBOURS_BEFORE_S = 1,
    NEIGHBOURS_AFTER_S = 60,
    WRITTEN_AT_ONCE = 8 << 20,
    MAX_WAITING = 512 << 20,
    LOWEST_PRIORITY = 19,
    IDLE_CHECK_MS = 10,
    IDLE_CHECKS = 100,
};

struct tglr_cache_pin {
    struct tglr_slot_data *data;
    bool was_read;
};

struct tglr_cache_write {
    struct tglr_cache_write *next;
    struct tgl_hash key;
    struct tglr_slot_data *data;
};

static uint32_t short_key(struct tgl_hash hash) {
    return (uint32_t)hash.low | 1; /* The map has no key 0. */
}

/* The entry's place, or the count of entries if there is none. */
static size_t find_entry(const struct tglr_cache *cache, struct tgl_hash key) {
    const struct tgl_store_entry *entry = tgl_id_map_get(&cache->by_hash, short_key(key));
    size_t index = entry ? (size_t)(entry - cache->entries) : cache->count;
    while (index < cache->count && !tgl_hash_equal(cache->entries[index].key, key))
        index++;
    return index;
}

/* Pins and waiting writes are each kept to this under a memory quota. */
static uint64_t limit_of(const struct tglr_cache *cache, uint64_t without_quota) {
    return cache->worker->limits.memory_bytes ? tglr_slot_budget(&cache->worker->limits) : without_quota;
}

void tglr_cache_open(struct tglr_cache *cache, struct tglr_worker *worker) {
    cache->worker = worker;
    const struct tglr_limits *limits = &cache->worker->limits;
    const uint64_t capacity = limits->cache_bytes ? limits->cache_bytes : UINT64_MAX / 2;
    if (!limits->cache_directory || !(cache->store = tgl_store_open(limits->cache_directory, capacity)))
        return;
    cache->writer_store = tgl_store_open(limits->cache_directory, capacity);
    cache->entries = tgl_store_list(cache->store, &cache->count);
    cache->pins = tgl_checked(calloc(cache->count + 1, sizeof *cache->pins));
    /* The map ends up with the first of any entries that collide, and a search goes on from there. */
    for (size_t i = cache->count; i-- > 0;)
        tgl_id_map_put(&cache->by_hash, short_key(cache->entries[i].key), &cache->entries[i]);
    Tgl__CacheIndex index = TGL__CACHE_INDEX__INIT;
    index.stored = tgl_checked(calloc(cache->count + 1, sizeof *index.stored));
    for (; index.n_stored < cache->count; index.n_stored++)
        index.stored[index.n_stored] = (uint32_t)cache->entries[index.n_stored].key.low;
    TGLR_PUSH(cache->worker, CACHE_INDEX, cache_index, &index);
    free(index.stored);
}

static void write_waiting(struct tglr_cache *cache) {
    for (struct tglr_cache_write *write = atomic_exchange(&cache->waiting, NULL), *next; write; write = next) {
        next = write->next;
        tgl_store_put(cache->writer_store, write->key, write->data->bytes, write->data->size);
        cache->waiting_bytes -= write->data->size;
        tglr_slot_data_release(write->data);
        free(write);
    }
}

static void *run_writer(void *user) {
    struct tglr_cache *cache = user;
    setpriority(PRIO_PROCESS, (id_t)gettid(), LOWEST_PRIORITY);
    /* Even at a low priority, writing would take memory bandwidth from the driver, which is about to copy the same
     * bytes. So it first waits a while for the GL thread to be idle. */
    const struct timespec pause = tgl_timespec(IDLE_CHECK_MS * TGL_NS_PER_MS);
    for (int check = 0; check < IDLE_CHECKS && cache->worker->counters.busy_since_ns && !cache->is_closing; check++)
        nanosleep(&pause, NULL);
    while (cache->waiting)
        write_waiting(cache);
    cache->is_writing = false;
    return NULL;
}

static void join_writer(struct tglr_cache *cache) {
    if (cache->has_writer)
        pthread_join(cache->writer, NULL);
    cache->has_writer = false;
}

void tglr_cache_close(struct tglr_cache *cache) {
    cache->is_closing = true;
    join_writer(cache);
    write_waiting(cache);
    for (size_t i = 0; i < cache->count; i++)
        tglr_slot_data_release(cache->pins[i].data);
    tgl_id_map_clear(&cache->by_hash, NULL);
    free(cache->pins);
    free(cache->entries);
    tgl_store_close(cache->store);
    tgl_store_close(cache->writer_store);
}

void tglr_cache_keep(struct tglr_call *call, GLuint slot, const GLuint64 *hash) {
    struct tglr_cache *cache = call->cache;
    struct tglr_slot_data *data = tglr_slot_find(call, slot);
    const struct tgl_hash key = {hash[0], hash[1]};
    if (!data || !data->bytes || !cache->store)
        return;
    if (data->size <= WRITTEN_AT_ONCE || !cache->writer_store ||
        cache->waiting_bytes + data->size > limit_of(cache, MAX_WAITING)) {
        tgl_store_put(cache->store, key, data->bytes, data->size);
        return;
    }
    struct tglr_cache_write *write = TGL_NEW(struct tglr_cache_write);
    *write = (struct tglr_cache_write){cache->waiting, key, data};
    data->holds++;
    cache->waiting_bytes += data->size;
    /* The list is a lock-free stack, which the writer takes whole. */
    while (!atomic_compare_exchange_weak(&cache->waiting, &write->next, write))
        ;
    if (atomic_exchange(&cache->is_writing, true))
        return;
    join_writer(cache);
    cache->is_writing = cache->has_writer = !pthread_create(&cache->writer, NULL, run_writer, cache);
}

static struct tglr_slot_data *read_entry(struct tglr_cache *cache, size_t index) {
    size_t size = 0;
    cache->pins[index].was_read = true;
    void *bytes = cache->entries[index].size <= TGL_MAX_BLOB
                      ? tgl_store_get(cache->store, cache->entries[index].key, &size)
                      : NULL;
    return bytes ? tglr_slot_data_new(cache->worker, bytes, size) : NULL;
}

/* An app that starts again uploads what it did the last time, so entries from the same run are likely to come next. */
static void pin_neighbours(struct tglr_cache *cache, uint64_t used_ns) {
    Tgl__CacheIndex index = TGL__CACHE_INDEX__INIT;
    index.pinned = tgl_checked(calloc(2 * cache->count, sizeof *index.pinned));
    const uint64_t budget = TGL_MIN(cache->pinned_bytes + PINNED_AT_ONCE, limit_of(cache, MAX_PINNED));
    for (size_t i = cache->count; i-- > 0;) {
        const struct tgl_store_entry *entry = &cache->entries[i];
        if (cache->pins[i].was_read || entry->used_ns + NEIGHBOURS_BEFORE_S * TGL_NS_PER_S < used_ns ||
            entry->used_ns > used_ns + NEIGHBOURS_AFTER_S * TGL_NS_PER_S ||
            cache->pinned_bytes + entry->size > budget || !(cache->pins[i].data = read_entry(cache, i)))
            continue;
        cache->pinned_bytes += cache->pins[i].data->size;
        index.pinned[index.n_pinned++] = entry->key.low;
        index.pinned[index.n_pinned++] = entry->key.high;
    }
    TGLR_PUSH(cache->worker, CACHE_INDEX, cache_index, &index);
    free(index.pinned);
}

GLboolean tglr_cache_load(struct tglr_call *call, GLuint slot, const GLuint64 *hash, GLboolean wait) {
    struct tglr_cache *cache = call->cache;
    const size_t index = find_entry(cache, (struct tgl_hash){hash[0], hash[1]});
    if (slot >= TGL_SLOTS || (!wait && (index == cache->count || !cache->pins[index].data))) {
        tglr_call_fail(call, "names a cache entry that is not pinned");
        return GL_FALSE;
    }
    if (index == cache->count)
        return GL_FALSE;
    struct tglr_slot_data *data = wait ? read_entry(cache, index) : cache->pins[index].data;
    if (!wait) {
        cache->pinned_bytes -= data->size;
        cache->pins[index].data = NULL;
    }
    if (data && !tglr_slots_have_room(call, data->size)) {
        tglr_slot_data_release(data);
        data = wait ? NULL : tglr_slot_data_new(cache->worker, NULL, 0);
    }
    tglr_slot_replace(call, slot, data);
    if (wait && data)
        pin_neighbours(cache, cache->entries[index].used_ns);
    return data != NULL;
}
