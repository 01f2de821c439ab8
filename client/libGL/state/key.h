/* Cache keys: 64-bit hashes of all that one of the driver's answers depends on. 0 is no key, and whatever is built from
 * no key is no key. The two lowest bits are flags, which a key passes on to those built from it. */
#pragma once

#include <stdint.h>
#include <string.h>

typedef uint64_t tgl_key;

enum {
    /* It stands for something that the client cannot describe, and means nothing to another process. */
    TGL_KEY_PRIVATE = 1,
    /* It counts on a call that the driver may yet refuse. It can be looked up, but nothing is stored under it. */
    TGL_KEY_PROVISIONAL = 2,
    TGL_KEY_FLAGS = TGL_KEY_PRIVATE | TGL_KEY_PROVISIONAL,
};

/* The key of nothing in particular. Every key has this bit. */
#define TGL_EMPTY_KEY (UINT64_C(1) << 63)

/* Mixes a number in, with two rounds of multiplying and folding. */
static inline tgl_key tgl_key_add(tgl_key key, uint64_t number) {
    uint64_t mixed = ((key & ~(uint64_t)TGL_KEY_FLAGS) + number * UINT64_C(0x9E3779B97F4A7C15));
    mixed = (mixed ^ mixed >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    mixed = (mixed ^ mixed >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    mixed ^= mixed >> 32;
    return key ? (mixed & ~(uint64_t)TGL_KEY_FLAGS) | (key & TGL_KEY_FLAGS) | TGL_EMPTY_KEY : 0;
}

static inline tgl_key tgl_key_join(tgl_key key, tgl_key other) {
    return key && other ? tgl_key_add(key, other & ~(uint64_t)TGL_KEY_FLAGS) | (other & TGL_KEY_FLAGS) : 0;
}

static inline tgl_key tgl_key_add_all(tgl_key key, const int64_t *numbers, size_t count) {
    for (size_t i = 0; i < count; i++)
        key = tgl_key_add(key, (uint64_t)numbers[i]);
    return key;
}

static inline tgl_key tgl_key_add_bytes(tgl_key key, const void *bytes, size_t size) {
    key = tgl_key_add(key, size);
    for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, (const uint8_t *)bytes + at, size - at < sizeof word ? size - at : sizeof word);
        key = tgl_key_add(key, word);
    }
    return key;
}

static inline tgl_key tgl_key_add_text(tgl_key key, const char *text) {
    return text ? tgl_key_add_bytes(key, text, strlen(text)) : 0;
}

#define TGL_KEY_ADD(key, ...)                                                                                          \
    tgl_key_add_all(key, (const int64_t[]){__VA_ARGS__}, sizeof((const int64_t[]){__VA_ARGS__}) / sizeof(int64_t))
#define TGL_KEY(...) TGL_KEY_ADD(TGL_EMPTY_KEY, __VA_ARGS__)

/* A private key that equals no other. Any thread. */
tgl_key tgl_key_unique(void);
