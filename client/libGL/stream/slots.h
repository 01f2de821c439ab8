/* Slots: data that the worker holds for a context, so that the same bytes need not travel twice. The client decides
 * what each slot holds, and finds it again by its hash. For the context's own thread.
 *
 * Invariant: the slots of all contexts together stay within the budget that the server gave, but for those that a
 * context's latest call needed. That keeps TeleGL's own memory from pushing a tenant over its quota. */
#pragma once

#include "client/libGL/stream/differences.h"
#include "client/libGL/stream/stream.h"
#include "common/id_map.h"
#include "common/store.h"

struct tgl_slot;

/* Zeroed memory holds none. */
struct tgl_slots {
    struct tgl_id_map by_hash;
    struct tgl_slot *oldest, *newest; /* Those that hold data, in the order of their last use. */
    struct tgl_slot *unused;
    uint32_t made;
    uint64_t size;
    /* An app that uploads something new in every frame is streaming, unless it is loading, and that is not worth a
     * place on disk. */
    uint64_t last_miss_frame, frames_with_misses, bytes_kept;
    struct tgl_recent_uploads recent;
};

/* The worker frees its side with the context. */
void tgl_slots_release(struct tgl_slots *slots);

/* Fills one of the first slots, which hold their data for one call. */
void tgl_slot_fill(struct tgl_stream *stream, uint32_t slot, const void *bytes, uint64_t size);

/* A slot that holds these bytes until the app's next call at least. Lasting data goes through the tenant's cache. */
uint32_t tgl_slot_holding(struct tgl_slots *slots, struct tgl_stream *stream, const void *bytes, uint64_t size,
                          bool lasting);

/* For when the app has more objects of a class than ever before, as behind a loading screen. */
static inline void tgl_slots_note_loading(struct tgl_slots *slots) {
    slots->frames_with_misses = 0;
}

/* Between calls. Frees slots while the session is over its budget. */
void tgl_slots_trim(struct tgl_slots *slots, struct tgl_stream *stream);

/* Before the context is released by its thread: other contexts cannot take its slots, so it leaves them half. */
void tgl_slots_yield(struct tgl_slots *slots, struct tgl_stream *stream);

/* In the child of a fork. */
void tgl_slots_forget(void);
