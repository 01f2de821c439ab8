/* Data that the worker holds for a context, so that the same bytes need not travel twice. */
#pragma once

#include "common/id_map.h"
#include "common/store.h"

struct tgl_context;
struct tgl_slot;

/* Zeroed memory holds none. */
struct tgl_slots {
    struct tgl_id_map by_hash;
    struct tgl_slot *oldest, *newest, *unused;
    uint32_t made;
    uint64_t size;
    /* An app that uploads something new in every frame is streaming, and that is not worth a place on disk. */
    uint64_t last_miss_frame, frames_with_misses, bytes_kept;
};

void tgl_slots_release(struct tgl_slots *slots);

/* Fills one of the slots that hold their data for one call. */
void tgl_slot_fill(struct tgl_context *ctx, uint32_t slot, const void *bytes, uint64_t size);

/* A slot that holds these bytes until the app's next call at least. Lasting data goes through the tenant's cache. */
uint32_t tgl_slot_holding(struct tgl_context *ctx, const void *bytes, uint64_t size, bool lasting);
