/* The record of a buffer object. One that the app may map has a shadow of what the server holds, so that mapping it
 * needs no wait, and a view that the app writes to. The difference between the two is what has to be sent.
 *
 * Invariant: a byte is left unsent only if the shadow is known to equal the server's there. Whatever lets the device
 * or the driver change the buffer marks the shadow first. All under the group's lock. */
#pragma once

#include "client/libGL/gl/binding.h"

#include <sys/queue.h>

enum tgl_shadow_state {
    TGL_SHADOW_CURRENT,   /* It equals the server's contents. With no memory yet, those are all zeros. */
    TGL_SHADOW_UNDEFINED, /* It may differ, but only where the app has invalidated the contents. */
    TGL_SHADOW_STALE,
};

struct tgl_mapping {
    GLbitfield access; /* 0 when the buffer is not mapped. */
    uint32_t id;
    size_t offset, length;
    bool sends_all;      /* The shadow does not say what the server has. */
    bool was_read_ahead; /* The shadow has the mapped range, whatever its state says of the rest. */
    bool has_page_watch; /* The kernel reports which pages of the view were written. */
    /* Open while the worker pushes what the device writes. The loop thread then changes the shadow and the view too. */
    struct tgl_request device_changes;
    pthread_mutex_t lock; /* Guards the shadow against that. */
    /* A persistent mapping whose writes take effect with no further call is on one of the group's lists. */
    bool is_coherent;
    LIST_ENTRY(tgl_buffer) link;
    uint64_t compared_in; /* The last search for changes that has looked at all of it. */
};

/* See read_ahead.h. */
struct tgl_read_ahead {
    struct tgl_request contents;
    struct tgl_span {
        size_t start, end;
    } written, asked, read; /* Since it was last asked for; then; and by the app, the last time. */
    bool reads_more;        /* The app read more than was written, as when it always maps the whole buffer. */
    unsigned wasted;        /* How many in a row were dropped unread, or not asked for because of that. */
    uint32_t writer;        /* The id of the context that wrote to the buffer last, or 0. */
    bool has_several_writers;
};

struct tgl_buffer {
    struct tgl_object object;
    struct tgl_shared_buffers *shared;
    size_t size;
    GLenum usage; /* 0 until it has storage. */
    GLbitfield flags;
    bool is_immutable;
    struct tgl_verdict *verdict; /* On the call that gave it storage, which may have run out of memory. */

    bool device_may_write; /* It was bound where shaders or transform feedback can write to it. */
    bool is_untracked;     /* Draws may read it through a binding that the client does not follow. */
    bool was_at_indexed_target;

    enum tgl_shadow_state shadow_state;
    bool is_zero; /* The shadow is untouched, so a new view need not be copied from it. */
    uint8_t *shadow, *view;
    size_t speculative_size; /* Of a shadow that was kept in case the buffer is ever mapped. */
    struct tgl_mapping map;
    struct tgl_read_ahead ahead;
};

struct tgl_shared_buffers {
    LIST_HEAD(, tgl_buffer) tracked, untracked; /* Those with a coherent mapping. */
    _Atomic unsigned coherent_mappings, device_watches;
    unsigned exclusive_mappings; /* Those that are not persistent, so that no draw may use their buffers. */
    uint64_t searches;
    size_t speculative_size;
};

extern const struct tgl_class_info tgl_buffer_class;

/* By target or by name. NULL for none. It asks for the buffer's size if the driver may have run out of memory. */
struct tgl_buffer *tgl_buffer_find(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which);

/* Whether the call's way of naming the buffer is sure to be accepted. */
static inline bool tgl_buffer_is_addressable(const struct tgl_buffer *buffer, enum tgl_addressing addressing) {
    return buffer &&
           (buffer->object.existence == TGL_EXISTS || (addressing == TGL_BY_NAME_EXT && buffer->object.is_generated));
}

static inline bool tgl_range_fits(size_t whole, GLintptr offset, GLsizeiptr size) {
    return offset >= 0 && size >= 0 && (size_t)offset <= whole && (size_t)size <= whole - (size_t)offset;
}

static inline void tgl_buffer_drop_read_ahead(struct tgl_buffer *buffer) {
    buffer->ahead.wasted += buffer->ahead.contents.id != 0;
    tgl_request_close(&buffer->ahead.contents);
}

/* For a call that writes to part of the buffer, and that may stay in the context's batch for a while. */
static inline void tgl_buffer_note_write(struct tgl_context *ctx, struct tgl_buffer *buffer) {
    const uint32_t writer = tgl_stream_context_id(&ctx->stream);
    buffer->ahead.has_several_writers |= buffer->ahead.writer && buffer->ahead.writer != writer;
    buffer->ahead.writer = writer;
    tgl_buffer_drop_read_ahead(buffer);
}

/* For new storage. The shadow is stale afterwards. */
void tgl_buffer_resize(struct tgl_buffer *buffer, size_t size);

/* Each is false if there is no memory, and the first also if the buffer is not worth it. */
bool tgl_buffer_keep_shadow(struct tgl_buffer *buffer);
bool tgl_buffer_prepare_shadow(struct tgl_buffer *buffer);
bool tgl_buffer_prepare_view(struct tgl_buffer *buffer);
void tgl_buffer_drop_view(struct tgl_buffer *buffer);
/* Writes to both. With no data, zeros. */
void tgl_buffer_write_through(struct tgl_buffer *buffer, size_t offset, size_t size, const void *data);

void tgl_buffer_set_untracked(struct tgl_buffer *buffer);
void tgl_buffer_list_mapping(struct tgl_buffer *buffer);
/* Forgets the mapping, if there is one, without sending anything. */
void tgl_buffer_end_mapping(struct tgl_buffer *buffer);
