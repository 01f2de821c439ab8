/* Runs one session against the driver: the queue between the link's thread and the GL thread, and the GL thread's
 * loop. */
#pragma once

#include "common/link/link.h"
#include "server/render/device/worker.h"

#include <stdatomic.h>

struct tglr_renderer;

struct tglr_renderer *tglr_renderer_new(struct tglr_device *device, const struct tglr_limits *limits);
const struct tglr_counters *tglr_renderer_counters(struct tglr_renderer *renderer);

/* What to give the link. Packets that come before tglr_renderer_run() wait for it. */
struct tgl_link_events tglr_renderer_events(struct tglr_renderer *renderer);

/* Makes this the GL thread until the link closes. Returns NULL, or why the session failed; the client has been told. */
const char *tglr_renderer_run(struct tglr_renderer *renderer, struct tgl_link *link);
void tglr_renderer_free(struct tglr_renderer *renderer);
