/* The tenant's cache of uploads on the server's disk, by the hash of their bytes. Loading an entry may miss, so the
 * client waits for the answer. With it come the entries that were last used at about the same time. Those are
 * pinned: read, checked and kept in memory, so that loading one cannot fail and needs no wait.
 *
 * The client names the hash, and could lie. That is safe because a cache serves only its own tenant. */
#pragma once

#include "common/gl/gl.h"
#include "common/store.h"
#include "server/render/calls/slots.h"

#include <pthread.h>
#include <stdatomic.h>

struct tglr_cache {
    struct tglr_worker *worker;
    struct tgl_store *store;
    struct tgl_store_entry *entries; /* What was on disk when the session began. */
    struct tgl_id_map by_hash;       /* Entries, by some bits of their keys. Of two that collide it has one. */
    struct tglr_cache_pin *pins;     /* One for each entry. */
    size_t count;
    uint64_t pinned_bytes;

    /* Large entries are written by a thread of low priority, one at a time. */
    struct tgl_store *writer_store;
    struct tglr_cache_write *_Atomic waiting;
    _Atomic uint64_t waiting_bytes;
    _Atomic bool is_writing, is_closing;
    pthread_t writer;
    bool has_writer;
};

/* Tells the client what it holds. */
void tglr_cache_open(struct tglr_cache *cache, struct tglr_worker *worker);
void tglr_cache_close(struct tglr_cache *cache);

/* Stores a slot's data under the hash. */
void tglr_cache_keep(struct tglr_call *call, GLuint slot, const GLuint64 *hash);
/* Fills a slot from the cache. Without `wait`, the entry must be pinned. */
GLboolean tglr_cache_load(struct tglr_call *call, GLuint slot, const GLuint64 *hash, GLboolean wait);
