#include "client/libGL/gl/buffer_data.h"

#include "client/libGL/gl/mapping.h"
#include "client/libGL/state/audit.h"
#include "client/libGL/state/limits.h"
#include "proto/gl_encoders.h"

enum {
    UPDATE_GAP = 2 << 10, /* Fewer equal bytes do not pay for another call. */
    MAX_UPDATE_PIECES = 32,
    PIECE_ALIGNMENT = 128,
    MAX_FETCHED_SIZE = 8 << 20, /* Of an index buffer that is fetched whole. */
    SURE_SIZE = 512 << 20,      /* A larger buffer may well not fit on the device. */
    MAPPABLE = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT,
    ALL_STORAGE_FLAGS =
        MAPPABLE | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT | GL_DYNAMIC_STORAGE_BIT | GL_CLIENT_STORAGE_BIT,
};

static bool is_usage(const struct tgl_context *ctx, GLenum usage) {
    switch (usage) {
    case GL_STATIC_DRAW:
    case GL_DYNAMIC_DRAW: return true;
    case GL_STREAM_DRAW: return ctx->version >= 20;
    case GL_STREAM_READ:
    case GL_STREAM_COPY:
    case GL_STATIC_READ:
    case GL_STATIC_COPY:
    case GL_DYNAMIC_READ:
    case GL_DYNAMIC_COPY: return !ctx->is_es || ctx->version >= 30;
    default: return false;
    }
}

static tgl_check check_new_storage(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                   GLsizeiptr size, bool has_usual_arguments) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    if (size < 0 || (buffer ? buffer->is_immutable : addressing != TGL_BY_NAME_EXT))
        return TGL_INVALID;
    /* A bindless handle to a texture of the buffer freezes its storage. */
    const bool is_sure =
        buffer && tgl_buffer_is_addressable(buffer, addressing) &&
        !(buffer->is_untracked && buffer->usage && tgl_function_is_present(ctx, TGL_FUNCTION_GetTextureHandleARB));
    return is_sure && has_usual_arguments && size <= SURE_SIZE ? TGL_VALID : TGL_ASK;
}

tgl_check tgl_buffer_check_data(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size,
                                GLenum usage) {
    return check_new_storage(ctx, addressing, which, size, is_usage(ctx, usage));
}

tgl_check tgl_buffer_check_storage(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                   GLsizeiptr size, GLbitfield flags) {
    const bool fit_together = flags & GL_MAP_PERSISTENT_BIT ? flags & MAPPABLE : !(flags & GL_MAP_COHERENT_BIT);
    return check_new_storage(ctx, addressing, which, size,
                             size > 0 && fit_together && !(flags & ~(GLbitfield)ALL_STORAGE_FLAGS));
}

static void define(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size,
                   const void *data, GLenum usage, GLbitfield flags, bool is_immutable) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    if (!buffer || size < 0)
        return;
    tgl_buffer_resize(buffer, (size_t)size);
    buffer->object.existence = TGL_EXISTS;
    buffer->usage = usage;
    buffer->flags = flags;
    buffer->is_immutable = is_immutable;
    tgl_verdict_release(buffer->verdict);
    buffer->verdict = tgl_stream_is_settled(&ctx->stream) ? NULL : tgl_stream_verdict(&ctx->stream);
    /* The worker fills a buffer that is given no data with zeros, which need no shadow until it is mapped. */
    if (buffer->device_may_write || flags & GL_SPARSE_STORAGE_BIT_ARB ||
        (data && (size > SURE_SIZE || !tgl_buffer_keep_shadow(buffer))))
        return;
    tgl_buffer_write_through(buffer, 0, (size_t)size, data);
    buffer->shadow_state = TGL_SHADOW_CURRENT;
    buffer->is_zero = !data;
}

void tgl_buffer_define(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size,
                       const void *data, GLenum usage) {
    define(ctx, addressing, which, size, data, usage, MAPPABLE | GL_DYNAMIC_STORAGE_BIT, false);
}

void tgl_buffer_define_immutable(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size,
                                 const void *data, GLbitfield flags) {
    define(ctx, addressing, which, size, data, GL_DYNAMIC_DRAW, flags, true);
}

static tgl_check check_update(const struct tgl_buffer *buffer, GLintptr offset, GLsizeiptr size) {
    if (!buffer || !tgl_range_fits(buffer->size, offset, size) ||
        (buffer->is_immutable && !(buffer->flags & GL_DYNAMIC_STORAGE_BIT)))
        return TGL_INVALID;
    /* Whether a mapped buffer is refused depends on the ranges and on the driver. */
    const bool is_blocked = buffer->map.access && !(buffer->map.access & GL_MAP_PERSISTENT_BIT);
    return buffer->usage && !is_blocked ? TGL_VALID : TGL_ASK;
}

tgl_check tgl_buffer_check_update(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                  GLintptr offset, GLsizeiptr size) {
    TGL_LOCK_GROUP(ctx);
    return check_update(tgl_buffer_find(ctx, addressing, which), offset, size);
}

static void audit_shadow(struct tgl_context *ctx, const struct tgl_buffer *buffer, GLenum target, size_t offset,
                         size_t size) {
    if (!ctx->audit || buffer->map.access || !tgl_audit_begin(ctx, "the shadow of buffer %u", buffer->object.name))
        return;
    tgl_send_TglBufferRead(ctx, target, (GLintptr)offset, (GLsizeiptr)size, buffer->shadow + offset);
    tgl_audit_end(ctx, 0, 0);
}

void tgl_buffer_send_update(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                            GLsizeiptr size, const void *data) {
    void (*const send)(struct tgl_context *, GLuint, GLintptr, GLsizeiptr, const void *) =
        addressing == TGL_BY_TARGET ? tgl_send_BufferSubData : tgl_send_NamedBufferSubData;
    tgl_group_lock(ctx);
    const struct tgl_buffer *buffer =
        data && size > UPDATE_GAP && !ctx->primitive ? tgl_buffer_find(ctx, addressing, which) : NULL;
    if (!buffer || check_update(buffer, offset, size) != TGL_VALID || !buffer->shadow ||
        buffer->shadow_state != TGL_SHADOW_CURRENT || buffer->map.access) {
        tgl_group_unlock(ctx);
        send(ctx, which, offset, size, data);
        return;
    }
    if (addressing == TGL_BY_TARGET)
        audit_shadow(ctx, buffer, which, (size_t)offset, (size_t)size);
    size_t start = 0, length;
    for (int pieces = 1;
         (length = tgl_next_difference(data, buffer->shadow + offset, (size_t)size, UPDATE_GAP, SIZE_MAX, &start));
         pieces++, start += length) {
        /* Animated data then gives pieces of the same size in every frame, which can travel as differences. */
        const size_t end = (start + length + PIECE_ALIGNMENT - 1) / PIECE_ALIGNMENT * PIECE_ALIGNMENT;
        start -= start % PIECE_ALIGNMENT;
        length = (pieces < MAX_UPDATE_PIECES ? TGL_MIN(end, (size_t)size) : (size_t)size) - start;
        send(ctx, which, offset + (GLintptr)start, (GLsizeiptr)length, (const uint8_t *)data + start);
    }
    tgl_group_unlock(ctx);
}

void tgl_buffer_update(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                       GLsizeiptr size, const void *data) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    if (!buffer || !data || !size || !tgl_range_fits(buffer->size, offset, size))
        return;
    tgl_buffer_note_write(ctx, buffer);
    if (!buffer->shadow && (buffer->shadow_state == TGL_SHADOW_STALE || !tgl_buffer_keep_shadow(buffer))) {
        buffer->shadow_state = TGL_SHADOW_STALE;
        return;
    }
    tgl_buffer_write_through(buffer, (size_t)offset, (size_t)size, data);
    if ((size_t)size == buffer->size && !buffer->device_may_write && !buffer->map.access)
        buffer->shadow_state = TGL_SHADOW_CURRENT;
}

void tgl_buffer_send_invalidate(struct tgl_context *ctx, GLuint name, bool is_range, GLintptr offset,
                                GLsizeiptr length) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_buffer *buffer = tgl_call_is_allowed(ctx) ? tgl_object_find(ctx, TGL_BUFFER, name) : NULL;
    const bool fits = buffer && buffer->usage && (!is_range || tgl_range_fits(buffer->size, offset, length));
    if (fits && (!buffer->map.access || buffer->map.access & GL_MAP_PERSISTENT_BIT))
        tgl_call_is_valid(ctx);
    /* The call is only a hint, and a persistent mapping has to stay equal to its shadow. */
    if (fits && buffer->map.access & GL_MAP_PERSISTENT_BIT)
        return;
    if (buffer)
        tgl_buffer_drop_read_ahead(buffer);
    if (is_range)
        tgl_send_InvalidateBufferSubData(ctx, name, offset, length);
    else
        tgl_send_InvalidateBufferData(ctx, name);
    if (fits && buffer->shadow_state == TGL_SHADOW_CURRENT)
        buffer->shadow_state = TGL_SHADOW_UNDEFINED;
}

bool tgl_buffer_get(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum pname, GLenum type,
                    void *value) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    if (!value || !buffer || !buffer->usage || buffer->size > INT32_MAX)
        return false;
    const bool has_ranges = ctx->version >= 30, has_storage = tgl_function_is_present(ctx, TGL_FUNCTION_BufferStorage);
    const struct {
        GLenum pname;
        bool exists;
        size_t value;
    } parameters[] = {
        {GL_BUFFER_SIZE, true, buffer->size},
        {GL_BUFFER_USAGE, true, buffer->usage},
        {GL_BUFFER_MAPPED, has_ranges, buffer->map.access != 0},
        {GL_BUFFER_MAP_OFFSET, has_ranges, buffer->map.offset},
        {GL_BUFFER_MAP_LENGTH, has_ranges, buffer->map.length},
        {GL_BUFFER_ACCESS_FLAGS, has_ranges, buffer->map.access},
        {GL_BUFFER_IMMUTABLE_STORAGE, has_storage, buffer->is_immutable},
        {GL_BUFFER_STORAGE_FLAGS, has_storage, buffer->flags},
    };
    for (size_t i = 0; i < TGL_COUNT(parameters); i++) {
        if (parameters[i].pname != pname || !parameters[i].exists)
            continue;
        /* The driver may have been given other flags than the app's. */
        if (pname == GL_BUFFER_ACCESS_FLAGS &&
            buffer->map.access & (GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT))
            tgl_audit_skip(ctx);
        tgl_value_store(value, type, 0, (double)parameters[i].value);
        return true;
    }
    return false;
}

static bool fetch(struct tgl_context *ctx, GLenum target, uint64_t offset, uint64_t size, void *bytes) {
    return TGL_WAITING_FOR(&ctx->stream, "client arrays with indices in a buffer",
                           tgl_send_TglBufferRead(ctx, target, (GLintptr)offset, (GLsizeiptr)size, bytes));
}

bool tgl_buffer_read(struct tgl_context *ctx, GLenum target, uint64_t offset, uint64_t size, void *bytes) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, TGL_BY_TARGET, target);
    if (!buffer || offset > buffer->size || size > buffer->size - offset)
        return false;
    /* Indices that are needed once will be needed again. */
    if (buffer->shadow_state != TGL_SHADOW_CURRENT && !buffer->device_may_write && !buffer->map.access &&
        buffer->size <= MAX_FETCHED_SIZE && tgl_buffer_prepare_shadow(buffer)) {
        tgl_buffer_drop_view(buffer);
        buffer->is_zero = false;
        buffer->shadow_state =
            fetch(ctx, target, 0, buffer->size, buffer->shadow) ? TGL_SHADOW_CURRENT : TGL_SHADOW_STALE;
    }
    if (buffer->shadow_state != TGL_SHADOW_CURRENT || !tgl_buffer_prepare_shadow(buffer))
        return fetch(ctx, target, offset, size, bytes);
    audit_shadow(ctx, buffer, target, offset, size);
    memcpy(bytes, buffer->shadow + offset, size);
    return true;
}
