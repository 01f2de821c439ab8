#include "client/libGL/state/maps.h"

#include "client/libGL/state/write_watch.h"

enum {
    INVALIDATING = GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT,
    NEEDING_STORAGE = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT,
    ALL_ACCESS = NEEDING_STORAGE | INVALIDATING | GL_MAP_FLUSH_EXPLICIT_BIT | GL_MAP_UNSYNCHRONIZED_BIT,
    BRIDGED_GAP = 2 * sizeof(struct tgl_run),
    LONGEST_RUN = TGL_MAX_INLINE / 2 - sizeof(struct tgl_run),
    WATCHED_SIZE = 256 << 10, /* Below this, comparing is as cheap as asking the kernel. */
    READ_PIECE = TGL_MAP_BLOCK * TGL_MAP_BLOCKS,
};

struct sending {
    struct tgl_context *ctx;
    struct tgl_buffer *buffer;
    struct tgl_byte_buffer runs;
};

static void send_runs(struct sending *sending) {
    if (sending->runs.failed)
        tgl_error_raise(sending->ctx, GL_OUT_OF_MEMORY);
    else if (sending->runs.size)
        tgl_send_TglMapWrite(sending->ctx, sending->buffer->name, (GLsizeiptr)sending->runs.size, sending->runs.bytes);
    tgl_byte_buffer_reset(&sending->runs, SIZE_MAX);
}

/* The range counts from the start of the buffer. */
static void add_changes(void *user, size_t start, size_t end) {
    struct sending *sending = user;
    struct tgl_buffer *buffer = sending->buffer;
    start = TGL_MAX(start, buffer->map.offset);
    end = TGL_MIN(end, buffer->map.offset + buffer->map.length);
    /* Bytes in a gap may have been changed by the device meanwhile. */
    const size_t gap = buffer->map.access & GL_MAP_PERSISTENT_BIT && !buffer->shadow_is_true ? 0 : BRIDGED_GAP;
    for (size_t size; start < end; start += size) {
        size = buffer->map.sends_all ? TGL_MIN(end - start, LONGEST_RUN)
                                     : tgl_next_difference(buffer->view, buffer->shadow, end, gap, LONGEST_RUN, &start);
        if (!size)
            break;
        /* Another thread may be writing, so what is sent comes from the shadow. */
        memcpy(buffer->shadow + start, buffer->view + start, size);
        tgl_runs_append(&sending->runs, start - buffer->map.offset, buffer->shadow + start, (uint32_t)size, 0xFF);
        if (sending->runs.size >= LONGEST_RUN)
            send_runs(sending);
    }
}

static void send_changes(struct tgl_context *ctx, struct tgl_buffer *buffer, size_t offset, size_t length) {
    struct sending sending = {ctx, buffer, {0}};
    const size_t start = buffer->map.offset + offset;
    const bool is_whole = length == buffer->map.length;
    if (!is_whole || !buffer->map.is_watched || !tgl_watch_collect(buffer->view, buffer->size, add_changes, &sending))
        add_changes(&sending, start, start + length);
    send_runs(&sending);
    free(sending.runs.bytes);
}

static bool sends_unasked(const struct tgl_mapping *map) {
    return map->access & GL_MAP_WRITE_BIT &&
           (!(map->access & GL_MAP_FLUSH_EXPLICIT_BIT) || map->access & GL_MAP_COHERENT_BIT);
}

void tgl_maps_send_persistent(struct tgl_context *ctx) {
    if (ctx->in_primitive)
        return;
    tgl_group_lock(ctx);
    for (struct tgl_buffer *buffer = ctx->group->buffers.persistent; buffer; buffer = buffer->map.next_persistent)
        if (sends_unasked(&buffer->map))
            send_changes(ctx, buffer, 0, buffer->map.length);
    tgl_group_unlock(ctx);
}

/* Only bytes that the device changed reach the view, which other threads may be writing to. */
static void merge_run(struct tgl_buffer *buffer, size_t offset, const uint8_t *bytes, size_t size) {
    uint8_t *shadow = buffer->shadow + offset, *view = buffer->view + offset;
    for (size_t start = 0, run; (run = tgl_next_difference(bytes, shadow, size, 0, SIZE_MAX, &start)); start += run) {
        memcpy(shadow + start, bytes + start, run);
        memcpy(view + start, bytes + start, run);
    }
}

static void merge_from_server(struct tgl_context *ctx, struct tgl_buffer *buffer, size_t offset, size_t length) {
    const size_t start = buffer->map.offset + offset;
    GLuint64 hashes[TGL_MAP_BLOCKS];
    GLsizei count = 0;
    for (size_t at = 0; at < length; at += TGL_MAP_BLOCK)
        hashes[count++] = tgl_hash_bytes(buffer->shadow + start + at, TGL_MIN(length - at, TGL_MAP_BLOCK)).low;
    const size_t room = (size_t)tgl_map_changes_room(count);
    uint8_t *runs = tgl_checked(calloc(room + 1, 1));
    const size_t size = tgl_send_TglMapChanges(ctx, buffer->name, (GLintptr)offset, count, hashes, runs);
    struct tgl_run run;
    for (size_t at = 0; at < size; at += sizeof run + run.size) {
        if (size > room || !tgl_run_read(runs, size, at, length, &run)) {
            tgl_session_fail("the server sent bytes outside a mapping");
            break;
        }
        merge_run(buffer, start + run.offset, runs + at + sizeof run, run.size);
    }
    free(runs);
}

static bool covers_buffer(const struct tgl_buffer *buffer) {
    return buffer->map.length == buffer->size;
}

void tgl_maps_refresh(struct tgl_context *ctx) {
    if (!ctx->group->buffers.persistent || ctx->in_primitive)
        return;
    tgl_group_lock(ctx);
    tgl_maps_send_persistent(ctx);
    ctx->waiting_for = "persistent mappings that the device writes";
    for (struct tgl_buffer *buffer = ctx->group->buffers.persistent; buffer; buffer = buffer->map.next_persistent) {
        if (buffer->shadow_is_true)
            continue;
        for (size_t at = 0; at < buffer->map.length; at += READ_PIECE)
            merge_from_server(ctx, buffer, at, TGL_MIN(buffer->map.length - at, READ_PIECE));
        buffer->shadow_is_true = !buffer->device_writes && covers_buffer(buffer);
    }
    ctx->waiting_for = NULL;
    tgl_group_unlock(ctx);
}

static bool must_succeed(struct tgl_context *ctx, const struct tgl_buffer *buffer, GLintptr offset, GLsizeiptr length,
                         GLbitfield access) {
    const GLbitfield unneeded = access & GL_MAP_READ_BIT ? INVALIDATING | GL_MAP_UNSYNCHRONIZED_BIT : 0;
    return tgl_buffer_is_sure(ctx, buffer) && !buffer->map.access && offset >= 0 && length > 0 &&
           (size_t)offset <= buffer->size && (size_t)length <= buffer->size - (size_t)offset &&
           !(access & (~(GLbitfield)ALL_ACCESS | unneeded | (NEEDING_STORAGE & ~buffer->flags))) &&
           access & (access & GL_MAP_FLUSH_EXPLICIT_BIT ? GL_MAP_WRITE_BIT : GL_MAP_READ_BIT | GL_MAP_WRITE_BIT);
}

static void send_unmap(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    (addressing == TGL_BY_TARGET ? tgl_send_UnmapBuffer
     : addressing == TGL_BY_NAME ? tgl_send_UnmapNamedBuffer
                                 : tgl_send_UnmapNamedBufferEXT)(ctx, which);
}

static GLint ask_size(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    GLint size = -1;
    (addressing == TGL_BY_TARGET ? tgl_send_GetBufferParameteriv
     : addressing == TGL_BY_NAME ? tgl_send_GetNamedBufferParameteriv
                                 : tgl_send_GetNamedBufferParameterivEXT)(ctx, which, GL_BUFFER_SIZE, &size);
    return size;
}

static void *start_mapping(struct tgl_context *ctx, struct tgl_buffer *buffer, struct tgl_mapping map) {
    if (!map.length || map.offset > buffer->size || map.length > buffer->size - map.offset ||
        !tgl_buffer_prepare_view(ctx, buffer))
        return NULL;
    const bool is_persistent = map.access & GL_MAP_PERSISTENT_BIT;
    map.sends_all = !buffer->shadow_is_true && map.access & INVALIDATING && !is_persistent;
    buffer->map = map;
    if (!buffer->shadow_is_true && !map.sends_all) {
        tgl_send_TglMapRead(ctx, buffer->name, 0, (GLsizeiptr)map.length, buffer->shadow + map.offset);
        memcpy(buffer->view + map.offset, buffer->shadow + map.offset, map.length);
        buffer->shadow_is_true = !buffer->device_writes && covers_buffer(buffer);
    }
    if (is_persistent) {
        buffer->map.is_watched =
            sends_unasked(&map) && buffer->size >= WATCHED_SIZE && tgl_watch_start(buffer->view, buffer->size);
        buffer->map.next_persistent = ctx->group->buffers.persistent;
        ctx->group->buffers.persistent = buffer;
    }
    return buffer->view + map.offset;
}

/* For a whole buffer, the driver gets the enum and "access" holds the bits that it stands for. */
static void *map(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, bool whole, GLintptr offset,
                 GLsizeiptr length, GLbitfield access, GLbitfield sent_access) {
    tgl_group_lock(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    if (whole && buffer)
        length = (GLsizeiptr)buffer->size;
    const bool is_sure = buffer && must_succeed(ctx, buffer, offset, length, access);
    /* Only changes are sent, so the rest has to stay, and the app's earlier draws have to be waited for. */
    if (is_sure && buffer->shadow_is_true && access & INVALIDATING)
        sent_access &=
            ~(GLbitfield)(INVALIDATING | (access & GL_MAP_INVALIDATE_BUFFER_BIT ? GL_MAP_UNSYNCHRONIZED_BIT : 0));
    ctx->waiting_for = whole ? "glMapBuffer" : "glMapBufferRange";
    const bool is_mapped =
        tgl_send_TglMapBuffer(ctx, addressing, which, whole, offset, length, sent_access, !is_sure) || is_sure;
    if (is_mapped && buffer && !is_sure) {
        tgl_buffer_end_mapping(ctx, buffer);
        const GLint size = ask_size(ctx, addressing, which);
        tgl_buffer_set_size(ctx, buffer, (size_t)TGL_MAX(size, 0));
        length = whole ? size : length;
    }
    void *pointer =
        is_mapped && buffer
            ? start_mapping(ctx, buffer,
                            (struct tgl_mapping){.access = access, .offset = (size_t)offset, .length = (size_t)length})
            : NULL;
    ctx->waiting_for = NULL;
    if (is_mapped && !pointer) {
        send_unmap(ctx, addressing, which);
        tgl_error_raise(ctx, GL_OUT_OF_MEMORY);
    }
    tgl_group_unlock(ctx);
    return pointer;
}

void *tgl_map_whole(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum access) {
    const GLbitfield reads = !ctx->is_es && (access == GL_READ_ONLY || access == GL_READ_WRITE) ? GL_MAP_READ_BIT : 0;
    const GLbitfield writes = access == GL_WRITE_ONLY || (reads && access == GL_READ_WRITE) ? GL_MAP_WRITE_BIT : 0;
    return map(ctx, addressing, which, true, 0, 0, reads | writes, access);
}

void *tgl_map_range(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                    GLsizeiptr length, GLbitfield access) {
    return map(ctx, addressing, which, false, offset, length, access, access);
}

void tgl_map_pointer(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum pname,
                     void **pointer) {
    if (pname != GL_BUFFER_MAP_POINTER) {
        tgl_error_raise(ctx, GL_INVALID_ENUM);
        return;
    }
    tgl_group_lock(ctx);
    const struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    /* If there is no such buffer, asking for its size raises the same error. */
    if ((tgl_buffer_is_sure(ctx, buffer) || ask_size(ctx, addressing, which) >= 0) && pointer)
        *pointer = buffer && buffer->map.access ? buffer->view + buffer->map.offset : NULL;
    tgl_group_unlock(ctx);
}

void tgl_map_flush(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                   GLsizeiptr length) {
    tgl_group_lock(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    if (buffer && buffer->map.access & GL_MAP_FLUSH_EXPLICIT_BIT && offset >= 0 && length > 0 &&
        (size_t)offset <= buffer->map.length && (size_t)length <= buffer->map.length - (size_t)offset)
        send_changes(ctx, buffer, (size_t)offset, (size_t)length);
    tgl_group_unlock(ctx);
}

GLboolean tgl_map_end(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    tgl_group_lock(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    const bool was_mapped = buffer && buffer->map.access;
    if (was_mapped && sends_unasked(&buffer->map)) {
        send_changes(ctx, buffer, 0, buffer->map.length);
        buffer->shadow_is_true |= buffer->map.sends_all && !buffer->device_writes && covers_buffer(buffer);
    }
    if (was_mapped)
        tgl_buffer_end_mapping(ctx, buffer);
    send_unmap(ctx, addressing, which);
    tgl_group_unlock(ctx);
    return was_mapped;
}
