#include "client/libGL/stream/batch.h"

#include "client/libGL/context_state.h"
#include "client/libGL/stream/counters.h"
#include "common/link/batch_compression.h"

enum { BATCH_SIZE = 64 << 10 };

static void start_payload(struct tgl_batch *batch, size_t capacity) {
    batch->payload = tgl_payload_new(capacity);
    batch->cursor = batch->payload->bytes;
    batch->end = batch->cursor + capacity;
}

void tgl_batch_init(struct tgl_batch *batch) {
    start_payload(batch, BATCH_SIZE);
    tgl_letter_expect(&batch->reply, TGL_LETTER_REPLY);
}

void tgl_batch_release(struct tgl_batch *batch) {
    tgl_payload_free(batch->payload);
    tgl_letter_cancel(&batch->reply);
}

static void send_batch(struct tgl_context *ctx, uint32_t request, size_t next_capacity) {
    struct tgl_batch *batch = &ctx->batch;
    struct tgl_payload *payload = batch->payload;
    payload->size = (size_t)(batch->cursor - payload->bytes);
    start_payload(batch, next_capacity);
    if (!payload->size || tgl_context_is_lost(ctx)) {
        tgl_payload_free(payload);
        return;
    }
    batch->unanswered = true;
    Tgl__Batch body = TGL__BATCH__INIT;
    body.context = ctx->id;
    body.request = request;
    if (tgl_session_round_trip_ns() >= TGL_NEARBY_NS)
        payload = tgl_batch_compress(&body, payload);
    TGL_SEND(BATCH, batch, &body, payload);
}

static void count_calls(struct tgl_batch *batch) {
    tgl_session_stats()->calls += batch->calls - batch->calls_counted;
    batch->calls_counted = batch->calls;
}

void tgl_batch_make_room(struct tgl_context *ctx, size_t size) {
    send_batch(ctx, 0, TGL_MAX(size, BATCH_SIZE));
}

void tgl_batch_submit(struct tgl_context *ctx) {
    count_calls(&ctx->batch);
    if (ctx->batch.cursor != ctx->batch.payload->bytes)
        send_batch(ctx, 0, BATCH_SIZE);
}

void tgl_batch_publish(struct tgl_context *ctx) {
    if (ctx->group->is_threaded || ctx->group->unused_contexts)
        tgl_batch_submit(ctx);
}

bool tgl_batch_is_settled(const struct tgl_batch *batch) {
    return !batch->unanswered && batch->cursor == batch->payload->bytes;
}

void tgl_call_wait(struct tgl_context *ctx, const char *function) {
    struct tgl_batch *batch = &ctx->batch;
    batch->reply_read = batch->reply_size = 0;
    count_calls(batch);
    tgl_letter_renew(&batch->reply);
    send_batch(ctx, batch->reply.id, BATCH_SIZE);
    if (tgl_context_is_lost(ctx) || !tgl_letter_wait(&batch->reply, TGL_FOREVER))
        return;
    tgl_count_round_trip(ctx->waiting_for ? ctx->waiting_for : function);
    batch->unanswered = false;
    batch->reply_size = batch->reply.bytes.size;
    tgl_error_note(ctx, batch->reply.gl_error);
    tgl_debug_note_reply(ctx);
}

void tgl_call_sync(struct tgl_context *ctx, const char *function) {
    tgl_send_TglSync(ctx);
    tgl_call_wait(ctx, function);
}

static const uint8_t *take(struct tgl_batch *batch, uint64_t size) {
    if (size > batch->reply_size - batch->reply_read)
        return NULL;
    batch->reply_read += size;
    return batch->reply.bytes.bytes + batch->reply_read - size;
}

uint64_t tgl_reply_value(struct tgl_context *ctx) {
    uint64_t value = 0;
    const uint8_t *bytes = take(&ctx->batch, sizeof value);
    if (bytes)
        memcpy(&value, bytes, sizeof value);
    return value;
}

void tgl_reply_copy(struct tgl_context *ctx, void *destination, uint64_t bound) {
    const uint64_t size = tgl_reply_value(ctx);
    if (!size)
        return;
    const uint8_t *bytes = take(&ctx->batch, size);
    if (!bytes || size > bound)
        tgl_session_fail("the server sent a result of the wrong size");
    else if (destination)
        memcpy(destination, bytes, size);
}

void tgl_reply_scatter(struct tgl_context *ctx, void *destination, uint64_t bound) {
    const uint64_t size = tgl_reply_value(ctx);
    if (!size || !destination)
        return;
    const uint8_t *runs = take(&ctx->batch, size);
    if (!runs || !tgl_runs_apply(runs, size, destination, TGL_MIN(bound, TGL_MAX_BLOB)))
        tgl_session_fail("the server sent pixels outside the image");
}
