/* Encodes a session's frames and sends them, on a thread of its own. */
#pragma once

#include "common/link/link.h"

struct tgl_frame_sender;

/* One surface's sequence of pictures. Pixels are BGRA, tightly packed, bottom row first. */
struct tgl_frame_stream;

struct tgl_frame_sender *tgl_frame_sender_new(struct tgl_link *link);
void tgl_frame_sender_free(struct tgl_frame_sender *sender);

/* Loop thread. Takes over a packet that holds a FrameMessage. */
void tgl_frame_sender_deliver(struct tgl_frame_sender *sender, struct tgl_packet *packet);

/* The rest is for the GL thread only. */

struct tgl_frame_stream *tgl_frame_stream_new(struct tgl_frame_sender *sender, uint32_t surface);
/* Frames already submitted are still sent. */
void tgl_frame_stream_free(struct tgl_frame_stream *stream);

/* Room for the next picture; blocks while the encoder is behind. NULL if there is no memory for it. */
uint8_t *tgl_frame_stream_begin(struct tgl_frame_stream *stream, uint32_t width, uint32_t height);
void tgl_frame_stream_submit(struct tgl_frame_stream *stream, uint64_t sequence);

/* The exact picture last submitted, or NULL. Valid until the next begin. */
const uint8_t *tgl_frame_stream_last(struct tgl_frame_stream *stream, uint32_t *width, uint32_t *height);
