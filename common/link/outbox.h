/* The bytes of one direction of a session that the peer has not acknowledged. Offsets count from the session's start.
 * Starts as all zeros; the link's lock guards it. */
#pragma once

#include "common/link/framing.h"

#include <sys/uio.h>

/* What a frame is charged besides its bytes, for the memory that keeps track of it. */
enum { TGL_FRAME_OVERHEAD = 256 };

struct tgl_outbox_item;

struct tgl_outbox {
    struct tgl_outbox_item *first, *last;
    struct tgl_outbox_item *unwritten; /* Holds the byte at `written`. */
    uint64_t written;                  /* On this connection. */
    uint64_t furthest_written;         /* On any. */
    uint64_t end;
    uint64_t cost; /* Of the items held. */
};

/* Needs no lock. Takes over the payload, which may be NULL. */
struct tgl_outbox_item *tgl_outbox_item_new(enum tgl_frame_kind kind, const ProtobufCMessage *message,
                                            size_t message_size, struct tgl_payload *payload);
void tgl_outbox_item_free(struct tgl_outbox_item *item);

void tgl_outbox_append(struct tgl_outbox *outbox, struct tgl_outbox_item *item);
/* Points at what is to be written next. Returns the number of pieces. */
int tgl_outbox_gather(const struct tgl_outbox *outbox, struct iovec *pieces, int capacity);
void tgl_outbox_advance(struct tgl_outbox *outbox, size_t size);
/* Drops the frames that end at or before the offset. False if it was never reached. */
bool tgl_outbox_acknowledge(struct tgl_outbox *outbox, uint64_t offset);
/* Writing goes on from the offset. False, with no change, if the outbox does not hold it. */
bool tgl_outbox_rewind(struct tgl_outbox *outbox, uint64_t offset);
void tgl_outbox_clear(struct tgl_outbox *outbox);
