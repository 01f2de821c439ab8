#include "server/render/frames/frame_sender.h"

#include "common/frames/encoder.h"
#include "common/util.h"

#include <pthread.h>

/* The one that the client has, one being encoded, and one being read back. */
enum { BUFFERS = 3 };

struct buffer {
    struct tgl_frame_stream *stream;
    uint8_t *pixels;
    uint32_t width, height;
    uint64_t sequence;
    bool busy; /* Queued, being encoded, or what the client has. */
    struct buffer *next;
};

struct tgl_frame_stream {
    struct tgl_frame_sender *sender;
    uint32_t surface;
    struct buffer buffers[BUFFERS];
    struct buffer *filling, *submitted; /* GL thread. */
    struct buffer *sent;                /* Encoder thread. */
    struct buffer end;                  /* Queued when the stream is freed. */
};

struct tgl_frame_sender {
    struct tgl_link *link;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t work, room;
    struct buffer *queue;
    bool stopping;

    /* Encoder thread. */
    struct tgl_frame_encoder *encoder;
    struct buffer *encoding;
    struct tgl_payload *payload;
};

static uint8_t *reserve_payload(void *user, size_t capacity) {
    struct tgl_frame_sender *sender = user;
    sender->payload = tgl_payload_new(capacity);
    return sender->payload->bytes;
}

static void send_part(void *user, Tgl__FramePart *part, size_t payload_size) {
    struct tgl_frame_sender *sender = user;
    part->surface = sender->encoding->stream->surface;
    part->sequence = sender->encoding->sequence;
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

static struct tgl_picture picture_of(const struct buffer *buffer) {
    ptrdiff_t stride = (ptrdiff_t)buffer->width * 4;
    return (struct tgl_picture){buffer->pixels + stride * (buffer->height - 1), -stride, buffer->width, buffer->height};
}

static void encode(struct tgl_frame_sender *sender, struct buffer *buffer) {
    const struct buffer *sent = buffer->stream->sent;
    bool comparable = sent && sent->width == buffer->width && sent->height == buffer->height;
    struct tgl_picture picture = picture_of(buffer), previous = picture_of(comparable ? sent : buffer);
    sender->encoding = buffer;
    tgl_frame_encode(sender->encoder, &picture, comparable ? &previous : NULL);
}

static void *run_encoder(void *user) {
    struct tgl_frame_sender *sender = user;
    pthread_mutex_lock(&sender->lock);
    while (sender->queue || !sender->stopping) {
        struct buffer *buffer = sender->queue;
        if (!buffer) {
            pthread_cond_wait(&sender->work, &sender->lock);
            continue;
        }
        sender->queue = buffer->next;
        struct tgl_frame_stream *stream = buffer->stream;
        if (buffer == &stream->end) {
            for (size_t i = 0; i < BUFFERS; i++)
                free(stream->buffers[i].pixels);
            free(stream);
            continue;
        }
        pthread_mutex_unlock(&sender->lock);
        encode(sender, buffer);
        pthread_mutex_lock(&sender->lock);
        if (stream->sent)
            stream->sent->busy = false;
        stream->sent = buffer;
        pthread_cond_signal(&sender->room);
    }
    pthread_mutex_unlock(&sender->lock);
    return NULL;
}

struct tgl_frame_sender *tgl_frame_sender_new(struct tgl_link *link) {
    struct tgl_frame_sender *sender = TGL_NEW(struct tgl_frame_sender);
    sender->link = link;
    sender->encoder = tgl_frame_encoder_new((struct tgl_part_sink){reserve_payload, send_part, sender});
    pthread_mutex_init(&sender->lock, NULL);
    pthread_cond_init(&sender->work, NULL);
    pthread_cond_init(&sender->room, NULL);
    if (pthread_create(&sender->thread, NULL, run_encoder, sender) != 0)
        tgl_checked(NULL);
    return sender;
}

void tgl_frame_sender_free(struct tgl_frame_sender *sender) {
    pthread_mutex_lock(&sender->lock);
    sender->stopping = true;
    pthread_cond_signal(&sender->work);
    pthread_mutex_unlock(&sender->lock);
    pthread_join(sender->thread, NULL);
    tgl_frame_encoder_free(sender->encoder);
    free(sender);
}

void tgl_frame_sender_deliver(TGL_UNUSED struct tgl_frame_sender *sender, struct tgl_packet *packet) {
    tgl_packet_free(packet);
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
        buffer->pixels = calloc((size_t)width * height, 4);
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
