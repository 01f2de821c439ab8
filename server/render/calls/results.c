#include "server/render/calls/results.h"

#include "common/gl/sizes.h"
#include "server/render/session.h"

enum {
    PATTERN = 0xA5,
    TRIMMED_AT_ONCE = 1024,
    KEPT_REPLY = 16 << 20,
    SPARE_ROOM = 4096, /* For a parameter name that has more values than our tables know of. */
};

void tgl_reply_restart(struct tgl_call *call) {
    tgl_byte_buffer_reset(&call->reply, KEPT_REPLY);
}

void tgl_reply_put_value(struct tgl_call *call, uint64_t value) {
    tgl_byte_buffer_append(&call->reply, &value, sizeof value);
}

static struct tgl_payload *payload_of(const struct tgl_byte_buffer *reply, size_t *sent) {
    const size_t size = TGL_MIN(reply->size - *sent, TGL_MAX_PAYLOAD);
    if (!size)
        return NULL;
    struct tgl_payload *payload = tgl_payload_new(size);
    memcpy(payload->bytes, reply->bytes + *sent, payload->size = size);
    *sent += size;
    return payload;
}

void tgl_reply_send(struct tgl_call *call, uint32_t request) {
    struct tgl_session *session = call->session;
    if (call->reply.failed || call->reply.size > TGL_MAX_REPLY) {
        tgl_reply_restart(call);
        tgl_error_raise_in_turn(call, GL_OUT_OF_MEMORY);
    }
    Tgl__Reply reply = TGL__REPLY__INIT;
    Tgl__ReplyPart part = TGL__REPLY_PART__INIT;
    reply.request = part.request = request;
    reply.gl_error = tgl_error_take(call->context);
    reply.in_primitive = call->context->in_primitive;
    size_t sent = 0;
    while (call->reply.size - sent > TGL_MAX_PAYLOAD)
        tgl_session_push(session, TGL_MESSAGE(REPLY_PART, reply_part, &part), payload_of(&call->reply, &sent));
    tgl_session_push(session, TGL_MESSAGE(REPLY, reply, &reply), payload_of(&call->reply, &sent));
    tgl_reply_restart(call);
}

static uint64_t out_size(int64_t count, size_t element_size) {
    return tgl_bytes(TGL_MIN(count, TGL_MAX_RESULTS), element_size);
}

void *tgl_out_new(struct tgl_call *call, int64_t count, size_t element_size) {
    const uint64_t size = out_size(count, element_size);
    void *results = tgl_within_limit(call, count, TGL_MAX_RESULTS) ? tgl_call_scratch(call, size + SPARE_ROOM) : NULL;
    return results ? memset(results, PATTERN, size + element_size) : NULL;
}

void tgl_out_mark_unwritten(void *results, size_t size) {
    memset(results, PATTERN, size);
}

bool tgl_out_is_written(const void *element, size_t size) {
    for (size_t i = 0; i < size; i++)
        if (((const uint8_t *)element)[i] != PATTERN)
            return true;
    return false;
}

void tgl_out_give(struct tgl_call *call, const void *results, int64_t count, size_t element_size) {
    uint64_t size = results ? out_size(count, element_size) : 0;
    uint8_t unwritten[TRIMMED_AT_ONCE];
    memset(unwritten, PATTERN, sizeof unwritten);
    while (size >= sizeof unwritten &&
           !memcmp((const uint8_t *)results + size - sizeof unwritten, unwritten, sizeof unwritten))
        size -= sizeof unwritten;
    while (size && !tgl_out_is_written((const uint8_t *)results + size - element_size, element_size))
        size -= element_size;
    tgl_reply_put_value(call, size);
    tgl_byte_buffer_append(&call->reply, results, size);
}

void *tgl_out_data_new(struct tgl_call *call, int64_t size) {
    tgl_errors_collect(call->context);
    if (size > (int64_t)TGL_MAX_BLOB)
        return tgl_call_refuse(call, GL_INVALID_VALUE);
    return tgl_call_scratch(call, tgl_bytes(size, 1));
}

void tgl_out_data_give(struct tgl_call *call, const void *data, int64_t size, int64_t written) {
    const bool failed = tgl_errors_collect(call->context) || call->refused;
    const uint64_t given = failed ? 0 : tgl_bytes(TGL_MIN(size, written), 1);
    tgl_reply_put_value(call, given);
    tgl_byte_buffer_append(&call->reply, data, given);
}
