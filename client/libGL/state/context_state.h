/* The plain types of a context and of a share group. Each part belongs to the module of its name, and the context's
 * own floor makes and frees them all.
 *
 * A context belongs to the thread that it is current in. A group's objects are used only under its lock. */
#pragma once

#include "client/libGL/stream/blobs.h"
#include "common/gl/pnames.h"
#include "proto/gl_functions.h"

#include <pthread.h>

struct tgl_group {
    pthread_mutex_t lock; /* Recursive. The loop thread never takes it, so a holder may wait for the server. */
    _Atomic unsigned contexts, unused_contexts;
    pthread_t first_thread;
    _Atomic bool was_shared, has_thread, is_threaded, has_named_strings;
    struct tgl_namespaces *namespaces;
    struct tgl_shared_buffers *buffers;
    struct tgl_shared_lists *lists;
    struct tgl_id_map syncs;
    struct tgl_object *default_textures[TGL_TEXTURE_TARGETS];
    /* Goes up when a call changes the images or parameters of a texture that the client cannot tell. */
    uint64_t blind_texture_changes;
    /* Goes up with each change to the images of any texture or renderbuffer. */
    uint64_t image_changes;
    /* gl/program_binary.h */
    struct tgl_hash witness;
    bool has_witness;
};

/* A driver refuses most calls between glBegin and glEnd, but it may also have refused the glBegin. */
enum tgl_primitive { TGL_OUTSIDE_PRIMITIVE, TGL_MAYBE_IN_PRIMITIVE, TGL_IN_PRIMITIVE };

/* Whether the driver has a function. Present is 0, so that the usual case is quick to test. */
enum tgl_availability { TGL_PRESENT, TGL_NOT_LOOKED_UP, TGL_NOT_PROMISED, TGL_ABSENT };

/* The forms of the calls that have set properties since the last reply; see property.h. */
struct tgl_unjudged_forms {
    struct tgl_verdict *verdict;
    struct tgl_byte_buffer forms;
};

struct tgl_context {
    struct tgl_stream stream;
    uint8_t primitive;  /* An enum tgl_primitive. */
    uint16_t list_mode; /* 0 unless a display list is being compiled. */
    /* The call being mirrored may or may not have run, so whatever it would set becomes unknown. */
    bool is_uncertain;
    /* The call being mirrored comes from a display list, of which the driver has run the rest too. */
    bool is_replaying;

    struct tgl_group *group;
    struct tgl_uploader uploader;
    struct tgl_answers *answers;
    struct tgl_arrays *arrays;
    uint64_t *asked_state; /* A key for each row of its table; NULL until one is asked for. */
    struct tgl_attribute_stack *attributes;
    struct tgl_audit *audit;
    struct tgl_bindings *bindings;
    struct tgl_client_attribute_stack *client_attributes;
    struct tgl_debug *debug;
    struct tgl_drawables *drawables;
    struct tgl_errors *errors;
    struct tgl_framebuffers *framebuffers;
    struct tgl_limits *limits;
    struct tgl_list_compiler *list_compiler;
    struct tgl_matrices *matrices;
    struct tgl_mirror *mirror;
    struct tgl_namespaces *namespaces;
    struct tgl_pacing *pacing;
    struct tgl_predictions *predictions; /* NULL until glGetError has waited for a distant server. */
    struct tgl_queries *queries;
    struct tgl_selection *selection;
    struct tgl_strings *strings;
    struct tgl_texture_units *texture_units;
    struct tgl_timeline *timeline;
    struct tgl_id_map unchecked_enums; /* To the name of their extension; see unchecked.h. */
    struct tgl_unjudged_forms unjudged;

    bool is_es, is_core, loses_on_reset, flushes_on_release;
    unsigned version;         /* 10 * major + minor */
    struct tgl_hash identity; /* Of all that the driver said about itself. */
    /* Transform feedback forbids some calls while it runs, and fewer while it is paused. */
    bool feedback_may_run, feedback_may_be_paused;
    bool may_use_pipeline, may_unclip_raster_position; /* The app has switched these on at some time. */
    bool is_current, was_current, is_destroyed;
    uint8_t availability[TGL_FUNCTION_COUNT]; /* Each an enum tgl_availability. */
};

static_assert(offsetof(struct tgl_context, stream) == 0, "the current context is found through its stream");

static inline struct tgl_context *tgl_current(void) {
    return (struct tgl_context *)tgl_current_stream;
}

static inline bool tgl_context_is_lost(const struct tgl_context *ctx) {
    return tgl_stream_is_lost(&ctx->stream);
}

static inline bool tgl_context_is_compatibility(const struct tgl_context *ctx) {
    return !ctx->is_core && !ctx->is_es;
}

static inline bool tgl_context_has_fixed_function(const struct tgl_context *ctx) {
    return ctx->is_es ? ctx->version < 20 : !ctx->is_core;
}

/* Whether the driver would answer a query now, with the state that the client is at. */
static inline bool tgl_context_can_ask(const struct tgl_context *ctx) {
    return !ctx->primitive && !ctx->is_replaying && !tgl_context_is_lost(ctx);
}

static inline void tgl_group_lock(struct tgl_context *ctx) {
    pthread_mutex_lock(&ctx->group->lock);
}

static inline void tgl_group_unlock(struct tgl_context *ctx) {
    pthread_mutex_unlock(&ctx->group->lock);
}

static inline void tgl_group_unlock_at_exit(struct tgl_context **ctx) {
    tgl_group_unlock(*ctx);
}

/* Holds the group's lock until the end of the enclosing block. */
#define TGL_LOCK_GROUP(ctx)                                                                                            \
    struct tgl_context *locked_context __attribute__((cleanup(tgl_group_unlock_at_exit), unused)) = (ctx);             \
    tgl_group_lock(locked_context)

/* Sends the calls so far if a context in another thread may use the objects that they change. */
static inline void tgl_group_publish(struct tgl_context *ctx) {
    if (ctx->group->is_threaded || ctx->group->unused_contexts)
        tgl_stream_submit(&ctx->stream);
}

/* The same for a change that the client's own records depend on, so even if no other thread has shown up yet. Call it
 * under the group's lock: then no other context can act on the changed record before the worker has the change. */
static inline void tgl_group_commit(struct tgl_context *ctx) {
    if (ctx->group->contexts > 1)
        tgl_stream_submit(&ctx->stream);
}
