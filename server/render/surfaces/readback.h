/* Moves pixels to, from and between pbuffers. The first four bind the helper context, and leave it bound. Pixels in
 * memory are BGRA, tightly packed, bottom row first. */
#pragma once

#include "server/render/calls/call.h"
#include "server/render/frames/frame_sender.h"

struct tgl_area {
    int x, y, width, height;
};

/* False if the session has ended. */
bool tgl_pixels_read(struct tgl_session *session, EGLSurface buffer, struct tgl_area area, uint8_t *pixels);
void tgl_pixels_write(struct tgl_session *session, EGLSurface buffer, struct tgl_area area, const uint8_t *pixels);
void tgl_pixels_copy(struct tgl_session *session, EGLSurface from, EGLSurface to, struct tgl_area area,
                     GLbitfield mask);
void tgl_pixels_clear(struct tgl_session *session, EGLSurface buffer);

/* Starts the current context's work, and gives a fence for its end. Gives none if the work is done on return. */
EGLSync tgl_pixels_fence(struct tgl_session *session);
/* For the sender's thread, which reads with a context of its own, and takes over the fence. The area begins at the
 * origin. */
struct tgl_frame_source tgl_pixels_source(struct tgl_session *session, EGLSurface buffer, EGLSync drawn,
                                          struct tgl_area area, enum tgl_alpha alpha);
