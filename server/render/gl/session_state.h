/* The plain type of all that one session has on the server. session/session.c makes and frees it. Only the GL thread
 * uses it, but for the worker's counters. */
#pragma once

#include "server/render/calls/cache.h"
#include "server/render/gl/context_state.h"
#include "server/render/surfaces/surface.h"

/* mapping.h */
struct tglr_mappings {
    struct tgl_id_map by_id;
    LIST_HEAD(, tglr_mapping) watched;
    uint64_t snapshot_bytes;
    size_t unfinished_writes; /* Contexts and fences with work that may still write to a watched mapping. */
};

/* sync.h */
struct tglr_fences {
    LIST_HEAD(, tglr_fence_queue) queues;
    struct tgl_id_map by_id;
    size_t count;
};

struct tglr_session {
    struct tglr_worker worker;
    struct tglr_surfaces surfaces;
    struct tgl_id_map contexts, images;
    struct tgl_id_map lost_contexts; /* The ids of those that a reset took; see session/reset.h. */
    bool takes_resets;
    struct tglr_slot_pool slot_pool;
    struct tglr_cache cache;
    struct tglr_mappings mappings;
    struct tglr_fences fences;
    bool has_pending;           /* There may be fences, queries or writes to poll. */
    bool renders_conditionally; /* At any time so far. */
    bool is_ending;             /* All is being freed, so nothing more is pushed or collected. */
    struct tglr_call call;      /* Its context is NULL between batches. */
};
