/* Moves pixels to, from and between pbuffers. The first four bind the helper context, and leave it bound. On the
 * GPU path only the first waits for the device. Pixels in memory are BGRA, tightly packed, bottom row first. */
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

/* Starts the work so far, and gives a fence for its end. Gives none if the work is done on return. */
EGLSync tglr_pixels_fence(struct tglr_worker *worker);

/* What the sender's thread needs to read one surface's frames. It must not change while one of them is unread. */
struct tglr_frame_reader {
    struct tglr_worker *worker;
    uint8_t *strip; /* Where it reads to: some rows at a time, or on the GPU path all of them. */
};
size_t tglr_pixels_strip_size(const struct tglr_device *device, uint32_t width, uint32_t height);

/* For the sender's thread, which reads with a context of its own, and takes over the fence. The area begins at the
 * origin. */
struct tglr_frame_source tglr_pixels_source(struct tglr_frame_reader *reader, EGLSurface buffer, EGLSync drawn,
                                            struct tglr_area area, enum tglr_alpha alpha);
