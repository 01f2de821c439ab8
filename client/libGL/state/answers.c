#include "client/libGL/state/answers.h"

#include "common/id_map.h"

#include <pthread.h>

enum { MAX_ANSWERS = 1 << 16, MAX_ANSWER_SIZE = 512 };

struct answer {
    tgl_key key;
    uint16_t size;
    uint8_t bytes[];
};

struct tgl_answers {
    struct tgl_hash identity;
    struct tgl_id_map
        by_key; /* A key's high half, which is never 0, is its id. Of two that collide, the later stays. */
    struct tgl_answers *next;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct tgl_answers *drivers;

struct tgl_answers *tgl_answers_of(struct tgl_hash identity) {
    pthread_mutex_lock(&lock);
    struct tgl_answers *answers = drivers;
    while (answers && !tgl_hash_equal(answers->identity, identity))
        answers = answers->next;
    if (!answers) {
        answers = TGL_NEW(struct tgl_answers);
        *answers = (struct tgl_answers){.identity = identity, .next = drivers};
        drivers = answers;
    }
    pthread_mutex_unlock(&lock);
    return answers;
}

void tgl_answers_forget(void) {
    pthread_mutex_init(&lock, NULL);
    drivers = NULL;
}

static uint32_t id_of(tgl_key key) {
    assert(key & TGL_EMPTY_KEY);
    return (uint32_t)(key >> 32);
}

/* Returns the size of the answer, or -1. */
static int copy_answer(struct tgl_answers *answers, tgl_key key, uint8_t *bytes, size_t room) {
    if (!key)
        return -1;
    pthread_mutex_lock(&lock);
    const struct answer *answer = tgl_id_map_get(&answers->by_key, id_of(key));
    const bool matches = answer && answer->key == (key & ~(tgl_key)TGL_KEY_PROVISIONAL) && answer->size <= room;
    const int size = matches ? answer->size : -1;
    if (matches)
        memcpy(bytes, answer->bytes, answer->size);
    pthread_mutex_unlock(&lock);
    return size;
}

static void keep_answer(struct tgl_answers *answers, tgl_key key, const uint8_t *bytes, size_t size) {
    if (!key || key & TGL_KEY_PROVISIONAL || size > MAX_ANSWER_SIZE)
        return;
    struct answer *answer = tgl_checked(malloc(sizeof *answer + size));
    *answer = (struct answer){key, (uint16_t)size};
    memcpy(answer->bytes, bytes, size);
    pthread_mutex_lock(&lock);
    if (answers->by_key.count == MAX_ANSWERS)
        tgl_id_map_clear(&answers->by_key, free);
    free(tgl_id_map_remove(&answers->by_key, id_of(key)));
    tgl_id_map_put(&answers->by_key, id_of(key), answer);
    pthread_mutex_unlock(&lock);
}

bool tgl_answer_recall(struct tgl_answers *answers, tgl_key key, struct tgl_stream *stream) {
    static _Thread_local uint8_t recalled[MAX_ANSWER_SIZE];
    const int size = tgl_stream_is_lost(stream) ? -1 : copy_answer(answers, key, recalled, sizeof recalled);
    if (size < 0)
        return false;
    stream->results = recalled;
    stream->results_size = (size_t)size;
    return true;
}

void tgl_answer_remember(struct tgl_answers *answers, tgl_key key, const struct tgl_stream *stream) {
    if (!stream->reply_error && stream->reply.bytes.size)
        keep_answer(answers, key, stream->reply.bytes.bytes, stream->reply.bytes.size);
}

enum tgl_form_status tgl_form_recall(struct tgl_answers *answers, tgl_key form) {
    uint8_t status = TGL_FORM_NEW;
    copy_answer(answers, form, &status, sizeof status);
    return status <= TGL_FORM_REFUSED ? status : TGL_FORM_NEW;
}

void tgl_form_remember(struct tgl_answers *answers, tgl_key form, enum tgl_form_status status) {
    keep_answer(answers, form, &(uint8_t){(uint8_t)status}, 1);
}
