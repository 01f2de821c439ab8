#include "client/libGL/stream/slots.h"

#include "client/libGL/stream/cache_index.h"
#include "client/libGL/stream/counters.h"
#include "common/gl/wire.h"
#include "proto/gl_encoders.h"

enum { CONTEXT_BUDGET = 64 << 20, STREAMING_FRAMES = 16 };
#define MAX_KEPT_SIZE (UINT64_C(4) << 30)

struct tgl_slot {
    struct tgl_hash hash;
    uint64_t size, used_by_call;
    uint32_t number;
    struct tgl_slot *older, *newer;
};

/* Of all contexts' slots. It is signed, since a forked child may free its parent's contexts after starting from 0. */
static _Atomic int64_t session_size;

static int64_t session_budget(void) {
    const Tgl__Device *device = tgl_session_device();
    return device && device->slot_budget ? (int64_t)TGL_MIN(device->slot_budget, INT32_MAX) : CONTEXT_BUDGET;
}

/* An id map has no key 0. Hashes that collide here only cost an upload. */
static uint32_t key_of(struct tgl_hash hash) {
    return (uint32_t)hash.low | 1;
}

static void free_chain(struct tgl_slot *slot) {
    for (struct tgl_slot *next; slot; slot = next) {
        next = slot->newer;
        free(slot);
    }
}

void tgl_slots_release(struct tgl_slots *slots) {
    session_size -= (int64_t)slots->size;
    free_chain(slots->oldest);
    free_chain(slots->unused);
    tgl_recent_uploads_release(&slots->recent);
    tgl_id_map_clear(&slots->by_hash, NULL);
}

void tgl_slots_forget(void) {
    session_size = 0;
}

void tgl_slot_fill(struct tgl_stream *stream, uint32_t slot, const void *bytes, uint64_t size) {
    for (uint64_t at = 0; at < size; at += TGL_MAX_INLINE)
        tgl_send_TglBlobPart(stream, slot, size, at, (GLsizei)TGL_MIN(size - at, TGL_MAX_INLINE),
                             (const uint8_t *)bytes + at);
}

static void unlink_slot(struct tgl_slots *slots, struct tgl_slot *slot) {
    *(slot->older ? &slot->older->newer : &slots->oldest) = slot->newer;
    *(slot->newer ? &slot->newer->older : &slots->newest) = slot->older;
}

static uint32_t mark_used(struct tgl_slots *slots, struct tgl_slot *slot, uint64_t call) {
    slot->used_by_call = call;
    slot->older = slots->newest;
    slot->newer = NULL;
    *(slots->newest ? &slots->newest->newer : &slots->oldest) = slot;
    slots->newest = slot;
    return slot->number;
}

/* The worker still holds the data, until the slot is filled again or freed. */
static struct tgl_slot *evict_oldest(struct tgl_slots *slots) {
    struct tgl_slot *slot = slots->oldest;
    unlink_slot(slots, slot);
    if (tgl_id_map_get(&slots->by_hash, key_of(slot->hash)) == slot)
        tgl_id_map_remove(&slots->by_hash, key_of(slot->hash));
    assert(slots->size >= slot->size);
    slots->size -= slot->size;
    session_size -= (int64_t)slot->size;
    return slot;
}

static void free_on_worker(struct tgl_slots *slots, struct tgl_stream *stream, struct tgl_slot *slot) {
    tgl_send_TglBlobPart(stream, slot->number, 0, 0, 0, NULL);
    slot->newer = slots->unused;
    slots->unused = slot;
}

static void shrink_session_to(struct tgl_slots *slots, struct tgl_stream *stream, int64_t size) {
    while (slots->oldest && session_size > size)
        free_on_worker(slots, stream, evict_oldest(slots));
}

void tgl_slots_trim(struct tgl_slots *slots, struct tgl_stream *stream) {
    shrink_session_to(slots, stream, session_budget());
}

void tgl_slots_yield(struct tgl_slots *slots, struct tgl_stream *stream) {
    shrink_session_to(slots, stream, session_budget() / 2);
}

static struct tgl_slot *slot_with_room(struct tgl_slots *slots, struct tgl_stream *stream, uint64_t size) {
    const int64_t budget = session_budget();
    /* The last slot that is evicted is filled anew, which spares the worker a free and an allocation. */
    struct tgl_slot *slot = NULL;
    while (slots->oldest && slots->oldest->used_by_call != stream->calls &&
           (slots->size + size > CONTEXT_BUDGET || session_size + (int64_t)size > budget)) {
        if (slot)
            free_on_worker(slots, stream, slot);
        slot = evict_oldest(slots);
    }
    stream->needs_epilogue |= session_size + (int64_t)size > budget;
    if (slot)
        return slot;
    if ((slot = slots->unused)) {
        slots->unused = slot->newer;
        return slot;
    }
    if (TGL_CALL_BLOBS + slots->made == TGL_SLOTS)
        return evict_oldest(slots);
    slot = TGL_NEW(struct tgl_slot);
    slot->number = TGL_CALL_BLOBS + slots->made++;
    return slot;
}

static bool is_worth_keeping(struct tgl_slots *slots, uint64_t frame, uint64_t size) {
    const uint64_t since = frame - slots->last_miss_frame;
    slots->frames_with_misses = since > STREAMING_FRAMES ? 0 : slots->frames_with_misses + (since > 0);
    slots->last_miss_frame = frame;
    if (slots->frames_with_misses >= STREAMING_FRAMES)
        return false;
    slots->bytes_kept += size;
    return slots->bytes_kept <= MAX_KEPT_SIZE;
}

static struct tgl_slot *find(const struct tgl_slots *slots, struct tgl_hash hash, uint64_t size) {
    struct tgl_slot *slot = tgl_id_map_get(&slots->by_hash, key_of(hash));
    return slot && tgl_hash_equal(slot->hash, hash) && slot->size == size ? slot : NULL;
}

/* Sends only the differences from a recent upload, if a slot still holds that. */
static void fill_thriftily(struct tgl_slots *slots, struct tgl_stream *stream, const struct tgl_slot *slot,
                           const void *bytes) {
    /* Another thread may be writing to vertices that the draw skips, so what is sent and what is kept are one copy. */
    uint8_t *copy = slot->size <= TGL_MOST_RECENT_UPLOAD ? malloc(slot->size) : NULL;
    if (!copy) {
        tgl_slot_fill(stream, slot->number, bytes, slot->size);
        return;
    }
    memcpy(copy, bytes, slot->size);
    struct tgl_recent_upload *like = tgl_recent_upload_like(&slots->recent, copy, slot->size);
    const struct tgl_slot *base = like ? find(slots, like->hash, slot->size) : NULL;
    if (base && base != slot) {
        tgl_bytes_xor(like->bytes, copy, slot->size);
        tgl_slot_fill(stream, slot->number, like->bytes, slot->size);
        tgl_send_TglBlobAddBase(stream, slot->number, base->number);
    } else {
        tgl_slot_fill(stream, slot->number, copy, slot->size);
    }
    tgl_recent_upload_keep(&slots->recent, like, slot->hash, copy, slot->size);
}

static void load_or_fill(struct tgl_slots *slots, struct tgl_stream *stream, const struct tgl_slot *slot,
                         const void *bytes, bool lasting) {
    const enum tgl_cache_state state = lasting ? tgl_cache_index_take(slot->hash) : TGL_CACHE_OFF;
    const GLuint64 hash[] = {slot->hash.low, slot->hash.high};
    if (state == TGL_CACHE_PINNED) {
        tgl_send_TglBlobLoad(stream, slot->number, hash, GL_FALSE);
        return;
    }
    if (state == TGL_CACHE_STORED &&
        TGL_WAITING_FOR(stream, "cache", tgl_send_TglBlobLoad(stream, slot->number, hash, GL_TRUE)))
        return;
    if (tgl_differences_pay() && slot->size >= TGL_LEAST_RECENT_UPLOAD)
        fill_thriftily(slots, stream, slot, bytes);
    else
        tgl_slot_fill(stream, slot->number, bytes, slot->size);
    if (state != TGL_CACHE_OFF && is_worth_keeping(slots, tgl_frame_number(), slot->size))
        tgl_send_TglBlobKeep(stream, slot->number, hash);
}

uint32_t tgl_slot_holding(struct tgl_slots *slots, struct tgl_stream *stream, const void *bytes, uint64_t size,
                          bool lasting) {
    const struct tgl_hash hash = tgl_hash_bytes(bytes, size);
    struct tgl_slot *slot = find(slots, hash, size);
    if (slot) {
        unlink_slot(slots, slot);
        return mark_used(slots, slot, stream->calls);
    }
    slot = slot_with_room(slots, stream, size);
    slot->hash = hash;
    slot->size = size;
    slots->size += size;
    session_size += (int64_t)size;
    tgl_id_map_put(&slots->by_hash, key_of(hash), slot);
    load_or_fill(slots, stream, slot, bytes, lasting);
    return mark_used(slots, slot, stream->calls);
}
