/* Gathers a context's calls, sends them, and reads the reply to one that waits. For the context's own thread. */
#pragma once

#include "client/libGL/stream/mailbox.h"

#include <string.h>

struct tgl_context;

struct tgl_batch {
    uint8_t *cursor, *end;
    uint64_t calls, calls_counted;
    struct tgl_payload *payload;
    bool unanswered; /* Calls were sent since the last reply. */
    struct tgl_letter reply;
    size_t reply_read, reply_size;
};

void tgl_batch_init(struct tgl_batch *batch);
void tgl_batch_release(struct tgl_batch *batch);

/* Sends what is gathered, and makes room for a call of that size. */
void tgl_batch_make_room(struct tgl_context *ctx, size_t size);
void tgl_batch_submit(struct tgl_context *ctx);

/* Submits if a context in another thread may use the objects that these calls change. */
void tgl_batch_publish(struct tgl_context *ctx);

/* Whether the server has answered after the last call. */
bool tgl_batch_is_settled(const struct tgl_batch *batch);

#define TGL_PUT(at, type, value)                                                                                       \
    do {                                                                                                               \
        const type put_value = (type)(value);                                                                          \
        memcpy(at, &put_value, sizeof put_value);                                                                      \
        (at) += sizeof put_value;                                                                                      \
    } while (0)

static inline uint8_t *tgl_put_fixed(uint8_t *at, const void *bytes, size_t size) {
    const size_t padded = (size + 3) & ~(size_t)3;
    const size_t copied = bytes ? size : 0;
    if (bytes)
        memcpy(at, bytes, size);
    if (padded != copied)
        memset(at + copied, 0, padded - copied);
    return at + padded;
}

/* Sends the batch and waits for the reply to its last call. A call that failed may have no results. */
void tgl_call_wait(struct tgl_context *ctx, const char *function);

/* Waits until the server has run every call so far. */
void tgl_call_sync(struct tgl_context *ctx, const char *function);

/* Each reads the next result. A destination may be NULL; a result longer than its bound ends the session. */
uint64_t tgl_reply_value(struct tgl_context *ctx);
void tgl_reply_copy(struct tgl_context *ctx, void *destination, uint64_t bound);
void tgl_reply_scatter(struct tgl_context *ctx, void *destination, uint64_t bound);
