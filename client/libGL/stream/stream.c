#include "client/libGL/stream/stream.h"

#include "client/libGL/stream/counters.h"
#include "common/clock.h"
#include "proto/gl_encoders.h"

#include <float.h>

enum { BATCH_SIZE = 64 << 10 };

_Thread_local struct tgl_stream *tgl_current_stream __attribute__((tls_model("initial-exec")));

static void start_batch(struct tgl_stream *stream, size_t capacity) {
    stream->payload = tgl_payload_new(capacity);
    stream->cursor = stream->payload->bytes;
    stream->end = stream->cursor + capacity;
}

void tgl_stream_init(struct tgl_stream *stream) {
    start_batch(stream, BATCH_SIZE);
    stream->generation = tgl_session_generation();
    tgl_request_open(&stream->reply, TGL_REQUEST_REPLY);
    tgl_request_open(&stream->events, TGL_REQUEST_CONTEXT_EVENTS);
}

static void settle_verdict(struct tgl_stream *stream, bool has_failed) {
    if (stream->verdict)
        stream->verdict->state = has_failed ? TGL_VERDICT_FAILED : TGL_VERDICT_CLEAN;
    tgl_verdict_release(stream->verdict);
    stream->verdict = NULL;
    stream->run_has_failed = false;
}

void tgl_stream_release(struct tgl_stream *stream) {
    /* No reply will come, and other contexts may go on using the objects that these calls changed. */
    settle_verdict(stream, true);
    tgl_payload_free(stream->payload);
    tgl_request_close(&stream->reply);
    tgl_request_close(&stream->events);
}

static void send_batch(struct tgl_stream *stream, uint32_t request, size_t next_capacity) {
    struct tgl_payload *payload = stream->payload;
    assert(stream->cursor <= stream->end);
    payload->size = (size_t)(stream->cursor - payload->bytes);
    start_batch(stream, next_capacity);
    if (!payload->size || tgl_stream_is_lost(stream)) {
        tgl_payload_free(payload);
        return;
    }
    stream->is_unanswered = true;
    Tgl__Batch body = TGL__BATCH__INIT;
    body.context = tgl_stream_context_id(stream);
    body.request = request;
    TGL_SEND(BATCH, batch, &body, payload);
}

static void count_calls(struct tgl_stream *stream) {
    tgl_session_stats()->calls += stream->calls - stream->calls_counted;
    stream->calls_counted = stream->calls;
}

void tgl_stream_make_room(struct tgl_stream *stream, size_t size) {
    send_batch(stream, 0, TGL_MAX(size, BATCH_SIZE));
}

void tgl_stream_submit(struct tgl_stream *stream) {
    count_calls(stream);
    if (stream->cursor != stream->payload->bytes)
        send_batch(stream, 0, BATCH_SIZE);
}

void tgl_stream_submit_current(void) {
    if (tgl_current_stream)
        tgl_stream_submit(tgl_current_stream);
}

bool tgl_stream_is_settled(const struct tgl_stream *stream) {
    return !stream->is_unanswered && stream->cursor == stream->payload->bytes;
}

static void note_error(struct tgl_stream *stream, uint32_t error) {
    stream->run_has_failed |= error != 0;
    if (error)
        stream->failed_call = stream->calls;
    if (!stream->error)
        stream->error = error;
}

void tgl_stream_take_own_error(struct tgl_stream *stream, uint32_t error) {
    assert(stream->cleared_calls + 1 == stream->calls);
    stream->cleared_calls++;
    stream->last_cleared_call = stream->calls;
    if (!stream->error)
        stream->error = error;
}

void tgl_stream_collect_pushed_error(struct tgl_stream *stream) {
    if (stream->events.gl_error)
        note_error(stream, atomic_exchange(&stream->events.gl_error, 0));
}

struct tgl_byte_buffer tgl_stream_take_late_errors(struct tgl_stream *stream) {
    if (!stream->events.has_late_errors)
        return (struct tgl_byte_buffer){0};
    stream->run_has_failed = true;
    return tgl_request_take_late_errors(&stream->events);
}

struct tgl_verdict *tgl_stream_verdict(struct tgl_stream *stream) {
    /* A hook may have asked something after its call was written, and that reply has taken the call's error along. */
    stream->run_has_failed |= stream->calls && stream->failed_call == stream->calls;
    if (!stream->verdict)
        stream->verdict = tgl_verdict_retain(TGL_NEW(struct tgl_verdict));
    return tgl_verdict_retain(stream->verdict);
}

void tgl_stream_wait(struct tgl_stream *stream, const char *function) {
    stream->results_size = 0;
    if (stream->skips_wait) {
        stream->skips_wait = false;
        return;
    }
    count_calls(stream);
    tgl_request_reset(&stream->reply);
    const uint64_t start_ns = tgl_now_ns();
    send_batch(stream, stream->reply.id, BATCH_SIZE);
    if (tgl_stream_is_lost(stream) || !tgl_request_wait(&stream->reply, TGL_FOREVER) || stream->events.reset_status) {
        tgl_session_report_if_taken();
        stream->reply_error = GL_CONTEXT_LOST;
        return;
    }
    tgl_session_note_wait(start_ns);
    stream->memory_room = stream->reply.value ? (double)stream->reply.value : DBL_MAX;
    tgl_count_round_trip(stream->waiting_for ? stream->waiting_for : function);
    stream->is_unanswered = false;
    /* The reply covers the earlier calls. The wait may be on behalf of the call in hand, which is yet to be written. */
    stream->cleared_calls = stream->calls - (stream->calls && stream->last_cleared_call != stream->calls);
    /* Between glBegin and glEnd the worker cannot fetch the driver's error, so the reply vouches for nothing. */
    if (stream->reply.in_primitive && stream->calls)
        tgl_stream_refuse_call(stream);
    stream->results = stream->reply.bytes.bytes;
    stream->results_size = stream->reply.bytes.size;
    /* A pushed error left the worker before the reply did, so it is the older. */
    tgl_stream_collect_pushed_error(stream);
    stream->reply_error = stream->reply.gl_error;
    note_error(stream, stream->reply_error);
    settle_verdict(stream, stream->run_has_failed || stream->events.has_late_errors);
    stream->needs_epilogue |= stream->events.is_complete;
}

void tgl_stream_sync(struct tgl_stream *stream, const char *function) {
    tgl_send_TglSync(stream);
    tgl_stream_wait(stream, function);
}

/* NULL if the reply is shorter. */
static const uint8_t *take(struct tgl_stream *stream, uint64_t size) {
    if (size > stream->results_size)
        return NULL;
    stream->results += size;
    stream->results_size -= size;
    return stream->results - size;
}

uint64_t tgl_reply_value(struct tgl_stream *stream) {
    uint64_t value = 0;
    const uint8_t *bytes = take(stream, sizeof value);
    if (bytes)
        memcpy(&value, bytes, sizeof value);
    return value;
}

void tgl_reply_copy(struct tgl_stream *stream, void *destination, uint64_t bound) {
    const uint64_t size = tgl_reply_value(stream);
    if (!size)
        return;
    const uint8_t *bytes = take(stream, size);
    if (!bytes || size > bound)
        tgl_session_fail("the server sent a result of the wrong size");
    else if (destination && stream->compare_result)
        stream->compare_result(stream, destination, bytes, size);
    else if (destination)
        memcpy(destination, bytes, size);
}

void tgl_reply_scatter(struct tgl_stream *stream, void *destination, uint64_t bound) {
    const uint64_t size = tgl_reply_value(stream);
    if (!size || !destination)
        return;
    const uint8_t *runs = take(stream, size);
    if (!runs || !tgl_runs_apply(runs, size, destination, TGL_MIN(bound, UINTPTR_MAX - (uintptr_t)destination)))
        tgl_session_fail("the server sent pixels outside the image");
}
