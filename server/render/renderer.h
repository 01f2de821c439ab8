/* Runs one session's messages against the driver. */
#pragma once

#include "common/link/link.h"
#include "server/render/device.h"

#include <stdatomic.h>

/* 0 is no limit. */
struct tgl_render_limits {
    uint32_t surface_size; /* The longer side, in pixels. */
    uint32_t frames_per_second;
    uint64_t memory_bytes; /* Buffers, textures, renderbuffers and surfaces. */
    /* May be NULL. Asked before the session grows to this total, since the quota is shared with other sessions. */
    bool (*claim_memory)(uint64_t bytes);
    uint64_t cache_bytes;
    const char *cache_directory; /* The tenant's own; NULL for no cache. */
};

/* Any thread may read these. */
struct tgl_render_counters {
    _Atomic uint64_t frames, frame_ns; /* The second sums the time spent on calls, and on waiting for the renderer. */
    _Atomic uint64_t links, link_failures;
    _Atomic uint64_t memory_bytes, quota_refusals;
    _Atomic uint64_t busy_since_ns;    /* When the message in hand was begun, or 0 while idle or held back. */
    _Atomic uint64_t drawing_since_ns; /* When the wait for a frame's pixels began, or 0. */
};

struct tgl_renderer;

struct tgl_renderer *tgl_renderer_new(struct tgl_device *device, const struct tgl_render_limits *limits);
const struct tgl_render_counters *tgl_renderer_counters(struct tgl_renderer *renderer);

/* What to give the link. Packets that come before tgl_renderer_run() wait for it. */
struct tgl_link_events tgl_renderer_events(struct tgl_renderer *renderer);

/* Makes this the GL thread until the link closes. Returns NULL, or why the session failed; the client has been told. */
const char *tgl_renderer_run(struct tgl_renderer *renderer, struct tgl_link *link);
void tgl_renderer_free(struct tgl_renderer *renderer);
