/* What every floor of the worker needs: the device, the link to the client, the tenant's limits, the counters, and
 * why the session has failed. Only the GL thread uses it, but for the counters.
 *
 * A failure never unwinds. It is noted here, the call in hand runs to its end, and the batch loop stops before the
 * next. So code that can fail the session must leave its records in order, as it would otherwise. */
#pragma once

#include "common/message.h"
#include "common/util.h"
#include "server/render/device/device.h"

#include <stdatomic.h>

/* 0 is no limit. */
struct tglr_limits {
    uint32_t surface_size; /* The longer side, in pixels. */
    uint32_t frames_per_second;
    uint64_t memory_bytes; /* Buffers, textures, renderbuffers and surfaces. */
    /* May be NULL. Asked before the session grows to this total, since the quota is shared with other sessions. */
    bool (*claim_memory)(uint64_t bytes);
    uint64_t (*memory_of_others)(void); /* May be NULL. What those sessions hold. */
    uint64_t cache_bytes;
    const char *cache_directory; /* The tenant's own; NULL for no cache. */
};

/* Any thread may read these. */
struct tglr_counters {
    _Atomic uint64_t frames, frame_ns; /* The second sums the time spent on calls, and on waiting for the renderer. */
    _Atomic uint64_t links, link_failures, resets;
    _Atomic uint64_t memory_bytes, quota_refusals;
    _Atomic uint64_t staging_bytes;    /* In slots, cache pins and cache writes. They are outside the quota. */
    _Atomic uint64_t busy_since_ns;    /* When the message in hand was begun, or 0 while idle or held back. */
    _Atomic uint64_t drawing_since_ns; /* When the wait for a frame's pixels began, or 0. */
};

struct tglr_driver_context;

struct tglr_worker {
    struct tglr_device *device;
    struct tgl_link *link;
    struct tglr_limits limits;
    struct tglr_counters counters;

    /* What the GL thread has bound; see tglr_egl_bind(). */
    struct tglr_egl_binding {
        EGLContext context;
        EGLSurface draw, read;
    } bound;
    struct tglr_driver_context *current; /* NULL while one of the worker's own contexts is bound, or none. */
    EGLSync handed_over; /* On the GPU path, the end of all work so far in other contexts; see tglr_egl_hand_over(). */

    char failure[TGL_REASON_SIZE]; /* Empty while all is well. */
    /* Set if the failure is a reset of the device, which the session may yet survive; see session/reset.h. */
    struct tglr_reset {
        GLenum status;
        uint32_t context; /* The one that was given that status. */
    } reset;
};

/* Takes over the payload, which may be NULL. Blocks while the client is too far behind. */
void tglr_worker_push(struct tglr_worker *worker, const Tgl__Message *message, struct tgl_payload *payload);
#define TGLR_PUSH(worker, KIND, field, body) tglr_worker_push(worker, TGL_MESSAGE(KIND, field, body), NULL)

/* Ends the session after the call in hand. The first reason stays. */
void tglr_worker_fail(struct tglr_worker *worker, const char *format, ...) TGL_PRINTF(2);

/* Around each wait for something other than the driver, which the watchdog must not take for a hang. */
void tglr_worker_pause(struct tglr_worker *worker);
void tglr_worker_resume(struct tglr_worker *worker);

/* What the tenant's sessions together leave of the memory quota, and at least 1. 0 without a quota. */
uint64_t tglr_memory_room(const struct tglr_worker *worker);
/* Whether the memory quota has room to swap so many bytes for so many. The caller then changes memory_bytes. */
bool tglr_memory_fits(struct tglr_worker *worker, uint64_t freed, uint64_t taken);
/* The same, but a "no" is counted as a refusal. */
bool tglr_memory_allows(struct tglr_worker *worker, uint64_t freed, uint64_t taken);
