/* Reads a session's frames back, encodes them and sends them, on a thread of its own. */
#pragma once

#include "common/frames/encoder.h"
#include "common/link/link.h"

struct tgl_frame_sender;

/* One surface's sequence of pictures. */
struct tgl_frame_stream;

struct tgl_frame_sender *tgl_frame_sender_new(struct tgl_link *link);
void tgl_frame_sender_free(struct tgl_frame_sender *sender);

/* Loop thread. Takes over a packet that holds a FrameMessage. */
void tgl_frame_sender_deliver(struct tgl_frame_sender *sender, struct tgl_packet *packet);

/* The rest is for the GL thread only. */

struct tgl_frame_stream *tgl_frame_stream_new(struct tgl_frame_sender *sender, uint32_t surface);
/* Call tgl_frame_stream_wait() first. The last frame is still sent. */
void tgl_frame_stream_free(struct tgl_frame_stream *stream);

enum tgl_alpha { TGL_NO_ALPHA, TGL_OWN_ALPHA, TGL_SPARE_ALPHA };

/* A picture that the sender's thread is to fetch, while the GL thread goes on with the next. */
struct tgl_frame_source {
    /* Gives the encoder the whole frame. False if it cannot, which ends the session. */
    bool (*read)(const struct tgl_frame_source *source, struct tgl_frame_encoder *encoder);
    void *reader, *buffer, *fence;
    uint32_t width, height;
    enum tgl_alpha alpha;
};

/* Blocks until the last source has been read, after which its buffer may change. */
void tgl_frame_stream_wait(struct tgl_frame_stream *stream);

/* Call tgl_frame_stream_wait() first. */
void tgl_frame_stream_submit(struct tgl_frame_stream *stream, struct tgl_frame_source source, uint64_t sequence);
