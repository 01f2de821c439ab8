/* What the client knows of a context and of its share group. A context belongs to the thread that it is current in;
 * a group's objects are used under its lock. */
#pragma once

#include "client/libGL/context/context.h"
#include "client/libGL/state/arrays.h"
#include "client/libGL/state/bindings.h"
#include "client/libGL/state/buffers.h"
#include "client/libGL/state/debug.h"
#include "client/libGL/state/drawable.h"
#include "client/libGL/state/errors.h"
#include "client/libGL/state/lists.h"
#include "client/libGL/state/mirror.h"
#include "client/libGL/state/names.h"
#include "client/libGL/state/programs.h"
#include "client/libGL/state/queries.h"
#include "client/libGL/state/setters.h"
#include "client/libGL/state/shapes.h"
#include "client/libGL/state/strings.h"
#include "client/libGL/stream/batch.h"
#include "client/libGL/stream/blobs.h"
#include "client/libGL/stream/session.h"
#include "client/libGL/stream/slots.h"
#include "client/libGL/stream/stream.h"
#include "common/message.h"
#include "proto/gl_encoders.h"

#include <pthread.h>

struct tgl_group {
    pthread_mutex_t lock; /* Recursive. The loop thread never takes it, so a holder may wait for the server. */
    uint32_t id;
    _Atomic unsigned contexts, unused_contexts;
    pthread_t first_thread;
    _Atomic bool has_thread, is_threaded, has_named_strings;
    struct tgl_names names[TGL_SHARED_CLASSES];
    struct tgl_id_map programs;
    struct tgl_shared_buffers buffers;
    struct tgl_shared_lists lists;
    struct tgl_shared_shapes shapes;
};

struct tgl_context {
    struct tgl_batch batch;
    bool in_primitive; /* Between a glBegin that was executed and its glEnd. */
    struct tgl_debug debug;
    struct tgl_group *group;
    struct tgl_arrays arrays;
    struct tgl_mirror mirror;
    struct tgl_bindings bindings;
    struct tgl_errors errors;
    struct tgl_list_state list;
    struct tgl_records records;
    struct tgl_queries queries;
    struct tgl_drawables drawables;
    struct tgl_shapes shapes;
    struct tgl_strings strings;
    struct tgl_slots slots;
    struct tgl_blob_memory blobs;
    struct tgl_names names[TGL_NO_CLASS - TGL_SHARED_CLASSES];
    struct tgl_letter news; /* Its id is the context's. */

    uint32_t id;
    unsigned generation;
    bool is_es, is_core, loses_on_reset, flushes_on_release;
    unsigned version;         /* 10 * major + minor */
    struct tgl_hash identity; /* Of all that the driver said about itself. */
    uint64_t frames;
    unsigned active_feedbacks;
    const char *waiting_for; /* The name that round trips are counted under, if not the call's own. */
    bool is_current, was_current, is_destroyed;
};

extern _Thread_local struct tgl_context *tgl_current __attribute__((tls_model("initial-exec")));

static inline bool tgl_context_is_lost(const struct tgl_context *ctx) {
    return tgl_session_lost() || ctx->generation != tgl_session_generation();
}

static inline void tgl_group_lock(struct tgl_context *ctx) {
    pthread_mutex_lock(&ctx->group->lock);
}

static inline void tgl_group_unlock(struct tgl_context *ctx) {
    pthread_mutex_unlock(&ctx->group->lock);
}

static inline uint8_t *tgl_call_begin(struct tgl_context *ctx, uint32_t opcode, size_t size) {
    if (TGL_UNLIKELY((size_t)(ctx->batch.end - ctx->batch.cursor) < sizeof opcode + size))
        tgl_batch_make_room(ctx, sizeof opcode + size);
    memcpy(ctx->batch.cursor, &opcode, sizeof opcode);
    return ctx->batch.cursor + sizeof opcode;
}

static inline bool tgl_waiting_over(struct tgl_context *ctx, bool result) {
    ctx->waiting_for = NULL;
    return result;
}

/* The truth of a call of our own, whose wait is counted under a name that users know. */
#define TGL_WAITING_FOR(ctx, name, call) tgl_waiting_over(ctx, ((ctx)->waiting_for = (name), (call)))
