/* Moves pixels to, from and between pbuffers. The first four bind the helper context, and leave it bound. Pixels in
 * memory are BGRA, tightly packed, bottom row first. */
#pragma once

#include "server/render/device/driver_context.h"
#include "server/render/frames/frame_sender.h"

struct tglr_area {
    int x, y, width, height;
};

/* False if the session has ended. */
bool tglr_pixels_read(struct tglr_worker *worker, EGLSurface buffer, struct tglr_area area, uint8_t *pixels);
void tglr_pixels_write(struct tglr_worker *worker, EGLSurface buffer, struct tglr_area area, const uint8_t *pixels);
void tglr_pixels_copy(struct tglr_worker *worker, EGLSurface from, EGLSurface to, struct tglr_area area,
                      GLbitfield mask);
void tglr_pixels_clear(struct tglr_worker *worker, EGLSurface buffer);

/* Starts the current context's work, and gives a fence for its end. Gives none if the work is done on return. */
EGLSync tglr_pixels_fence(struct tglr_worker *worker);
/* For the sender's thread, which reads with a context of its own, and takes over the fence. The area begins at the
 * origin. */
struct tglr_frame_source tglr_pixels_source(struct tglr_worker *worker, EGLSurface buffer, EGLSync drawn,
                                            struct tglr_area area, enum tglr_alpha alpha);
