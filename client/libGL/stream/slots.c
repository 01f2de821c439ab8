#include "client/libGL/stream/slots.h"

#include "client/libGL/context_state.h"
#include "client/libGL/stream/cache_index.h"

enum { HELD_SIZE = 64 << 20, STREAMING_FRAMES = 16 };
#define MAX_KEPT_SIZE (UINT64_C(4) << 30)

struct tgl_slot {
    struct tgl_hash hash;
    uint64_t size, used_by_call;
    uint32_t number;
    struct tgl_slot *older, *newer;
};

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
    free_chain(slots->oldest);
    free_chain(slots->unused);
    tgl_id_map_clear(&slots->by_hash, NULL);
}

void tgl_slot_fill(struct tgl_context *ctx, uint32_t slot, const void *bytes, uint64_t size) {
    for (uint64_t at = 0; at < size; at += TGL_MAX_INLINE)
        tgl_send_TglBlobPart(ctx, slot, size, at, (GLsizei)TGL_MIN(size - at, TGL_MAX_INLINE),
                             (const uint8_t *)bytes + at);
}

static void unlink_slot(struct tgl_slots *slots, struct tgl_slot *slot) {
    *(slot->older ? &slot->older->newer : &slots->oldest) = slot->newer;
    *(slot->newer ? &slot->newer->older : &slots->newest) = slot->older;
}

static uint32_t use_slot(struct tgl_context *ctx, struct tgl_slot *slot) {
    struct tgl_slots *slots = &ctx->slots;
    slot->used_by_call = ctx->batch.calls;
    slot->older = slots->newest;
    slot->newer = NULL;
    *(slots->newest ? &slots->newest->newer : &slots->oldest) = slot;
    slots->newest = slot;
    return slot->number;
}

static struct tgl_slot *evict_oldest(struct tgl_slots *slots) {
    struct tgl_slot *slot = slots->oldest;
    unlink_slot(slots, slot);
    if (tgl_id_map_get(&slots->by_hash, key_of(slot->hash)) == slot)
        tgl_id_map_remove(&slots->by_hash, key_of(slot->hash));
    slots->size -= slot->size;
    return slot;
}

static struct tgl_slot *empty_slot(struct tgl_context *ctx, uint64_t size) {
    struct tgl_slots *slots = &ctx->slots;
    struct tgl_slot *slot = NULL;
    while (slots->oldest && slots->size + size > HELD_SIZE && slots->oldest->used_by_call != ctx->batch.calls) {
        if (slot) {
            tgl_send_TglBlobPart(ctx, slot->number, 0, 0, 0, NULL);
            slot->newer = slots->unused;
            slots->unused = slot;
        }
        slot = evict_oldest(slots);
    }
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

static bool is_worth_keeping(struct tgl_context *ctx, uint64_t size) {
    struct tgl_slots *slots = &ctx->slots;
    const uint64_t since = ctx->frames - slots->last_miss_frame;
    slots->frames_with_misses = since > STREAMING_FRAMES ? 0 : slots->frames_with_misses + (since > 0);
    slots->last_miss_frame = ctx->frames;
    if (slots->frames_with_misses >= STREAMING_FRAMES)
        return false;
    slots->bytes_kept += size;
    return slots->bytes_kept <= MAX_KEPT_SIZE;
}

static void load_or_fill(struct tgl_context *ctx, const struct tgl_slot *slot, const void *bytes, bool lasting) {
    const enum tgl_cache_state state = lasting ? tgl_cache_index_take(slot->hash) : TGL_CACHE_OFF;
    const GLuint64 hash[] = {slot->hash.low, slot->hash.high};
    if (state == TGL_CACHE_PINNED) {
        tgl_send_TglBlobLoad(ctx, slot->number, hash, GL_FALSE);
        return;
    }
    if (state == TGL_CACHE_STORED && TGL_WAITING_FOR(ctx, "cache", tgl_send_TglBlobLoad(ctx, slot->number, hash, 1)))
        return;
    tgl_slot_fill(ctx, slot->number, bytes, slot->size);
    if (state != TGL_CACHE_OFF && is_worth_keeping(ctx, slot->size))
        tgl_send_TglBlobKeep(ctx, slot->number, hash);
}

uint32_t tgl_slot_holding(struct tgl_context *ctx, const void *bytes, uint64_t size, bool lasting) {
    struct tgl_slots *slots = &ctx->slots;
    const struct tgl_hash hash = tgl_hash_bytes(bytes, size);
    struct tgl_slot *slot = tgl_id_map_get(&slots->by_hash, key_of(hash));
    if (slot && tgl_hash_equal(slot->hash, hash) && slot->size == size) {
        unlink_slot(slots, slot);
        return use_slot(ctx, slot);
    }
    slot = empty_slot(ctx, size);
    slot->hash = hash;
    slot->size = size;
    slots->size += size;
    tgl_id_map_put(&slots->by_hash, key_of(hash), slot);
    load_or_fill(ctx, slot, bytes, lasting);
    return use_slot(ctx, slot);
}
