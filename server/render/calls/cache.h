/* The tenant's cache of uploads, by the hash of their bytes. Loading an entry may miss, so the client waits for the
 * answer. With it come the entries that were used at about the same time, pinned in memory, which need no wait. */
#pragma once

#include "common/gl/gl.h"
#include "common/store.h"

#include <pthread.h>
#include <stdatomic.h>

struct tgl_call;
struct tgl_session;

struct tgl_cache {
    struct tgl_store *store;
    struct tgl_store_entry *entries;
    struct tgl_cache_pin *pins; /* One for each entry. */
    size_t count;
    uint64_t pinned_bytes;

    /* Large entries are written by a thread of low priority, one at a time. */
    struct tgl_store *writer_store;
    struct tgl_cache_write *_Atomic waiting;
    _Atomic uint64_t waiting_bytes;
    _Atomic bool is_writing, is_closing;
    pthread_t writer;
    bool has_writer;
};

/* Tells the client what it holds. */
void tgl_cache_open(struct tgl_session *session);
void tgl_cache_close(struct tgl_cache *cache);

void tgl_cache_keep(struct tgl_call *call, GLuint slot, const GLuint64 *hash);
GLboolean tgl_cache_load(struct tgl_call *call, GLuint slot, const GLuint64 *hash, GLboolean wait);
