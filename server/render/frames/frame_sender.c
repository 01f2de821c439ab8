#include "server/render/frames/frame_sender.h"

#include "common/clock.h"
#include "common/util.h"
#include "server/render/frames/bandwidth.h"
#include "server/render/frames/quality.h"

#include <pthread.h>
#include <string.h>

enum {
    BUFFERS = 2,                /* One being encoded or refined from, and one being read back. */
    PART_OVERHEAD = 64,         /* About what a part takes besides its runs and its payload. */
    REFINEMENT_NS = 4000000,    /* How long one may hold up the frame behind it. */
    REFINE_EVERY_NS = 50000000, /* On a link that is never idle. */
    MOST_REFINED_TILES = 256,
};

struct buffer {
    struct tgl_frame_stream *stream;
    uint8_t *pixels;
    uint32_t width, height;
    uint64_t sequence;
    bool busy; /* Queued, being encoded, or held. */
    struct buffer *next;
};

struct tgl_frame_stream {
    struct tgl_frame_sender *sender;
    uint32_t surface;
    struct buffer buffers[BUFFERS];
    struct buffer end;                  /* Queued when the stream is freed. */
    struct buffer *filling, *submitted; /* GL thread. */

    /* Encoder thread. */
    struct tgl_frame_encoder *encoder;
    uint32_t width, height;
    struct tgl_quality quality;
    struct buffer *held; /* The last picture, while the client does not have it exactly. */
    struct tgl_frame_stream *next_inexact;
};

struct tgl_frame_sender {
    struct tgl_link *link;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t work, room;
    struct buffer *queue;
    bool stopping;
    Tgl__FrameOptions options;
    bool has_options;
    struct tgl_bandwidth bandwidth;

    /* Encoder thread. */
    struct tgl_part_writer *writer;
    uint32_t surface;
    uint64_t sequence;
    struct tgl_payload *payload;
    struct tgl_frame_stream *inexact_streams;
    uint64_t refined_ns;
    size_t refined_tile_bytes;
};

static uint64_t round_trip_ns(const struct tgl_frame_sender *sender) {
    return tgl_link_measure(sender->link).round_trip_ns;
}

static uint8_t *reserve_payload(void *user, size_t capacity) {
    struct tgl_frame_sender *sender = user;
    sender->payload = tgl_payload_new(capacity);
    return sender->payload->bytes;
}

static void send_part(void *user, Tgl__FramePart *part, size_t payload_size) {
    struct tgl_frame_sender *sender = user;
    part->surface = sender->surface;
    part->sequence = sender->sequence;
    if (payload_size) {
        size_t size = payload_size + PART_OVERHEAD + part->n_runs + part->n_fill_runs + part->n_fill_colors * 4;
        pthread_mutex_lock(&sender->lock);
        part->wants_receipt = sender->has_options && tgl_bandwidth_send(&sender->bandwidth, size, tgl_now_ns());
        pthread_mutex_unlock(&sender->lock);
    }
    Tgl__FrameMessage frames = TGL__FRAME_MESSAGE__INIT;
    frames.body_case = TGL__FRAME_MESSAGE__BODY_PART;
    frames.part = part;
    Tgl__Message message = TGL__MESSAGE__INIT;
    message.body_case = TGL__MESSAGE__BODY_FRAMES;
    message.frames = &frames;
    if (sender->payload)
        sender->payload->size = payload_size;
    tgl_link_send(sender->link, &message, sender->payload);
    sender->payload = NULL;
}

static void encode(struct tgl_frame_sender *sender, const struct buffer *buffer, const Tgl__FrameOptions *options,
                   double rate) {
    struct tgl_frame_stream *stream = buffer->stream;
    if (!stream->encoder || stream->width != buffer->width || stream->height != buffer->height) {
        tgl_frame_encoder_free(stream->encoder);
        stream->encoder = tgl_frame_encoder_new(sender->writer, buffer->width, buffer->height);
        stream->width = buffer->width;
        stream->height = buffer->height;
    }
    if (!stream->encoder) {
        tgl_link_close(sender->link, "the server has no memory for a frame");
        return;
    }
    ptrdiff_t stride = (ptrdiff_t)buffer->width * 4;
    struct tgl_picture picture = {buffer->pixels + stride * (buffer->height - 1), -stride, buffer->width,
                                  buffer->height};
    struct tgl_frame_facts facts = {tgl_now_ns(), rate, picture.width * picture.height};
    const struct tgl_tile_list *changes = tgl_frame_encoder_compare(stream->encoder, &picture);
    size_t lz4_bytes =
        tgl_quality_sends_raw(options, rate) ? 0 : tgl_part_writer_guess_lz4(sender->writer, &picture, changes);
    struct tgl_coding coding = tgl_quality_choose(&stream->quality, options, facts, lz4_bytes);
    sender->surface = stream->surface;
    sender->sequence = buffer->sequence;
    struct tgl_coding_result result = tgl_frame_encoder_write(stream->encoder, coding, facts.now_ns);
    tgl_quality_learn(&stream->quality, facts, coding, result, tgl_frame_encoder_inexactness(stream->encoder));
}

/* Called with the lock. Lets go of the stream's last picture, and holds this one instead; NULL for none. */
static void hold(struct tgl_frame_sender *sender, struct tgl_frame_stream *stream, struct buffer *buffer) {
    struct tgl_frame_stream **place = &sender->inexact_streams;
    while (*place && *place != stream)
        place = &(*place)->next_inexact;
    if (stream->held) {
        stream->held->busy = false;
        *place = stream->next_inexact;
    }
    stream->held = buffer;
    if (buffer) {
        buffer->busy = true;
        stream->next_inexact = *place;
        *place = stream;
    }
    pthread_cond_signal(&sender->room);
}

static bool is_exact(const struct tgl_frame_stream *stream) {
    return !stream->encoder || !tgl_frame_encoder_inexactness(stream->encoder)->tiles;
}

/* Called with the lock, which it lets go of meanwhile. */
static void take_buffer(struct tgl_frame_sender *sender) {
    struct buffer *buffer = sender->queue;
    struct tgl_frame_stream *stream = buffer->stream;
    sender->queue = buffer->next;
    hold(sender, stream, NULL);
    if (buffer == &stream->end) {
        tgl_frame_encoder_free(stream->encoder);
        for (size_t i = 0; i < BUFFERS; i++)
            free(stream->buffers[i].pixels);
        free(stream);
        return;
    }
    Tgl__FrameOptions options = sender->options;
    double rate = sender->bandwidth.rate;
    pthread_mutex_unlock(&sender->lock);
    encode(sender, buffer, &options, rate);
    pthread_mutex_lock(&sender->lock);
    buffer->busy = false;
    hold(sender, stream, is_exact(stream) ? NULL : buffer);
}

/* Called with the lock, which it lets go of meanwhile. Sends one refinement if it is time, and returns when to call
 * again. */
static uint64_t refine(struct tgl_frame_sender *sender) {
    struct tgl_frame_stream *stream = NULL;
    uint64_t now_ns = tgl_now_ns(), due_ns = UINT64_MAX;
    for (struct tgl_frame_stream *other = sender->inexact_streams; other; other = other->next_inexact) {
        if (tgl_frame_encoder_inexactness(other->encoder)->first_rest_ns < due_ns) {
            due_ns = tgl_frame_encoder_inexactness(other->encoder)->first_rest_ns;
            stream = other;
        }
    }
    uint64_t link_ready_ns = sender->bandwidth.idle_ns - TGL_MIN(sender->bandwidth.idle_ns, (uint64_t)REFINEMENT_NS);
    due_ns = TGL_MAX(due_ns, TGL_MIN(link_ready_ns, sender->refined_ns + REFINE_EVERY_NS));
    if (!stream || due_ns > now_ns)
        return due_ns;
    if (tgl_bandwidth_is_backed_up(&sender->bandwidth))
        return now_ns + REFINEMENT_NS;

    size_t tiles = (size_t)(sender->bandwidth.rate * REFINEMENT_NS) / sender->refined_tile_bytes;
    pthread_mutex_unlock(&sender->lock);
    sender->surface = stream->surface;
    sender->sequence = 0;
    struct tgl_coding_result result =
        tgl_frame_encoder_refine(stream->encoder, (uint32_t)TGL_MIN(tiles + 1, (size_t)MOST_REFINED_TILES), now_ns);
    if (result.tiles)
        sender->refined_tile_bytes = (sender->refined_tile_bytes + result.bytes / result.tiles + 1) / 2;
    sender->refined_ns = now_ns;
    pthread_mutex_lock(&sender->lock);
    if (is_exact(stream))
        hold(sender, stream, NULL);
    return now_ns;
}

static void *run_encoder(void *user) {
    struct tgl_frame_sender *sender = user;
    pthread_mutex_lock(&sender->lock);
    while (sender->queue || !sender->stopping) {
        if (sender->queue)
            take_buffer(sender);
        uint64_t due_ns = refine(sender);
        if (sender->queue || sender->stopping)
            continue;
        struct timespec due = tgl_timespec(due_ns);
        if (due_ns == UINT64_MAX)
            pthread_cond_wait(&sender->work, &sender->lock);
        else
            pthread_cond_clockwait(&sender->work, &sender->lock, CLOCK_MONOTONIC, &due);
    }
    pthread_mutex_unlock(&sender->lock);
    return NULL;
}

struct tgl_frame_sender *tgl_frame_sender_new(struct tgl_link *link) {
    struct tgl_frame_sender *sender = TGL_NEW(struct tgl_frame_sender);
    sender->link = link;
    sender->writer = tgl_part_writer_new((struct tgl_part_sink){reserve_payload, send_part, sender});
    sender->refined_tile_bytes = TGL_TILE_BYTES / 2;
    tgl_bandwidth_init(&sender->bandwidth, round_trip_ns(sender));
    pthread_mutex_init(&sender->lock, NULL);
    pthread_cond_init(&sender->work, NULL);
    pthread_cond_init(&sender->room, NULL);
    if (pthread_create(&sender->thread, NULL, run_encoder, sender) != 0)
        tgl_checked(NULL);
    pthread_setname_np(sender->thread, "telegl-encode");
    return sender;
}

void tgl_frame_sender_free(struct tgl_frame_sender *sender) {
    pthread_mutex_lock(&sender->lock);
    sender->stopping = true;
    pthread_cond_signal(&sender->work);
    pthread_mutex_unlock(&sender->lock);
    pthread_join(sender->thread, NULL);
    tgl_part_writer_free(sender->writer);
    free(sender);
}

void tgl_frame_sender_deliver(struct tgl_frame_sender *sender, struct tgl_packet *packet) {
    const Tgl__FrameMessage *message = packet->message->frames;
    uint64_t round_trip = round_trip_ns(sender);
    bool expected = false;
    pthread_mutex_lock(&sender->lock);
    if (message->body_case == TGL__FRAME_MESSAGE__BODY_OPTIONS) {
        sender->options = *message->options;
        expected = sender->has_options = true;
    } else if (message->body_case == TGL__FRAME_MESSAGE__BODY_RECEIPT) {
        expected = tgl_bandwidth_receive(&sender->bandwidth, message->receipt->arrival_us, tgl_now_ns(), round_trip);
    }
    pthread_mutex_unlock(&sender->lock);
    tgl_packet_free(packet);
    if (!expected)
        tgl_link_close(sender->link, "the client sent a message about frames that was not expected");
}

static void enqueue(struct tgl_frame_stream *stream, struct buffer *buffer) {
    struct tgl_frame_sender *sender = stream->sender;
    buffer->stream = stream;
    buffer->next = NULL;
    pthread_mutex_lock(&sender->lock);
    buffer->busy = true;
    struct buffer **end = &sender->queue;
    while (*end)
        end = &(*end)->next;
    *end = buffer;
    pthread_mutex_unlock(&sender->lock);
    pthread_cond_signal(&sender->work);
}

struct tgl_frame_stream *tgl_frame_stream_new(struct tgl_frame_sender *sender, uint32_t surface) {
    struct tgl_frame_stream *stream = TGL_NEW(struct tgl_frame_stream);
    stream->sender = sender;
    stream->surface = surface;
    return stream;
}

void tgl_frame_stream_free(struct tgl_frame_stream *stream) {
    enqueue(stream, &stream->end);
}

static struct buffer *await_buffer(struct tgl_frame_stream *stream) {
    struct tgl_frame_sender *sender = stream->sender;
    pthread_mutex_lock(&sender->lock);
    for (;;) {
        for (size_t i = 0; i < BUFFERS; i++) {
            if (!stream->buffers[i].busy) {
                pthread_mutex_unlock(&sender->lock);
                return &stream->buffers[i];
            }
        }
        pthread_cond_wait(&sender->room, &sender->lock);
    }
}

uint8_t *tgl_frame_stream_begin(struct tgl_frame_stream *stream, uint32_t width, uint32_t height) {
    if (!width || !height || width > TGL_MAX_FRAME_SIDE || height > TGL_MAX_FRAME_SIDE)
        return NULL;
    struct buffer *buffer = await_buffer(stream);
    if (!buffer->pixels || buffer->width != width || buffer->height != height) {
        free(buffer->pixels);
        size_t size = (size_t)tgl_tiles_over(width) * TGL_TILE_ROW_BYTES * height;
        buffer->pixels = aligned_alloc(TGL_TILE_ROW_BYTES, size);
        /* A readback that fails must not show what the memory held before. */
        if (buffer->pixels)
            memset(buffer->pixels, 0, size);
        buffer->width = width;
        buffer->height = height;
    }
    stream->filling = buffer;
    return buffer->pixels;
}

void tgl_frame_stream_submit(struct tgl_frame_stream *stream, uint64_t sequence) {
    stream->submitted = stream->filling;
    stream->submitted->sequence = sequence;
    enqueue(stream, stream->submitted);
}

const uint8_t *tgl_frame_stream_last(struct tgl_frame_stream *stream, uint32_t *width, uint32_t *height) {
    if (!stream->submitted)
        return NULL;
    *width = stream->submitted->width;
    *height = stream->submitted->height;
    return stream->submitted->pixels;
}
