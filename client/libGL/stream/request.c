#include "client/libGL/stream/request.h"

#include "client/libGL/stream/session.h"
#include "common/clock.h"
#include "common/gl/gl.h"
#include "common/gl/wire.h"
#include "common/id_map.h"

#include <pthread.h>

enum { KEPT_SIZE = 1 << 20, MAX_DEBUG_RECORDS_SIZE = 4 << 20 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t delivered = PTHREAD_COND_INITIALIZER;
static struct tgl_id_map open_requests;

static void register_request(struct tgl_request *request) {
    pthread_mutex_lock(&lock);
    tgl_id_map_put(&open_requests, request->id, request);
    pthread_mutex_unlock(&lock);
}

void tgl_request_open(struct tgl_request *request, enum tgl_request_kind kind) {
    *request = (struct tgl_request){.id = tgl_session_new_id(), .kind = kind};
    register_request(request);
}

void tgl_request_open_mapping(struct tgl_request *request, uint32_t id,
                              bool (*on_runs)(struct tgl_request *, const uint8_t *, size_t)) {
    *request = (struct tgl_request){.id = id, .kind = TGL_REQUEST_MAPPING_CHANGES, .on_runs = on_runs};
    register_request(request);
}

void tgl_request_open_contents(struct tgl_request *request, uint64_t size) {
    *request = (struct tgl_request){.id = tgl_session_new_id(), .kind = TGL_REQUEST_CONTENTS, .value = size};
    register_request(request);
}

void tgl_request_reset(struct tgl_request *request) {
    pthread_mutex_lock(&lock);
    tgl_byte_buffer_reset(&request->bytes, KEPT_SIZE);
    request->gl_error = request->egl_error = 0;
    request->is_complete = false;
    pthread_mutex_unlock(&lock);
}

void tgl_request_close(struct tgl_request *request) {
    if (!request->id)
        return;
    pthread_mutex_lock(&lock);
    tgl_id_map_remove(&open_requests, request->id);
    pthread_mutex_unlock(&lock);
    free(request->bytes.bytes);
    free(request->late_errors.bytes);
    *request = (struct tgl_request){0};
}

bool tgl_request_wait(struct tgl_request *request, uint64_t deadline_ns) {
    const struct timespec deadline = tgl_timespec(deadline_ns);
    pthread_mutex_lock(&lock);
    for (int timed_out = 0; !request->is_complete && !request->is_abandoned && !tgl_session_lost() && !timed_out;)
        timed_out = deadline_ns == TGL_FOREVER ? pthread_cond_wait(&delivered, &lock)
                                               : pthread_cond_clockwait(&delivered, &lock, CLOCK_MONOTONIC, &deadline);
    pthread_mutex_unlock(&lock);
    return request->is_complete;
}

struct tgl_byte_buffer tgl_request_take_debug_records(struct tgl_request *events) {
    pthread_mutex_lock(&lock);
    const struct tgl_byte_buffer records = events->bytes;
    events->bytes = (struct tgl_byte_buffer){0};
    events->is_complete = false;
    pthread_mutex_unlock(&lock);
    return records;
}

struct tgl_byte_buffer tgl_request_take_late_errors(struct tgl_request *events) {
    pthread_mutex_lock(&lock);
    const struct tgl_byte_buffer errors = events->late_errors;
    events->late_errors = (struct tgl_byte_buffer){0};
    events->has_late_errors = false;
    pthread_mutex_unlock(&lock);
    return errors;
}

static struct tgl_request *find_open(uint32_t id, enum tgl_request_kind kind) {
    struct tgl_request *request = tgl_id_map_get(&open_requests, id);
    return request && request->kind == kind && (kind >= TGL_REQUEST_CONTEXT_EVENTS || !request->is_complete) ? request
                                                                                                             : NULL;
}

static void append_packed(struct tgl_request *request, const ProtobufCMessage *message) {
    uint8_t *room = tgl_byte_buffer_grow(&request->bytes, protobuf_c_message_get_packed_size(message));
    if (room)
        protobuf_c_message_pack(message, room);
}

static const char *deliver_reply(uint32_t id, const Tgl__Reply *end, const struct tgl_packet *packet) {
    struct tgl_request *request = find_open(id, TGL_REQUEST_REPLY);
    if (!request)
        return "a reply that nothing asked for";
    if (request->bytes.size > TGL_MAX_REPLY)
        return "a reply that is too long";
    tgl_byte_buffer_append(&request->bytes, packet->payload, packet->payload_size);
    if (end && end->context_info)
        append_packed(request, &end->context_info->base);
    if (request->bytes.failed)
        return "a reply that there is no memory for";
    if (end) {
        request->gl_error = end->gl_error;
        request->egl_error = end->egl_error;
        request->in_primitive = end->in_primitive;
        request->value = end->memory_room;
        request->is_complete = true;
    }
    return NULL;
}

static const char *deliver_contents(const Tgl__BufferContents *message, const struct tgl_packet *packet) {
    struct tgl_request *request = find_open(message->request, TGL_REQUEST_CONTENTS);
    if (!request)
        return NULL;
    if (packet->payload_size > request->value - request->bytes.size)
        return "more of a buffer than was asked for";
    tgl_byte_buffer_append(&request->bytes, packet->payload, packet->payload_size);
    request->is_complete = message->is_last;
    return NULL;
}

static void deliver_debug_message(const Tgl__DebugMessage *message) {
    struct tgl_request *events = find_open(message->context, TGL_REQUEST_CONTEXT_EVENTS);
    if (!events || events->bytes.size > MAX_DEBUG_RECORDS_SIZE || events->bytes.failed)
        return;
    const struct tgl_debug_record record = {message->source, message->type, message->id, message->severity,
                                            (uint32_t)TGL_MIN(message->text.len, TGL_MAX_DEBUG_TEXT)};
    tgl_byte_buffer_append(&events->bytes, &record, sizeof record);
    tgl_byte_buffer_append(&events->bytes, message->text.data, record.length);
    tgl_byte_buffer_append(&events->bytes, "", 1);
    events->is_complete = true;
}

static void deliver_error(const Tgl__LateError *message) {
    struct tgl_request *events = find_open(message->context, TGL_REQUEST_CONTEXT_EVENTS);
    const struct tgl_late_error late = {message->span, message->gl_error};
    if (events && !late.span) {
        /* Like the driver's own flag, this keeps the oldest error until it is taken. */
        atomic_compare_exchange_strong(&events->gl_error, &(uint32_t){0}, late.error);
    } else if (events && events->late_errors.size < TGL_MAX_LATE_ERRORS * sizeof late) {
        tgl_byte_buffer_append(&events->late_errors, &late, sizeof late);
        events->has_late_errors = true;
    }
}

/* A reset takes all contexts at once, so no push that is awaited now will come. Replies still do. */
static void deliver_reset(const Tgl__ContextReset *message) {
    struct tgl_request *events = find_open(message->context, TGL_REQUEST_CONTEXT_EVENTS);
    const bool is_known = message->status == GL_GUILTY_CONTEXT_RESET || message->status == GL_INNOCENT_CONTEXT_RESET;
    if (events)
        events->reset_status = is_known ? message->status : GL_UNKNOWN_CONTEXT_RESET;
    TGL_ID_MAP_EACH (entry, &open_requests) {
        struct tgl_request *request = entry->value;
        request->is_abandoned = request->kind != TGL_REQUEST_REPLY;
    }
}

static const char *deliver(const struct tgl_packet *packet) {
    const Tgl__Message *message = packet->message;
    struct tgl_request *request = NULL;
    switch (message->body_case) {
    case TGL__MESSAGE__BODY_REPLY: return deliver_reply(message->reply->request, message->reply, packet);
    case TGL__MESSAGE__BODY_REPLY_PART: return deliver_reply(message->reply_part->request, NULL, packet);
    case TGL__MESSAGE__BODY_BUFFER_CONTENTS: return deliver_contents(message->buffer_contents, packet);
    case TGL__MESSAGE__BODY_DEBUG_MESSAGE: deliver_debug_message(message->debug_message); return NULL;
    case TGL__MESSAGE__BODY_LATE_ERROR: deliver_error(message->late_error); return NULL;
    case TGL__MESSAGE__BODY_CONTEXT_RESET: deliver_reset(message->context_reset); return NULL;
    case TGL__MESSAGE__BODY_MAPPING_CHANGE:
        request = find_open(message->mapping_change->mapping, TGL_REQUEST_MAPPING_CHANGES);
        return request && !request->on_runs(request, packet->payload, packet->payload_size) ? "bytes outside a mapping"
                                                                                            : NULL;
    case TGL__MESSAGE__BODY_REFLECTION:
        if ((request = find_open(message->reflection->request, TGL_REQUEST_REFLECTION))) {
            message->reflection->request = 0; /* So that equal reflections have equal bytes. */
            append_packed(request, &message->reflection->base);
        }
        break;
    case TGL__MESSAGE__BODY_FENCE_SIGNALLED:
        request = find_open(message->fence_signalled->fence, TGL_REQUEST_FENCE);
        break;
    case TGL__MESSAGE__BODY_QUERY_RESULT:
        if ((request = find_open(message->query_result->request, TGL_REQUEST_QUERY))) {
            request->is_valid = message->query_result->valid;
            request->value = message->query_result->value;
        }
        break;
    default: return "a message of an unknown kind";
    }
    if (request)
        request->is_complete = true;
    return NULL;
}

const char *tgl_requests_deliver(const struct tgl_packet *packet) {
    pthread_mutex_lock(&lock);
    const char *fault = deliver(packet);
    pthread_mutex_unlock(&lock);
    if (packet->message->body_case != TGL__MESSAGE__BODY_REPLY_PART)
        pthread_cond_broadcast(&delivered);
    return fault;
}

/* Taking the lock keeps the signal from falling between a waiter's check and its wait. */
void tgl_requests_wake(void) {
    pthread_mutex_lock(&lock);
    pthread_cond_broadcast(&delivered);
    pthread_mutex_unlock(&lock);
}

void tgl_requests_forget(void) {
    pthread_mutex_init(&lock, NULL);
    pthread_cond_init(&delivered, NULL);
    open_requests = (struct tgl_id_map){0};
}
