#include "server/render/calls/cache.h"

#include "common/clock.h"
#include "server/render/session.h"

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

struct tgl_cache_pin {
    struct tgl_slot_data *data;
    bool was_read;
};

struct tgl_cache_write {
    struct tgl_cache_write *next;
    struct tgl_hash key;
    struct tgl_slot_data *data;
};

void tgl_cache_open(struct tgl_session *session) {
    struct tgl_cache *cache = &session->cache;
    const struct tgl_render_limits *limits = &session->limits;
    const uint64_t capacity = limits->cache_bytes ? limits->cache_bytes : UINT64_MAX / 2;
    if (!limits->cache_directory || !(cache->store = tgl_store_open(limits->cache_directory, capacity)))
        return;
    cache->writer_store = tgl_store_open(limits->cache_directory, capacity);
    cache->entries = tgl_store_list(cache->store, &cache->count);
    cache->pins = tgl_checked(calloc(cache->count + 1, sizeof *cache->pins));
    Tgl__CacheIndex index = TGL__CACHE_INDEX__INIT;
    index.stored = tgl_checked(calloc(cache->count + 1, sizeof *index.stored));
    for (; index.n_stored < cache->count; index.n_stored++)
        index.stored[index.n_stored] = (uint32_t)cache->entries[index.n_stored].key.low;
    TGL_PUSH(session, CACHE_INDEX, cache_index, &index);
    free(index.stored);
}

static void write_waiting(struct tgl_cache *cache) {
    for (struct tgl_cache_write *write = atomic_exchange(&cache->waiting, NULL), *next; write; write = next) {
        next = write->next;
        tgl_store_put(cache->writer_store, write->key, write->data->bytes, write->data->size);
        cache->waiting_bytes -= write->data->size;
        tgl_slot_data_release(write->data);
        free(write);
    }
}

static void *run_writer(void *user) {
    struct tgl_session *session = user;
    struct tgl_cache *cache = &session->cache;
    setpriority(PRIO_PROCESS, (id_t)gettid(), LOWEST_PRIORITY);
    /* Even so it would take memory bandwidth from the driver, which is about to copy the same bytes. */
    const struct timespec pause = tgl_timespec(IDLE_CHECK_MS * TGL_NS_PER_MS);
    for (int check = 0; check < IDLE_CHECKS && session->counters.busy_since_ns && !cache->is_closing; check++)
        nanosleep(&pause, NULL);
    while (cache->waiting)
        write_waiting(cache);
    cache->is_writing = false;
    return NULL;
}

static void join_writer(struct tgl_cache *cache) {
    if (cache->has_writer)
        pthread_join(cache->writer, NULL);
    cache->has_writer = false;
}

void tgl_cache_close(struct tgl_cache *cache) {
    cache->is_closing = true;
    join_writer(cache);
    write_waiting(cache);
    for (size_t i = 0; i < cache->count; i++)
        if (cache->pins[i].data)
            tgl_slot_data_release(cache->pins[i].data);
    free(cache->pins);
    free(cache->entries);
    tgl_store_close(cache->store);
    tgl_store_close(cache->writer_store);
}

void tgl_cache_keep(struct tgl_call *call, GLuint slot, const GLuint64 *hash) {
    struct tgl_cache *cache = &call->session->cache;
    struct tgl_slot_data *data = tgl_slot_find(call, slot);
    const struct tgl_hash key = {hash[0], hash[1]};
    if (!data || !data->bytes || !cache->store)
        return;
    if (data->size <= WRITTEN_AT_ONCE || !cache->writer_store || cache->waiting_bytes + data->size > MAX_WAITING) {
        tgl_store_put(cache->store, key, data->bytes, data->size);
        return;
    }
    struct tgl_cache_write *write = TGL_NEW(struct tgl_cache_write);
    *write = (struct tgl_cache_write){cache->waiting, key, data};
    data->holds++;
    cache->waiting_bytes += data->size;
    while (!atomic_compare_exchange_weak(&cache->waiting, &write->next, write))
        ;
    if (atomic_exchange(&cache->is_writing, true))
        return;
    join_writer(cache);
    cache->is_writing = cache->has_writer = !pthread_create(&cache->writer, NULL, run_writer, call->session);
}

static struct tgl_slot_data *read_entry(struct tgl_cache *cache, size_t index) {
    size_t size = 0;
    cache->pins[index].was_read = true;
    void *bytes = cache->entries[index].size <= TGL_MAX_BLOB
                      ? tgl_store_get(cache->store, cache->entries[index].key, &size)
                      : NULL;
    return bytes ? tgl_slot_data_new(bytes, size) : NULL;
}

static void pin_neighbours(struct tgl_session *session, uint64_t used_ns) {
    struct tgl_cache *cache = &session->cache;
    Tgl__CacheIndex index = TGL__CACHE_INDEX__INIT;
    index.pinned = tgl_checked(calloc(2 * cache->count, sizeof *index.pinned));
    const uint64_t budget = TGL_MIN(cache->pinned_bytes + PINNED_AT_ONCE, MAX_PINNED);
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
    TGL_PUSH(session, CACHE_INDEX, cache_index, &index);
    free(index.pinned);
}

GLboolean tgl_cache_load(struct tgl_call *call, GLuint slot, const GLuint64 *hash, GLboolean wait) {
    struct tgl_cache *cache = &call->session->cache;
    size_t index = 0;
    while (index < cache->count && !tgl_hash_equal(cache->entries[index].key, (struct tgl_hash){hash[0], hash[1]}))
        index++;
    if (slot >= TGL_SLOTS || (!wait && (index == cache->count || !cache->pins[index].data))) {
        tgl_call_fail(call, "names a cache entry that is not pinned");
        return GL_FALSE;
    }
    if (index == cache->count)
        return GL_FALSE;
    struct tgl_slot_data *data = wait ? read_entry(cache, index) : cache->pins[index].data;
    if (!wait) {
        cache->pinned_bytes -= data->size;
        cache->pins[index].data = NULL;
    }
    if (data && !tgl_slots_have_room(call->session, data->size)) {
        tgl_slot_data_release(data);
        data = wait ? NULL : tgl_slot_data_new(NULL, 0);
    }
    tgl_slot_replace(call->context, slot, data);
    if (wait && data)
        pin_neighbours(call->session, cache->entries[index].used_ns);
    return data != NULL;
}
