#include "server/render/calls/slots.h"

#include <sys/mman.h>

#define MAX_HELD (2 * TGL_MAX_BLOB)
enum {
    FULL_BUDGET = 256 << 20,
    LEAST_BUDGET = 16 << 20,
    BESIDE_QUOTA = 512 << 20, /* A client of protocol 1 keeps 64 MiB for each context, and this is room for eight. */
    HUGE_PAGE = 2 << 20,
    HUGE_SIZE = 16 << 20,
};

static uint64_t held_size(const struct tglr_slot_data *data) {
    return data && data->bytes ? data->size : 0;
}

struct tglr_slot_data *tglr_slot_data_new(struct tglr_worker *worker, void *bytes, uint64_t size) {
    struct tglr_slot_data *data = TGL_NEW(struct tglr_slot_data);
    *data = (struct tglr_slot_data){1, size, size, bytes, &worker->counters};
    data->counters->staging_bytes += held_size(data);
    return data;
}

void tglr_slot_data_release(struct tglr_slot_data *data) {
    if (!data || --data->holds)
        return;
    data->counters->staging_bytes -= held_size(data);
    free(data->bytes);
    free(data);
}

/* The map has no key 0, so a slot's key is its number plus 1. */
struct tglr_slot_data *tglr_slot_get(const struct tgl_id_map *slots, uint32_t slot) {
    return slot < TGL_SLOTS ? tgl_id_map_get(slots, slot + 1) : NULL;
}

void tglr_slot_replace(struct tglr_call *call, uint32_t slot, struct tglr_slot_data *data) {
    assert(slot < TGL_SLOTS);
    struct tglr_slot_data *old = tgl_id_map_remove(call->slots, slot + 1);
    call->slot_pool->bytes += held_size(data) - held_size(old);
    tglr_slot_data_release(old);
    if (data)
        tgl_id_map_put(call->slots, slot + 1, data);
}

void tglr_slots_clear(struct tglr_slot_pool *pool, struct tgl_id_map *slots) {
    TGL_ID_MAP_EACH (entry, slots) {
        pool->bytes -= held_size(entry->value);
        tglr_slot_data_release(entry->value);
    }
    tgl_id_map_clear(slots, NULL);
}

uint64_t tglr_slot_budget(const struct tglr_limits *limits) {
    const uint64_t quota = limits->memory_bytes;
    return quota ? TGL_MIN(TGL_MAX(quota / 4, LEAST_BUDGET), FULL_BUDGET / 2) : FULL_BUDGET;
}

void tglr_slots_drop_spare(struct tglr_slot_pool *pool) {
    tglr_slot_data_release(pool->spare);
    pool->spare = NULL;
}

void tglr_slots_free_used(struct tglr_call *call) {
    for (; call->used_call_slots; call->used_call_slots &= call->used_call_slots - 1) {
        const uint32_t slot = (uint32_t)__builtin_ctz(call->used_call_slots);
        struct tglr_slot_data *data = tglr_slot_get(call->slots, slot);
        /* Fresh pages cost more than the copy into them, so the memory is kept for an upload of the same size. */
        if (held_size(data) && data->holds == 1 && data->size <= tglr_slot_budget(&call->worker->limits)) {
            tglr_slots_drop_spare(call->slot_pool);
            data->holds++;
            call->slot_pool->spare = data;
        }
        tglr_slot_replace(call, slot, NULL);
    }
}

bool tglr_slots_have_room(const struct tglr_call *call, uint64_t size) {
    const uint64_t quota = call->worker->limits.memory_bytes;
    return call->slot_pool->bytes + size <= (quota ? TGL_MIN(quota + BESIDE_QUOTA, MAX_HELD) : MAX_HELD);
}

/* Without room, the data has no bytes, and the call that reads it fails with GL_OUT_OF_MEMORY. */
static struct tglr_slot_data *allocate(struct tglr_call *call, uint64_t size) {
    struct tglr_slot_data *spare = call->slot_pool->spare;
    void *bytes = NULL;
    if (!tglr_slots_have_room(call, size))
        return tglr_slot_data_new(call->worker, NULL, size);
    if (spare && spare->size == size) {
        call->slot_pool->spare = NULL;
        return spare;
    }
    if (size < HUGE_SIZE)
        bytes = malloc(size);
    else if (!posix_memalign(&bytes, HUGE_PAGE, size))
        madvise(bytes, size, MADV_HUGEPAGE);
    return tglr_slot_data_new(call->worker, bytes, size);
}

void tglr_slot_write(struct tglr_call *call, GLuint slot, GLuint64 total, GLuint64 offset, GLsizei size,
                     const void *bytes) {
    if (slot >= TGL_SLOTS || total > TGL_MAX_BLOB || offset > total || (uint64_t)size > total - offset ||
        (size && !bytes)) {
        tglr_call_fail(call, "is out of range");
        return;
    }
    struct tglr_slot_data *data = tglr_slot_get(call->slots, slot);
    if (data && size && (uintptr_t)bytes - (uintptr_t)data->bytes < held_size(data)) {
        tglr_call_fail(call, "fills a slot from itself");
        return;
    }
    /* New data goes into the old memory if that has the right size and the cache's writer does not hold it. */
    if (!offset && !(data && total && held_size(data) == total && data->holds == 1)) {
        tglr_slot_replace(call, slot, NULL);
        data = total ? allocate(call, total) : NULL;
        tglr_slot_replace(call, slot, data);
    }
    if (!total)
        return;
    if (!data || data->size != total || (offset && offset != data->filled)) {
        tglr_call_fail(call, "does not go on from the last part");
        return;
    }
    if (data->bytes && size)
        memcpy(data->bytes + offset, bytes, (size_t)size);
    data->filled = offset + (uint64_t)size;
}

struct tglr_slot_data *tglr_slot_find(struct tglr_call *call, uint32_t slot) {
    struct tglr_slot_data *data = tglr_slot_get(call->slots, slot);
    return data && data->filled == data->size ? data : tglr_call_fail(call, "names a slot that is not filled");
}

void tglr_slot_add_base(struct tglr_call *call, GLuint slot, GLuint base_slot) {
    struct tglr_slot_data *data = tglr_slot_find(call, slot);
    const struct tglr_slot_data *base = data ? tglr_slot_find(call, base_slot) : NULL;
    if (!base)
        return;
    /* Data that the cache holds too must stay as it is. */
    if (data == base || data->size != base->size || data->holds != 1)
        tglr_call_fail(call, "names a slot that is shared, or a base of another size");
    else if (!base->bytes)
        tglr_slot_replace(call, slot, tglr_slot_data_new(call->worker, NULL, data->size));
    else if (data->bytes)
        tgl_bytes_xor(data->bytes, base->bytes, data->size);
}
