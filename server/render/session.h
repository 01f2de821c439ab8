/* All that one session has on the server. Only the GL thread uses it. */
#pragma once

#include "common/id_map.h"
#include "common/message.h"
#include "common/util.h"
#include "server/render/calls/cache.h"
#include "server/render/calls/call.h"
#include "server/render/context.h"
#include "server/render/device_state.h"
#include "server/render/gl/mapping.h"
#include "server/render/renderer.h"

struct tgl_session {
    struct tgl_device *device;
    struct tgl_link *link;
    struct tgl_frame_sender *frames;
    struct tgl_render_limits limits;
    struct tgl_render_counters counters;
    struct tgl_id_map contexts, surfaces, images;
    struct tgl_mappings mappings;
    struct tgl_slot_data *spare_slot;
    struct tgl_call call;
    struct tgl_cache cache;
    struct tgl_pending_fence *fences, *last_fence;
    size_t fence_count;
    bool has_pending;                                  /* There may be fences or queries to poll. */
    bool renders_conditionally, could_see_spare_alpha; /* At any time so far. */
    uint64_t slot_bytes, next_frame_ns;

    struct tgl_egl_binding {
        EGLContext context;
        EGLSurface draw, read;
    } bound;
    struct tgl_render_context *current; /* NULL while the helper context is. */
    char failure[TGL_REASON_SIZE];
};

enum { TGL_MAX_CONTEXTS = 1024, TGL_MAX_SURFACES = 4096, TGL_MAX_IMAGES = 65536, TGL_MAX_FENCES = 1 << 20 };

/* Takes over the payload, which may be NULL. */
void tgl_session_push(struct tgl_session *session, const Tgl__Message *message, struct tgl_payload *payload);
#define TGL_PUSH(session, KIND, field, body) tgl_session_push(session, TGL_MESSAGE(KIND, field, body), NULL)

/* Ends the session after the call in hand. The first reason stays. */
void tgl_session_end(struct tgl_session *session, const char *format, ...) TGL_PRINTF(2);

/* Around each wait for something other than the driver, which the watchdog must not take for a hang. */
void tgl_session_pause_work(struct tgl_session *session);
void tgl_session_resume_work(struct tgl_session *session);

void tgl_session_handle(struct tgl_session *session, const struct tgl_packet *packet);

/* Pushes the fences and query results that have become ready. Returns whether some are still to come. */
bool tgl_session_poll(struct tgl_session *session);

void tgl_session_release(struct tgl_session *session);
