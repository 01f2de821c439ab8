#include "server/render/frames/frame_sender.h"

#include "common/clock.h"
#include "common/util.h"
#include "server/render/frames/bandwidth.h"
#include "server/render/frames/quality.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>

enum {
    PART_OVERHEAD = 64,         /* About what a part takes besides its runs and its payload. */
    REFINEMENT_NS = 4000000,    /* How long one may hold up the frame behind it. */
    REFINE_EVERY_NS = 50000000, /* On a link that is never idle. */
    MOST_REFINED_TILES = 256,
    REMEMBERED_REQUESTS = 64,
};

struct tglr_frame_stream {
    struct tglr_frame_sender *sender;
    uint32_t surface;

    /* Under the sender's lock. The stream is in the queue, or being read, while it is freed or has unread frames. */
    bool freed;
    unsigned unread;
    struct unread_frame {
        struct tglr_frame_source source;
        uint64_t sequence;
    } frames[TGLR_MAX_UNREAD_FRAMES]; /* Oldest first. Only the encoder thread changes one that is unread. */
    struct tglr_frame_stream *next_queued;

    /* Encoder thread. */
    uint32_t width, height;
    struct tgl_frame_encoder *encoder;
    struct tglr_quality quality;
    struct tglr_frame_stream *next_inexact;
};

struct tglr_frame_sender {
    struct tgl_link *link;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t work, room;
    struct tglr_frame_stream *queue;
    bool stopping;
    Tgl__FrameOptions options;
    bool has_options;
    struct tglr_bandwidth bandwidth;
    struct request {
        uint32_t surface;
        uint64_t sequence, arrived_ns;
    } requests[REMEMBERED_REQUESTS];

    /* Encoder thread. */
    struct tgl_part_writer *writer;
    uint32_t surface;
    uint64_t sequence, queued_ns; /* Of the frame in hand. */
    uint64_t last_read_ns;
    struct tgl_payload *payload;
    struct tglr_frame_stream *inexact_streams;
    uint64_t refined_ns;
    size_t refined_tile_bytes;
};

static uint64_t round_trip_ns(const struct tglr_frame_sender *sender) {
    return tgl_link_measure(sender->link).round_trip_ns;
}

static uint8_t *reserve_payload(void *user, size_t capacity) {
    struct tglr_frame_sender *sender = user;
    sender->payload = tgl_payload_new(capacity);
    return sender->payload->bytes;
}

static void send_part(void *user, Tgl__FramePart *part, size_t payload_size) {
    struct tglr_frame_sender *sender = user;
    part->surface = sender->surface;
    part->sequence = sender->sequence;
    if (part->last && part->sequence)
        part->queued_us = (uint32_t)TGL_MIN(sender->queued_ns / 1000, (uint64_t)UINT32_MAX);
    if (payload_size) {
        size_t size = payload_size + PART_OVERHEAD + part->n_runs + part->n_fill_runs + part->n_fill_colors * 4;
        pthread_mutex_lock(&sender->lock);
        part->wants_receipt = sender->has_options && tglr_bandwidth_send(&sender->bandwidth, size, tgl_now_ns());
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

static void drop_picture(struct tglr_frame_stream *stream) {
    tgl_frame_encoder_free(stream->encoder);
    stream->encoder = NULL;
}

/* Returns NULL, or why the session must end. */
static const char *read_picture(struct tglr_frame_stream *stream) {
    const struct tglr_frame_source *source = &stream->frames[0].source;
    if (!source->width || !source->height || source->width > TGL_MAX_FRAME_SIDE || source->height > TGL_MAX_FRAME_SIDE)
        return "the client asked for a frame that is empty or too large";
    if (!stream->encoder || stream->width != source->width || stream->height != source->height) {
        drop_picture(stream);
        stream->width = source->width;
        stream->height = source->height;
        stream->encoder = tgl_frame_encoder_new(stream->sender->writer, stream->width, stream->height);
        if (!stream->encoder)
            return "the server has no memory for a frame";
    }
    return source->read(source, stream->encoder) ? NULL : "the server's driver cannot read a frame";
}

static void encode(struct tglr_frame_stream *stream, const Tgl__FrameOptions *options, double rate) {
    struct tglr_frame_facts facts = {tgl_now_ns(), rate, stream->width * stream->height};
    struct tgl_coding coding = tglr_quality_choose(&stream->quality, options, facts, stream->encoder);
    struct tgl_coding_result result = tgl_frame_encoder_write(stream->encoder, coding, facts.now_ns);
    tglr_quality_learn(&stream->quality, facts, coding, result, tgl_frame_encoder_inexactness(stream->encoder));
}

/* Keeps the stream in the list of inexact ones for just as long as it has tiles to refine. */
static void update_list(struct tglr_frame_stream *stream) {
    struct tglr_frame_stream **place = &stream->sender->inexact_streams;
    while (*place && *place != stream)
        place = &(*place)->next_inexact;
    if (stream->encoder && tgl_frame_encoder_inexactness(stream->encoder)->tiles) {
        *place = stream;
    } else if (*place) {
        *place = stream->next_inexact;
        stream->next_inexact = NULL;
    }
}

/* Called with the lock. */
static void enqueue(struct tglr_frame_sender *sender, struct tglr_frame_stream *stream) {
    struct tglr_frame_stream **end = &sender->queue;
    while (*end)
        end = &(*end)->next_queued;
    *end = stream;
    stream->next_queued = NULL;
}

/* A request may take the place of another, whose frame then seems not to have queued. */
static struct request *request_slot(struct tglr_frame_sender *sender, uint32_t surface, uint64_t sequence) {
    return &sender->requests[(sequence + surface * UINT64_C(23)) % REMEMBERED_REQUESTS];
}

/* Called with the lock, once the frame in hand has been read. */
static void measure_queue(struct tglr_frame_sender *sender) {
    const struct request *request = request_slot(sender, sender->surface, sender->sequence);
    const bool is_known = request->surface == sender->surface && request->sequence == sender->sequence;
    const uint64_t now_ns = tgl_now_ns(), arrived_ns = is_known ? request->arrived_ns : now_ns;
    const uint64_t for_renderer_ns = TGL_MAX(sender->last_read_ns, arrived_ns) - arrived_ns;
    const uint64_t for_link_ns = TGL_MAX(sender->bandwidth.idle_ns, now_ns) - now_ns;
    sender->queued_ns = for_renderer_ns + for_link_ns;
    sender->last_read_ns = now_ns;
}

/* Called with the lock, which it lets go of meanwhile. */
static void take_stream(struct tglr_frame_sender *sender) {
    struct tglr_frame_stream *stream = sender->queue;
    sender->queue = stream->next_queued;
    sender->surface = stream->surface;
    sender->sequence = stream->frames[0].sequence;
    Tgl__FrameOptions options = sender->options;
    double rate = sender->bandwidth.rate;
    bool freed = stream->freed;
    pthread_mutex_unlock(&sender->lock);

    const char *error = freed ? NULL : read_picture(stream);
    pthread_mutex_lock(&sender->lock);
    if (!freed)
        measure_queue(sender);
    if (!freed && --stream->unread) {
        memmove(stream->frames, stream->frames + 1, stream->unread * sizeof *stream->frames);
        enqueue(sender, stream);
    }
    pthread_mutex_unlock(&sender->lock);
    pthread_cond_signal(&sender->room);

    if (error)
        tgl_link_close(sender->link, error);
    if (error || freed)
        drop_picture(stream);
    else
        encode(stream, &options, rate);
    update_list(stream);
    if (freed)
        free(stream);
    pthread_mutex_lock(&sender->lock);
}

/* Called with the lock, which it lets go of meanwhile. Sends one refinement if it is time, and returns when to call
 * again. */
static uint64_t refine(struct tglr_frame_sender *sender) {
    struct tglr_frame_stream *stream = NULL;
    uint64_t now_ns = tgl_now_ns(), due_ns = UINT64_MAX;
    for (struct tglr_frame_stream *other = sender->inexact_streams; other; other = other->next_inexact) {
        if (tgl_frame_encoder_inexactness(other->encoder)->first_rest_ns < due_ns) {
            due_ns = tgl_frame_encoder_inexactness(other->encoder)->first_rest_ns;
            stream = other;
        }
    }
    uint64_t link_ready_ns = sender->bandwidth.idle_ns - TGL_MIN(sender->bandwidth.idle_ns, (uint64_t)REFINEMENT_NS);
    due_ns = TGL_MAX(due_ns, TGL_MIN(link_ready_ns, sender->refined_ns + REFINE_EVERY_NS));
    if (!stream || due_ns > now_ns)
        return due_ns;
    if (tglr_bandwidth_is_backed_up(&sender->bandwidth))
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
    update_list(stream);
    pthread_mutex_lock(&sender->lock);
    return now_ns;
}

static void *run_encoder(void *user) {
    struct tglr_frame_sender *sender = user;
    pthread_setname_np(pthread_self(), "telegl-encode");
    pthread_mutex_lock(&sender->lock);
    while (sender->queue || !sender->stopping) {
        if (sender->queue)
            take_stream(sender);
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

struct tglr_frame_sender *tglr_frame_sender_new(struct tgl_link *link) {
    struct tglr_frame_sender *sender = TGL_NEW(struct tglr_frame_sender);
    sender->link = link;
    sender->writer = tgl_part_writer_new((struct tgl_part_sink){reserve_payload, send_part, sender});
    sender->refined_tile_bytes = TGL_TILE_BYTES / 2;
    tglr_bandwidth_init(&sender->bandwidth, round_trip_ns(sender));
    pthread_mutex_init(&sender->lock, NULL);
    pthread_cond_init(&sender->work, NULL);
    pthread_cond_init(&sender->room, NULL);
    if (pthread_create(&sender->thread, NULL, run_encoder, sender) != 0)
        tgl_checked(NULL);
    return sender;
}

void tglr_frame_sender_free(struct tglr_frame_sender *sender) {
    pthread_mutex_lock(&sender->lock);
    sender->stopping = true;
    pthread_cond_signal(&sender->work);
    pthread_mutex_unlock(&sender->lock);
    pthread_join(sender->thread, NULL);
    tgl_part_writer_free(sender->writer);
    free(sender);
}

void tglr_frame_sender_deliver(struct tglr_frame_sender *sender, struct tgl_packet *packet) {
    const Tgl__FrameMessage *message = packet->message->frames;
    uint64_t round_trip = round_trip_ns(sender);
    bool expected = false;
    pthread_mutex_lock(&sender->lock);
    if (message->body_case == TGL__FRAME_MESSAGE__BODY_OPTIONS) {
        /* The round trip may not have been known when the sender was made. */
        if (!sender->has_options)
            tglr_bandwidth_init(&sender->bandwidth, round_trip);
        sender->options = *message->options;
        expected = sender->has_options = true;
    } else if (message->body_case == TGL__FRAME_MESSAGE__BODY_RECEIPT) {
        expected = tglr_bandwidth_receive(&sender->bandwidth, message->receipt->arrival_us, tgl_now_ns(), round_trip);
    }
    pthread_mutex_unlock(&sender->lock);
    tgl_packet_free(packet);
    if (!expected)
        tgl_link_close(sender->link, "the client sent a message about frames that was not expected");
}

void tglr_frame_sender_expect(struct tglr_frame_sender *sender, uint32_t surface, uint64_t sequence) {
    pthread_mutex_lock(&sender->lock);
    *request_slot(sender, surface, sequence) = (struct request){surface, sequence, tgl_now_ns()};
    pthread_mutex_unlock(&sender->lock);
}

struct tglr_frame_stream *tglr_frame_stream_new(struct tglr_frame_sender *sender, uint32_t surface) {
    struct tglr_frame_stream *stream = TGL_NEW(struct tglr_frame_stream);
    stream->sender = sender;
    stream->surface = surface;
    return stream;
}

void tglr_frame_stream_free(struct tglr_frame_stream *stream) {
    struct tglr_frame_sender *sender = stream->sender;
    pthread_mutex_lock(&sender->lock);
    assert(!stream->unread);
    stream->freed = true;
    enqueue(sender, stream);
    pthread_mutex_unlock(&sender->lock);
    pthread_cond_signal(&sender->work);
}

void tglr_frame_stream_wait(struct tglr_frame_stream *stream, unsigned unread) {
    pthread_mutex_lock(&stream->sender->lock);
    while (stream->unread > unread)
        pthread_cond_wait(&stream->sender->room, &stream->sender->lock);
    pthread_mutex_unlock(&stream->sender->lock);
}

void tglr_frame_stream_submit(struct tglr_frame_stream *stream, struct tglr_frame_source source, uint64_t sequence) {
    struct tglr_frame_sender *sender = stream->sender;
    pthread_mutex_lock(&sender->lock);
    assert(stream->unread < TGLR_MAX_UNREAD_FRAMES);
    stream->frames[stream->unread] = (struct unread_frame){source, sequence};
    if (!stream->unread++)
        enqueue(sender, stream);
    pthread_mutex_unlock(&sender->lock);
    pthread_cond_signal(&sender->work);
}
