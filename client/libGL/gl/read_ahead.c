#include "client/libGL/gl/read_ahead.h"

#include "client/libGL/state/patience.h"
#include "client/libGL/stream/counters.h"
#include "proto/gl_encoders.h"

enum { TOLERATED_WASTE = 2, RETRY_PERIOD = 64 };

static bool is_meant_for_reading(const struct tgl_buffer *buffer) {
    if (buffer->is_immutable)
        return buffer->flags & GL_MAP_READ_BIT;
    return buffer->usage == GL_STREAM_READ || buffer->usage == GL_STATIC_READ || buffer->usage == GL_DYNAMIC_READ;
}

static bool contains(struct tgl_span outer, struct tgl_span inner) {
    return outer.start <= inner.start && inner.end <= outer.end;
}

static void ask(struct tgl_context *ctx, struct tgl_buffer *buffer) {
    struct tgl_read_ahead *ahead = &buffer->ahead;
    const struct tgl_span span =
        ahead->reads_more && contains(ahead->read, ahead->written) ? ahead->read : ahead->written;
    ahead->written = (struct tgl_span){0};
    if (buffer->object.is_deleted || buffer->map.access || buffer->device_may_write || ahead->contents.id ||
        buffer->shadow_state != TGL_SHADOW_STALE || !(ahead->read.end || is_meant_for_reading(buffer)) ||
        span.start >= span.end || span.end > buffer->size || span.end - span.start > TGL_MAX_READ_AHEAD)
        return;
    /* Another thread's write may still be in its batch, and the worker would read the buffer before that. */
    if (ahead->has_several_writers && ctx->group->is_threaded)
        return;
    if (ahead->wasted >= TOLERATED_WASTE && ++ahead->wasted % RETRY_PERIOD)
        return;
    ahead->asked = span;
    tgl_request_open_contents(&ahead->contents, span.end - span.start);
    tgl_stream_abandon_if_lost(&ctx->stream, &ahead->contents);
    tgl_send_TglReadAhead(ctx, buffer->object.name, span.start, span.end - span.start, ahead->contents.id);
    /* Any context may wait for it from now on. */
    tgl_stream_submit(&ctx->stream);
}

void tgl_read_ahead_send(struct tgl_context *ctx) {
    if (!ctx->bindings->packed || ctx->primitive)
        return;
    TGL_LOCK_GROUP(ctx);
    ask(ctx, ctx->bindings->packed);
    TGL_OBJECT_ASSIGN(ctx->bindings->packed, NULL);
}

void tgl_read_ahead_expect(struct tgl_context *ctx, uint64_t offset, uint64_t size) {
    if (!tgl_server_is_distant() || ctx->primitive)
        return;
    TGL_LOCK_GROUP(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, TGL_BY_TARGET, GL_PIXEL_PACK_BUFFER);
    if (buffer != ctx->bindings->packed)
        tgl_read_ahead_send(ctx);
    TGL_OBJECT_ASSIGN(ctx->bindings->packed, buffer);
    if (!buffer || offset >= buffer->size)
        return;
    struct tgl_span *written = &buffer->ahead.written;
    written->start = written->end ? TGL_MIN(written->start, (size_t)offset) : (size_t)offset;
    written->end = TGL_MAX(written->end, (size_t)(offset + TGL_MIN(size, buffer->size - offset)));
}

bool tgl_read_ahead_take(struct tgl_context *ctx, struct tgl_buffer *buffer, size_t offset, size_t size) {
    TGL_LOCK_GROUP(ctx);
    assert(!buffer->map.access);
    struct tgl_read_ahead *ahead = &buffer->ahead;
    if (buffer == ctx->bindings->packed)
        TGL_OBJECT_ASSIGN(ctx->bindings->packed, NULL);
    tgl_read_ahead_send(ctx);
    ahead->written = (struct tgl_span){0};
    const struct tgl_span read = {offset, offset + size};
    const bool is_covered = ahead->contents.id && contains(ahead->asked, read);
    if (is_covered && !ahead->contents.is_complete) {
        tgl_count_round_trip("reading a pack buffer");
        tgl_request_wait(&ahead->contents, TGL_FOREVER);
    }
    const size_t asked_size = ahead->asked.end - ahead->asked.start;
    const bool has_arrived = is_covered && ahead->contents.is_complete && ahead->contents.bytes.size == asked_size &&
                             tgl_buffer_prepare_shadow(buffer);
    if (has_arrived) {
        tgl_buffer_write_through(buffer, ahead->asked.start, asked_size, ahead->contents.bytes.bytes);
        if (asked_size == buffer->size)
            buffer->shadow_state = TGL_SHADOW_CURRENT;
        ahead->wasted = 0;
        tgl_request_close(&ahead->contents);
    }
    ahead->reads_more |= ahead->contents.id && contains(read, ahead->asked);
    ahead->read = read;
    tgl_buffer_drop_read_ahead(buffer);
    return has_arrived;
}

bool tgl_buffer_get_contents(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                             GLsizeiptr size, void *data) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    if (!data || !buffer || !buffer->usage || buffer->map.access || !size ||
        !tgl_range_fits(buffer->size, offset, size))
        return false;
    const bool is_known = buffer->shadow_state == TGL_SHADOW_CURRENT
                              ? buffer->shadow != NULL
                              : tgl_read_ahead_take(ctx, buffer, (size_t)offset, (size_t)size);
    if (is_known)
        memcpy(data, buffer->shadow + offset, (size_t)size);
    return is_known;
}
