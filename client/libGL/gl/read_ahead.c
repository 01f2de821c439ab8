#include "client/libGL/gl/read_ahead.h"

#include "client/libGL/state/patience.h"
#include "client/libGL/stream/counters.h"
#include "proto/gl_encoders.h"

static bool is_meant_for_reading(const struct tgl_buffer *buffer) {
    if (buffer->is_immutable)
        return buffer->flags & GL_MAP_READ_BIT;
    return buffer->usage == GL_STREAM_READ || buffer->usage == GL_STATIC_READ || buffer->usage == GL_DYNAMIC_READ;
}

static void ask(struct tgl_context *ctx, struct tgl_buffer *buffer) {
    struct tgl_read_ahead *ahead = &buffer->ahead;
    if (buffer->object.is_deleted || buffer->map.access || buffer->device_may_write || ahead->is_wasted ||
        ahead->contents.id || buffer->shadow_state != TGL_SHADOW_STALE)
        return;
    /* The app will most likely read what it read last time. */
    if (!ahead->size || !tgl_range_fits(buffer->size, (GLintptr)ahead->offset, (GLsizeiptr)ahead->size)) {
        ahead->offset = 0;
        ahead->size = is_meant_for_reading(buffer) ? buffer->size : 0;
    }
    if (!ahead->size || ahead->size > TGL_MAX_READ_AHEAD)
        return;
    tgl_request_open_contents(&ahead->contents, ahead->size);
    tgl_send_TglReadAhead(ctx, buffer->object.name, ahead->offset, ahead->size, ahead->contents.id);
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

void tgl_read_ahead_expect(struct tgl_context *ctx) {
    if (!tgl_server_is_distant() || ctx->primitive)
        return;
    TGL_LOCK_GROUP(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, TGL_BY_TARGET, GL_PIXEL_PACK_BUFFER);
    if (buffer != ctx->bindings->packed)
        tgl_read_ahead_send(ctx);
    TGL_OBJECT_ASSIGN(ctx->bindings->packed, buffer);
}

bool tgl_read_ahead_take(struct tgl_context *ctx, struct tgl_buffer *buffer, size_t offset, size_t size) {
    TGL_LOCK_GROUP(ctx);
    assert(!buffer->map.access);
    struct tgl_read_ahead *ahead = &buffer->ahead;
    if (buffer == ctx->bindings->packed)
        TGL_OBJECT_ASSIGN(ctx->bindings->packed, NULL);
    tgl_read_ahead_send(ctx);
    const bool is_covered =
        ahead->contents.id && offset >= ahead->offset && offset + size <= ahead->offset + ahead->size;
    if (is_covered && !ahead->contents.is_complete) {
        tgl_count_round_trip("reading a pack buffer");
        tgl_request_wait(&ahead->contents, TGL_FOREVER);
    }
    const bool has_arrived = is_covered && ahead->contents.is_complete && ahead->contents.bytes.size == ahead->size &&
                             tgl_buffer_prepare_shadow(buffer);
    if (has_arrived) {
        tgl_buffer_write_through(buffer, ahead->offset, ahead->size, ahead->contents.bytes.bytes);
        if (ahead->size == buffer->size)
            buffer->shadow_state = TGL_SHADOW_CURRENT;
    }
    tgl_request_close(&ahead->contents);
    ahead->is_wasted = false;
    if (!has_arrived) {
        ahead->offset = offset;
        ahead->size = size;
    }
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
