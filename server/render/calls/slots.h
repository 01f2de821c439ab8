/* Data that a client sends ahead of the calls that use it. The first TGL_CALL_BLOBS slots of a context hold their
 * data for one call, and the others until the client replaces it.
 *
 * A call can only read a slot that is full, so it never sees uninitialised memory. Slots are TeleGL's memory and not
 * the app's: they stay out of the tenant's quota, and have a limit of their own. */
#pragma once

#include "server/render/calls/call.h"

/* Shared by a slot and the cache's writer, whose thread may be the last to release it. */
struct tglr_slot_data {
    _Atomic unsigned holds;
    uint64_t size, filled;
    uint8_t *bytes; /* NULL if there was no memory for them. */
    struct tglr_counters *counters;
};

/* What all the contexts of a session have in slots. */
struct tglr_slot_pool {
    uint64_t bytes;
    struct tglr_slot_data *spare; /* The last per-call slot that was freed. */
};

/* Takes over bytes from malloc. */
struct tglr_slot_data *tglr_slot_data_new(struct tglr_worker *worker, void *bytes, uint64_t size);
/* Any thread. */
void tglr_slot_data_release(struct tglr_slot_data *data);

/* What the client is asked to keep in lasting slots at most. */
uint64_t tglr_slot_budget(const struct tglr_limits *limits);
/* Whether so much more fits under the hard limit, which leaves room for clients that know of no budget. */
bool tglr_slots_have_room(const struct tglr_call *call, uint64_t size);

/* Takes over the data, which may be NULL. */
void tglr_slot_replace(struct tglr_call *call, uint32_t slot, struct tglr_slot_data *data);
void tglr_slot_write(struct tglr_call *call, GLuint slot, GLuint64 total, GLuint64 offset, GLsizei size,
                     const void *bytes);
/* NULL for an empty slot. It may be filled only in part. */
struct tglr_slot_data *tglr_slot_get(const struct tgl_id_map *slots, uint32_t slot);
/* Ends the session unless the slot is full. */
struct tglr_slot_data *tglr_slot_find(struct tglr_call *call, uint32_t slot);

/* Frees the per-call slots that the call in hand has read. */
void tglr_slots_free_used(struct tglr_call *call);
/* Frees all of one context's. */
void tglr_slots_clear(struct tglr_slot_pool *pool, struct tgl_id_map *slots);
void tglr_slots_drop_spare(struct tglr_slot_pool *pool);

/* Turns the differences that a slot holds into its data. */
void tglr_slot_add_base(struct tglr_call *call, GLuint slot, GLuint base_slot);
