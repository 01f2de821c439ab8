/* A bounded cache of files named by 128-bit keys, which several processes may share.
 *
 * An entry is DIRECTORY/KEY, in hex: "TGLSTOR1", the key, the 128-bit XXH3 of the content, and the content. One that
 * does not check out is a miss and is removed. The entries used longest ago make room for new ones. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct tgl_hash {
    uint64_t low, high;
};

struct tgl_hash tgl_hash_bytes(const void *bytes, size_t size);

/* A hash of a history, and then these bytes. */
struct tgl_hash tgl_hash_extend(struct tgl_hash history, const void *bytes, size_t size);

static inline bool tgl_hash_equal(struct tgl_hash a, struct tgl_hash b) {
    return a.low == b.low && a.high == b.high;
}

enum { TGL_STORE_MAX_ENTRIES = 8192 };

struct tgl_store;

struct tgl_store_entry {
    struct tgl_hash key;
    uint64_t size, used_ns;
};

/* Makes the directory and its parents, for their owner only. NULL if it cannot. One thread at a time. */
struct tgl_store *tgl_store_open(const char *directory, uint64_t capacity);
void tgl_store_close(struct tgl_store *store);

/* The content, for the caller to free, or NULL. */
void *tgl_store_get(struct tgl_store *store, struct tgl_hash key, size_t *size);
void tgl_store_put(struct tgl_store *store, struct tgl_hash key, const void *content, size_t size);

/* The entries, last used first, for the caller to free. They have not been checked. */
struct tgl_store_entry *tgl_store_list(struct tgl_store *store, size_t *count);
