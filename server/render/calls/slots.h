/* Data that a client has sent ahead of the calls that use it. */
#pragma once

#include "common/gl/gl.h"

#include <stdatomic.h>

struct tgl_call;
struct tgl_render_context;
struct tgl_session;

struct tgl_slot_data {
    _Atomic unsigned holds;
    uint64_t size, filled;
    uint8_t *bytes; /* NULL if there was no memory for them. */
};

/* Takes over bytes from malloc. */
struct tgl_slot_data *tgl_slot_data_new(void *bytes, uint64_t size);
/* Any thread. */
void tgl_slot_data_release(struct tgl_slot_data *data);

/* What the client is asked to keep in lasting slots at most, under this memory quota or none (0). */
uint64_t tgl_slot_budget(uint64_t quota);
/* Frees the per-call slots that the call in hand has read. */
void tgl_slots_free_used(struct tgl_call *call);
void tgl_slots_drop_spare(struct tgl_session *session);

bool tgl_slots_have_room(const struct tgl_session *session, uint64_t size);

/* Takes over the data, which may be NULL. */
void tgl_slot_replace(struct tgl_render_context *context, uint32_t slot, struct tgl_slot_data *data);
void tgl_slots_clear(struct tgl_render_context *context);

void tgl_slot_write(struct tgl_call *call, GLuint slot, GLuint64 total, GLuint64 offset, GLsizei size,
                    const void *bytes);

/* Ends the session unless the slot is full. */
struct tgl_slot_data *tgl_slot_find(struct tgl_call *call, uint32_t slot);
