/* Reads a session's frames back, encodes them and sends them, on a thread of its own. */
#pragma once

#include "common/frames/encoder.h"
#include "common/link/link.h"

struct tglr_frame_sender;

/* One surface's sequence of pictures. */
struct tglr_frame_stream;

struct tglr_frame_sender *tglr_frame_sender_new(struct tgl_link *link);
void tglr_frame_sender_free(struct tglr_frame_sender *sender);

/* Loop thread. Takes over a packet that holds a FrameMessage. */
void tglr_frame_sender_deliver(struct tglr_frame_sender *sender, struct tgl_packet *packet);
/* Loop thread. A request for this frame has just arrived. The frame will tell the client how long it then queued. */
void tglr_frame_sender_expect(struct tglr_frame_sender *sender, uint32_t surface, uint64_t sequence);

/* The rest is for the GL thread only. */

struct tglr_frame_stream *tglr_frame_stream_new(struct tglr_frame_sender *sender, uint32_t surface);
/* None of its frames may be unread. The last frame is still sent. */
void tglr_frame_stream_free(struct tglr_frame_stream *stream);

enum tglr_alpha { TGLR_NO_ALPHA, TGLR_OWN_ALPHA, TGLR_SPARE_ALPHA };

/* A picture that the sender's thread is to fetch, while the GL thread goes on with the next. */
struct tglr_frame_source {
    /* Gives the encoder the whole frame. False if it cannot, which ends the session. */
    bool (*read)(const struct tglr_frame_source *source, struct tgl_frame_encoder *encoder);
    void *reader, *buffer, *fence;
    uint32_t width, height;
    enum tglr_alpha alpha;
};

enum { TGLR_MAX_UNREAD_FRAMES = 2 };

/* Blocks until all but so many of the latest sources have been read, after which their buffers may change. */
void tglr_frame_stream_wait(struct tglr_frame_stream *stream, unsigned unread);

/* Fewer than TGLR_MAX_UNREAD_FRAMES must be unread. */
void tglr_frame_stream_submit(struct tglr_frame_stream *stream, struct tglr_frame_source source, uint64_t sequence);
