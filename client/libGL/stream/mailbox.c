#include "client/libGL/stream/mailbox.h"

#include "client/libGL/stream/session.h"
#include "common/clock.h"
#include "common/gl/wire.h"
#include "common/id_map.h"

#include <pthread.h>

enum { KEPT_SIZE = 1 << 20, MAX_NEWS_SIZE = 4 << 20 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t delivered = PTHREAD_COND_INITIALIZER;
static struct tgl_id_map letters;

void tgl_letter_expect(struct tgl_letter *letter, enum tgl_letter_kind kind) {
    *letter = (struct tgl_letter){.id = tgl_session_new_id(), .kind = kind};
    pthread_mutex_lock(&lock);
    tgl_id_map_put(&letters, letter->id, letter);
    pthread_mutex_unlock(&lock);
}

void tgl_letter_renew(struct tgl_letter *letter) {
    pthread_mutex_lock(&lock);
    tgl_byte_buffer_reset(&letter->bytes, KEPT_SIZE);
    letter->gl_error = letter->egl_error = 0;
    letter->arrived = false;
    pthread_mutex_unlock(&lock);
}

void tgl_letter_cancel(struct tgl_letter *letter) {
    if (!letter->id)
        return;
    pthread_mutex_lock(&lock);
    tgl_id_map_remove(&letters, letter->id);
    pthread_mutex_unlock(&lock);
    free(letter->bytes.bytes);
    *letter = (struct tgl_letter){0};
}

bool tgl_letter_wait(struct tgl_letter *letter, uint64_t deadline_ns) {
    const struct timespec deadline = tgl_timespec(deadline_ns);
    pthread_mutex_lock(&lock);
    for (int timed_out = 0; !letter->arrived && !tgl_session_lost() && !timed_out;)
        timed_out = deadline_ns == TGL_FOREVER ? pthread_cond_wait(&delivered, &lock)
                                               : pthread_cond_clockwait(&delivered, &lock, CLOCK_MONOTONIC, &deadline);
    pthread_mutex_unlock(&lock);
    return letter->arrived;
}

struct tgl_byte_buffer tgl_news_take_records(struct tgl_letter *news) {
    pthread_mutex_lock(&lock);
    const struct tgl_byte_buffer records = news->bytes;
    news->bytes = (struct tgl_byte_buffer){0};
    news->arrived = false;
    pthread_mutex_unlock(&lock);
    return records;
}

uint32_t tgl_news_take_error(struct tgl_letter *news) {
    pthread_mutex_lock(&lock);
    const uint32_t error = news->gl_error;
    news->gl_error = 0;
    pthread_mutex_unlock(&lock);
    return error;
}

static struct tgl_letter *expected(uint32_t id, enum tgl_letter_kind kind) {
    struct tgl_letter *letter = tgl_id_map_get(&letters, id);
    return letter && letter->kind == kind && (kind == TGL_LETTER_NEWS || !letter->arrived) ? letter : NULL;
}

static void append_packed(struct tgl_letter *letter, const ProtobufCMessage *message) {
    uint8_t *room = tgl_byte_buffer_grow(&letter->bytes, protobuf_c_message_get_packed_size(message));
    if (room)
        protobuf_c_message_pack(message, room);
}

static const char *deliver_reply(uint32_t request, const Tgl__Reply *end, const struct tgl_packet *packet) {
    struct tgl_letter *letter = expected(request, TGL_LETTER_REPLY);
    if (!letter)
        return "a reply that nothing asked for";
    if (letter->bytes.size > TGL_MAX_REPLY)
        return "a reply that is too long";
    tgl_byte_buffer_append(&letter->bytes, packet->payload, packet->payload_size);
    if (end && end->context_info)
        append_packed(letter, &end->context_info->base);
    if (letter->bytes.failed)
        return "a reply that there is no memory for";
    if (end) {
        letter->gl_error = end->gl_error;
        letter->egl_error = end->egl_error;
        letter->arrived = true;
    }
    return NULL;
}

static void deliver_debug_message(const Tgl__DebugMessage *message) {
    struct tgl_letter *news = expected(message->context, TGL_LETTER_NEWS);
    if (!news || news->bytes.size > MAX_NEWS_SIZE || news->bytes.failed)
        return;
    const struct tgl_debug_record record = {message->source, message->type, message->id, message->severity,
                                            (uint32_t)TGL_MIN(message->text.len, TGL_MAX_DEBUG_TEXT)};
    tgl_byte_buffer_append(&news->bytes, &record, sizeof record);
    tgl_byte_buffer_append(&news->bytes, message->text.data, record.length);
    tgl_byte_buffer_append(&news->bytes, "", 1);
    news->arrived = true;
}

static const char *deliver(const struct tgl_packet *packet) {
    const Tgl__Message *message = packet->message;
    struct tgl_letter *letter = NULL;
    switch (message->body_case) {
    case TGL__MESSAGE__BODY_REPLY: return deliver_reply(message->reply->request, message->reply, packet);
    case TGL__MESSAGE__BODY_REPLY_PART: return deliver_reply(message->reply_part->request, NULL, packet);
    case TGL__MESSAGE__BODY_DEBUG_MESSAGE: deliver_debug_message(message->debug_message); return NULL;
    case TGL__MESSAGE__BODY_LATE_ERROR:
        if ((letter = expected(message->late_error->context, TGL_LETTER_NEWS)) && !letter->gl_error)
            letter->gl_error = message->late_error->gl_error;
        return NULL;
    case TGL__MESSAGE__BODY_REFLECTION:
        if ((letter = expected(message->reflection->request, TGL_LETTER_REFLECTION))) {
            message->reflection->request = 0; /* So that equal reflections have equal bytes. */
            append_packed(letter, &message->reflection->base);
        }
        break;
    case TGL__MESSAGE__BODY_FENCE_SIGNALLED:
        letter = expected(message->fence_signalled->fence, TGL_LETTER_FENCE);
        break;
    case TGL__MESSAGE__BODY_QUERY_RESULT:
        if ((letter = expected(message->query_result->request, TGL_LETTER_QUERY))) {
            letter->valid = message->query_result->valid;
            letter->value = message->query_result->value;
        }
        break;
    default: return "a message of an unknown kind";
    }
    if (letter)
        letter->arrived = true;
    return NULL;
}

const char *tgl_mailbox_deliver(const struct tgl_packet *packet) {
    pthread_mutex_lock(&lock);
    const char *fault = deliver(packet);
    pthread_mutex_unlock(&lock);
    if (packet->message->body_case != TGL__MESSAGE__BODY_REPLY_PART)
        pthread_cond_broadcast(&delivered);
    return fault;
}

void tgl_mailbox_wake(void) {
    pthread_mutex_lock(&lock);
    pthread_cond_broadcast(&delivered);
    pthread_mutex_unlock(&lock);
}

void tgl_mailbox_forget(void) {
    pthread_mutex_init(&lock, NULL);
    pthread_cond_init(&delivered, NULL);
    letters = (struct tgl_id_map){0};
}
