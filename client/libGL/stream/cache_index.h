/* What the server has said that the tenant's cache holds. Any thread. */
#pragma once

#include "common/store.h"
#include "proto/telegl.pb-c.h"

enum tgl_cache_state { TGL_CACHE_OFF, TGL_CACHE_ABSENT, TGL_CACHE_STORED, TGL_CACHE_PINNED };

/* A pinned entry is reported once: loading it unpins it. */
enum tgl_cache_state tgl_cache_index_take(struct tgl_hash hash);

void tgl_cache_index_add(const Tgl__CacheIndex *index);
void tgl_cache_index_forget(void);
