#include "server/render/calls/results.h"

#include "common/gl/pnames.h"
#include "common/gl/sizes.h"

enum {
    FIRST_PATTERN = 0xA5,
    SECOND_PATTERN = 0x5A,
    TRIMMED_AT_ONCE = 1024,
    KEPT_REPLY = 16 << 20,
    SPARE_ROOM = 4096, /* For a parameter name that has more values than our tables know of. */
};

void tglr_reply_restart(struct tglr_call *call) {
    tgl_byte_buffer_reset(&call->reply, KEPT_REPLY);
    call->reply_pixel_size = 0;
}

void tglr_reply_put_value(struct tglr_call *call, uint64_t value) {
    tgl_byte_buffer_append(&call->reply, &value, sizeof value);
}

static struct tgl_payload *payload_of(const struct tglr_call *call, size_t *sent) {
    const struct tgl_byte_buffer *reply = &call->reply;
    const size_t size = TGL_MIN(reply->size - *sent, TGL_MAX_PAYLOAD);
    if (!size)
        return NULL;
    struct tgl_payload *payload = tgl_payload_new(size);
    memcpy(payload->bytes, reply->bytes + *sent, payload->size = size);
    payload->pixel_size = call->reply_pixel_size;
    *sent += size;
    return payload;
}

void tglr_reply_send(struct tglr_call *call, uint32_t request) {
    if (call->reply.failed || call->reply.size > TGL_MAX_REPLY) {
        tglr_reply_restart(call);
        tglr_error_raise(call->driver, GL_OUT_OF_MEMORY);
    }
    Tgl__Reply reply = TGL__REPLY__INIT;
    Tgl__ReplyPart part = TGL__REPLY_PART__INIT;
    reply.request = part.request = request;
    reply.gl_error = tglr_error_take(call->driver);
    reply.in_primitive = call->driver->in_primitive;
    reply.memory_room = tglr_memory_room(call->worker);
    size_t sent = 0;
    while (call->reply.size - sent > TGL_MAX_PAYLOAD)
        tglr_worker_push(call->worker, TGL_MESSAGE(REPLY_PART, reply_part, &part), payload_of(call, &sent));
    tglr_worker_push(call->worker, TGL_MESSAGE(REPLY, reply, &reply), payload_of(call, &sent));
    tglr_reply_restart(call);
}

unsigned tglr_pname_count(const struct tglr_call *call, GLenum pname) {
    return tgl_pname_count_in(call->driver->pname_edition, pname);
}

void *tglr_out_new(struct tglr_call *call, int64_t count, size_t element_size) {
    const uint64_t size = tgl_bytes(count, element_size);
    uint8_t *bytes =
        tglr_within_limit(call, count, TGL_MAX_RESULTS) ? tglr_call_scratch(call, size + SPARE_ROOM) : NULL;
    if (!bytes)
        return NULL;
    assert(call->out_count < TGLR_MAX_OUTS); /* No function of GL has more. */
    call->outs[call->out_count++] = (struct tglr_out){bytes, size, element_size, 0};
    return memset(bytes, FIRST_PATTERN, size);
}

/* Moves `written` up to the end of the last element that is not all pattern. */
static void find_end(struct tglr_out *out, uint8_t pattern) {
    uint8_t unwritten[TRIMMED_AT_ONCE];
    size_t end = out->size;
    if (end - out->written >= sizeof unwritten)
        memset(unwritten, pattern, sizeof unwritten);
    while (end - out->written >= sizeof unwritten &&
           !memcmp(out->bytes + end - sizeof unwritten, unwritten, sizeof unwritten))
        end -= sizeof unwritten;
    while (end > out->written && out->bytes[end - 1] == pattern)
        end--;
    out->written = (end + out->element_size - 1) / out->element_size * out->element_size;
}

bool tglr_outs_need_second_run(struct tglr_call *call) {
    bool is_short = false;
    for (struct tglr_out *out = call->outs; out < call->outs + call->out_count; out++) {
        find_end(out, FIRST_PATTERN);
        is_short |= out->written < out->size;
    }
    /* Between glBegin and glEnd no query writes anything. */
    if (!is_short || (call->opcode->traits & TGLR_RUNS_ONCE) || call->driver->in_primitive || call->refused)
        return false;
    for (struct tglr_out *out = call->outs; out < call->outs + call->out_count; out++)
        memset(out->bytes + out->written, SECOND_PATTERN, out->size - out->written);
    /* If the call is an error, the app must get that error and its debug message only once. */
    call->second_run = tglr_probe_begin(call->driver);
    return true;
}

void tglr_outs_end_second_run(struct tglr_call *call) {
    tglr_probe_end(call->driver, call->second_run);
    for (struct tglr_out *out = call->outs; out < call->outs + call->out_count; out++)
        find_end(out, SECOND_PATTERN);
}

static struct tglr_out *out_at(struct tglr_call *call, const void *results) {
    for (unsigned i = 0; i < call->out_count; i++)
        if (call->outs[i].bytes == results)
            return &call->outs[i];
    return NULL;
}

size_t tglr_out_written(struct tglr_call *call, const void *results) {
    const struct tglr_out *out = out_at(call, results);
    return out ? out->written / out->element_size : 0;
}

void tglr_out_set_written(struct tglr_call *call, const void *results, int64_t count) {
    struct tglr_out *out = out_at(call, results);
    if (out)
        out->written = TGL_MIN(tgl_bytes(count, out->element_size), out->size);
}

void tglr_out_give(struct tglr_call *call, const void *results) {
    const struct tglr_out *out = out_at(call, results);
    tglr_reply_put_value(call, out ? out->written : 0);
    tgl_byte_buffer_append(&call->reply, results, out ? out->written : 0);
}

void *tglr_out_data_new(struct tglr_call *call, int64_t size) {
    tglr_errors_collect(call->driver);
    if (size > (int64_t)TGL_MAX_BLOB)
        return tglr_call_refuse(call, GL_INVALID_VALUE);
    return tglr_call_scratch(call, tgl_bytes(size, 1));
}

void tglr_out_data_give(struct tglr_call *call, const void *data, int64_t size, int64_t written) {
    const bool failed = tglr_errors_collect(call->driver) || call->refused;
    const uint64_t given = failed ? 0 : tgl_bytes(TGL_MIN(size, written), 1);
    tglr_reply_put_value(call, given);
    tgl_byte_buffer_append(&call->reply, data, given);
}
