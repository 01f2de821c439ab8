/* Moves pixels to, from and between pbuffers. Each call binds the helper context, and leaves it bound. Pixels in memory
 * are BGRA, tightly packed, bottom row first. */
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

/* Copies the colours, and leaves `to` free for another thread to bind. False if the session has ended. */
bool tgl_pixels_hand_over(struct tgl_session *session, EGLSurface from, EGLSurface to, struct tgl_area area);
/* For the sender's thread, which reads with a context of its own. The area begins at the origin. */
struct tgl_frame_source tgl_pixels_source(struct tgl_session *session, EGLSurface buffer, struct tgl_area area);
