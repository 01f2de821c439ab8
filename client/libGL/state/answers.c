#include "client/libGL/state/answers.h"

#include "client/libGL/state/unchecked.h"
#include "client/libGL/stream/cache_folder.h"
#include "common/clock.h"
#include "common/id_map.h"

#include <pthread.h>

enum {
    MAX_ANSWERS = 1 << 15,
    MAX_ANSWER_SIZE = 512,
    DISK_CAPACITY = 32 << 20,
    SAVING_SHARE = 50, /* Saving takes at most one part in so many of the app's time. */
};

/* A driver's entry on disk is a row of these, packed, in the machine's byte order. */
struct __attribute__((packed)) answer {
    tgl_key key;
    uint16_t size;
    uint8_t bytes[];
};

struct tgl_answers {
    struct tgl_hash identity;
    /* A key's high half, which is never 0, is its id. Of two that collide, the later stays. */
    struct tgl_id_map lasting, private;
    bool is_unsaved;
    bool has_started_over; /* It was full, and what is on disk would only fill it again. */
    struct tgl_answers *next;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct tgl_answers *drivers;
static struct tgl_store *store;
static _Atomic bool any_is_unsaved;

static uint32_t id_of(tgl_key key) {
    assert(key & TGL_EMPTY_KEY);
    return (uint32_t)(key >> 32);
}

static struct tgl_id_map *map_for(struct tgl_answers *answers, tgl_key key) {
    return key & TGL_KEY_PRIVATE ? &answers->private : &answers->lasting;
}

static void put(struct tgl_id_map *map, tgl_key key, const uint8_t *bytes, size_t size) {
    struct answer *answer = tgl_checked(malloc(sizeof *answer + size));
    *answer = (struct answer){key, (uint16_t)size};
    memcpy(answer->bytes, bytes, size);
    free(tgl_id_map_remove(map, id_of(key)));
    tgl_id_map_put(map, id_of(key), answer);
}

/* Adds what other processes have saved, as far as it is well formed. What this one knows stands. */
static void load(struct tgl_answers *answers) {
    size_t size = 0;
    uint8_t *entry = store ? tgl_store_get(store, answers->identity, &size) : NULL;
    for (size_t at = 0; entry && size - at >= sizeof(struct answer) && answers->lasting.count < MAX_ANSWERS;) {
        const struct answer *answer = (const struct answer *)(entry + at);
        at += sizeof *answer + answer->size;
        if (at > size || answer->size > MAX_ANSWER_SIZE || !(answer->key & TGL_EMPTY_KEY) ||
            answer->key & TGL_KEY_FLAGS)
            break;
        if (!tgl_id_map_get(&answers->lasting, id_of(answer->key)))
            put(&answers->lasting, answer->key, answer->bytes, answer->size);
    }
    free(entry);
}

static void save(struct tgl_answers *answers) {
    if (!answers->has_started_over)
        load(answers);
    struct tgl_byte_buffer entry = {0};
    TGL_ID_MAP_EACH (each, &answers->lasting) {
        const struct answer *answer = each->value;
        tgl_byte_buffer_append(&entry, answer, sizeof *answer + answer->size);
    }
    if (!entry.failed)
        tgl_store_put(store, answers->identity, entry.bytes, entry.size);
    free(entry.bytes);
    answers->is_unsaved = answers->has_started_over = false;
}

void tgl_answers_save(bool is_last_chance) {
    static uint64_t not_before_ns;
    if (!any_is_unsaved)
        return;
    pthread_mutex_lock(&lock);
    const uint64_t start = tgl_now_ns();
    if (is_last_chance || start >= not_before_ns) {
        for (struct tgl_answers *answers = drivers; store && answers; answers = answers->next)
            if (answers->is_unsaved)
                save(answers);
        any_is_unsaved = false;
        not_before_ns = start + (tgl_now_ns() - start) * SAVING_SHARE;
    }
    pthread_mutex_unlock(&lock);
}

/* Keys name a surface's format by the id of its config, so the server's list of those is part of the identity. */
static struct tgl_hash with_configs(struct tgl_hash identity) {
    const Tgl__Device *device = tgl_session_device();
    for (size_t i = 0; device && i < device->n_configs; i++) {
        const Tgl__Config *config = device->configs[i];
        const uint32_t format[] = {
            config->id,         config->red_bits,     config->green_bits, config->blue_bits,      config->alpha_bits,
            config->depth_bits, config->stencil_bits, config->samples,    config->floating_point, config->srgb_capable};
        identity = tgl_hash_extend(identity, format, sizeof format);
    }
    return identity;
}

struct tgl_answers *tgl_answers_of(struct tgl_hash identity) {
    identity = with_configs(identity);
    pthread_mutex_lock(&lock);
    if (!store)
        store = tgl_cache_folder_open("answers", "TELEGL_ANSWER_CACHE", DISK_CAPACITY);
    struct tgl_answers *answers = drivers;
    while (answers && !tgl_hash_equal(answers->identity, identity))
        answers = answers->next;
    if (!answers) {
        answers = TGL_NEW(struct tgl_answers);
        *answers = (struct tgl_answers){.identity = identity, .next = drivers};
        drivers = answers;
        load(answers);
    }
    pthread_mutex_unlock(&lock);
    return answers;
}

void tgl_answers_forget(void) {
    pthread_mutex_init(&lock, NULL);
    drivers = NULL;
    any_is_unsaved = false;
}

static const struct answer *find(struct tgl_answers *answers, tgl_key key) {
    const struct answer *answer = tgl_id_map_get(map_for(answers, key), id_of(key));
    return answer && answer->key == (key & ~(tgl_key)TGL_KEY_PROVISIONAL) ? answer : NULL;
}

/* Returns the size of the answer, or -1. */
static int copy_answer(struct tgl_answers *answers, tgl_key key, uint8_t *bytes, size_t room) {
    if (!key)
        return -1;
    pthread_mutex_lock(&lock);
    const struct answer *answer = find(answers, key);
    const int size = answer && answer->size <= room ? answer->size : -1;
    if (size >= 0)
        memcpy(bytes, answer->bytes, answer->size);
    pthread_mutex_unlock(&lock);
    return size;
}

static void keep_answer(struct tgl_answers *answers, tgl_key key, const uint8_t *bytes, size_t size) {
    if (!key || key & TGL_KEY_PROVISIONAL || size > MAX_ANSWER_SIZE || tgl_unchecked_is_in_use())
        return;
    pthread_mutex_lock(&lock);
    const struct answer *known = find(answers, key);
    if (!known || known->size != size || memcmp(known->bytes, bytes, size) != 0) {
        struct tgl_id_map *map = map_for(answers, key);
        const bool is_full = map->count == MAX_ANSWERS;
        if (is_full)
            tgl_id_map_clear(map, free);
        put(map, key, bytes, size);
        if (map == &answers->lasting) {
            answers->has_started_over |= is_full;
            any_is_unsaved = answers->is_unsaved = true;
        }
    }
    pthread_mutex_unlock(&lock);
}

bool tgl_answer_recall(struct tgl_answers *answers, tgl_key key, struct tgl_stream *stream) {
    static _Thread_local uint8_t recalled[MAX_ANSWER_SIZE];
    if (tgl_stream_is_lost(stream) || tgl_unchecked_is_in_use())
        return false;
    const int size = copy_answer(answers, key, recalled, sizeof recalled);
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

tgl_key tgl_key_recall(struct tgl_answers *answers, tgl_key key) {
    tgl_key value = 0;
    const bool is_whole = copy_answer(answers, key, (uint8_t *)&value, sizeof value) == sizeof value;
    return is_whole && value & TGL_EMPTY_KEY && !(value & TGL_KEY_FLAGS) ? value : 0;
}

void tgl_key_remember(struct tgl_answers *answers, tgl_key key, tgl_key value) {
    if (value && !(value & TGL_KEY_FLAGS))
        keep_answer(answers, key, (const uint8_t *)&value, sizeof value);
}
