#include "client/libGL/gl/mapping.h"

#include "client/libGL/gl/read_ahead.h"
#include "client/libGL/state/audit.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/errors.h"
#include "client/libGL/state/write_watch.h"
#include "proto/gl_encoders.h"

enum {
    INVALIDATING = GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT,
    NEEDING_STORAGE = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT,
    ALL_ACCESS = NEEDING_STORAGE | INVALIDATING | GL_MAP_FLUSH_EXPLICIT_BIT | GL_MAP_UNSYNCHRONIZED_BIT,
    BRIDGED_GAP = 2 * sizeof(struct tgl_run), /* Fewer equal bytes are cheaper to send than to skip. */
    LONGEST_RUN = TGL_MAX_INLINE / 2 - sizeof(struct tgl_run),
    ANIMATION_PARTS = 64,
    PAGE_WATCH_SIZE = 256 << 10, /* Below this, comparing is as cheap as asking the kernel. */
};

/* The app's writes, on their way to the worker. */

struct sending {
    struct tgl_context *ctx;
    struct tgl_buffer *buffer;
    struct tgl_byte_buffer runs;
    bool has_sent;
};

static void send_runs(struct sending *sending) {
    if (sending->runs.failed)
        tgl_error_raise(sending->ctx, GL_OUT_OF_MEMORY);
    else if (sending->runs.size)
        tgl_send_TglMappingWrite(sending->ctx, sending->buffer->map.id, (GLsizeiptr)sending->runs.size,
                                 sending->runs.bytes);
    sending->has_sent |= sending->runs.size != 0;
    tgl_byte_buffer_reset(&sending->runs, SIZE_MAX);
}

/* Most of an animated range changes. Sent whole, it has one size in every frame, and can travel as differences. */
static bool is_animated(const struct tgl_buffer *buffer, size_t start, size_t end) {
    const size_t part = (end - start) / ANIMATION_PARTS;
    unsigned changed = 0;
    for (size_t i = 0; i < ANIMATION_PARTS; i++)
        changed += memcmp(buffer->view + start + i * part, buffer->shadow + start + i * part, part) != 0;
    return changed > ANIMATION_PARTS / 2;
}

/* The range counts from the start of the buffer. */
static void add_changes(void *user, size_t start, size_t end) {
    struct sending *sending = user;
    struct tgl_buffer *buffer = sending->buffer;
    struct tgl_mapping *map = &buffer->map;
    start = TGL_MAX(start, map->offset);
    end = TGL_MIN(end, map->offset + map->length);
    /* Bytes in a gap may be the device's to write. */
    const size_t gap = map->device_changes.id ? 0 : BRIDGED_GAP;
    const bool sends_all =
        map->sends_all || (gap && start < end && tgl_differences_pay() && is_animated(buffer, start, end));
    for (size_t size; start < end; start += size) {
        /* The lock is not held while sending, which may wait for the loop thread. */
        pthread_mutex_lock(&map->lock);
        size = sends_all ? TGL_MIN(end - start, LONGEST_RUN)
                         : tgl_next_difference(buffer->view, buffer->shadow, end, gap, LONGEST_RUN, &start);
        if (size) {
            /* Another thread may be writing to the view, so what is sent comes from the shadow. */
            memcpy(buffer->shadow + start, buffer->view + start, size);
            tgl_runs_append(&sending->runs, start - map->offset, buffer->shadow + start, (uint32_t)size, 0xFF);
        }
        pthread_mutex_unlock(&map->lock);
        if (!size)
            break;
        if (sending->runs.size >= LONGEST_RUN)
            send_runs(sending);
    }
}

/* With the kernel's help, all of the mapping is looked at, whatever the range. */
static void send_changes(struct tgl_context *ctx, struct tgl_buffer *buffer, size_t start, size_t end) {
    struct sending sending = {.ctx = ctx, .buffer = buffer};
    if (!buffer->map.has_page_watch || !tgl_watch_collect(buffer->view, buffer->size, add_changes, &sending))
        add_changes(&sending, start, end);
    send_runs(&sending);
    free(sending.runs.bytes);
    /* The shadow now says that the worker has these bytes, and another context will rely on that. */
    if (sending.has_sent && buffer->map.access & GL_MAP_PERSISTENT_BIT)
        tgl_group_commit(ctx);
}

void tgl_mappings_begin_search(struct tgl_context *ctx) {
    ctx->group->buffers->searches++;
}

void tgl_mapping_send_changes(struct tgl_context *ctx, struct tgl_buffer *buffer, GLintptr offset, GLsizeiptr size) {
    if (!buffer || !buffer->map.is_coherent || buffer->map.compared_in == buffer->shared->searches)
        return;
    const bool is_whole = size <= 0 || !tgl_range_fits(buffer->size, offset, size) || buffer->map.has_page_watch;
    if (is_whole)
        buffer->map.compared_in = buffer->shared->searches;
    send_changes(ctx, buffer, is_whole ? 0 : (size_t)offset, is_whole ? buffer->size : (size_t)(offset + size));
}

void tgl_mappings_send_all(struct tgl_context *ctx) {
    if (!tgl_group_has_coherent_mappings(ctx) || ctx->primitive)
        return;
    TGL_LOCK_GROUP(ctx);
    tgl_mappings_begin_search(ctx);
    struct tgl_buffer *buffer;
    LIST_FOREACH (buffer, &ctx->group->buffers->tracked, map.link)
        tgl_mapping_send_changes(ctx, buffer, 0, 0);
    LIST_FOREACH (buffer, &ctx->group->buffers->untracked, map.link)
        tgl_mapping_send_changes(ctx, buffer, 0, 0);
}

void tgl_buffer_before_read(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    if (!tgl_group_has_coherent_mappings(ctx) || !tgl_call_is_allowed(ctx))
        return;
    TGL_LOCK_GROUP(ctx);
    tgl_mappings_begin_search(ctx);
    tgl_mapping_send_changes(ctx, tgl_buffer_find(ctx, addressing, which), 0, 0);
}

/* The device's writes, on their way to the app. */

/* Loop thread. Only bytes that the device changed reach the view, where the app may be writing others. */
static bool merge_device_writes(struct tgl_request *request, const uint8_t *runs, size_t size) {
    struct tgl_buffer *buffer =
        (struct tgl_buffer *)((char *)request - offsetof(struct tgl_buffer, map.device_changes));
    struct tgl_run run;
    size_t at = 0;
    pthread_mutex_lock(&buffer->map.lock);
    for (; at < size && tgl_run_read(runs, size, at, buffer->map.length, &run); at += sizeof run + run.size) {
        const uint8_t *bytes = runs + at + sizeof run;
        const size_t offset = buffer->map.offset + run.offset;
        for (size_t start = 0, length;
             (length = tgl_next_difference(bytes, buffer->shadow + offset, run.size, 0, SIZE_MAX, &start));
             start += length) {
            memcpy(buffer->shadow + offset + start, bytes + start, length);
            memcpy(buffer->view + offset + start, bytes + start, length);
        }
    }
    pthread_mutex_unlock(&buffer->map.lock);
    return at == size;
}

static void watch_device(struct tgl_context *ctx, struct tgl_buffer *buffer, bool wants_all) {
    if (!(buffer->map.access & GL_MAP_PERSISTENT_BIT) || buffer->map.device_changes.id)
        return;
    tgl_request_open_mapping(&buffer->map.device_changes, buffer->map.id, merge_device_writes);
    buffer->shared->device_watches++;
    tgl_send_TglMappingWatch(ctx, buffer->map.id, wants_all);
    tgl_group_commit(ctx);
}

static void expect_device_write(struct tgl_context *ctx, struct tgl_buffer *buffer) {
    tgl_mappings_begin_search(ctx);
    tgl_mapping_send_changes(ctx, buffer, 0, 0);
    watch_device(ctx, buffer, false);
    tgl_buffer_note_write(ctx, buffer);
    buffer->shadow_state = TGL_SHADOW_STALE;
}

void tgl_buffer_before_write(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    if (!tgl_call_is_allowed(ctx))
        return;
    TGL_LOCK_GROUP(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    if (buffer)
        expect_device_write(ctx, buffer);
}

void tgl_buffer_expose_to_device(struct tgl_context *ctx, struct tgl_buffer *buffer) {
    if (!buffer || buffer->device_may_write)
        return;
    buffer->device_may_write = true;
    expect_device_write(ctx, buffer);
}

/* Mapping and unmapping. */

static bool covers_buffer(const struct tgl_buffer *buffer) {
    return buffer->map.length == buffer->size;
}

static bool sends_unasked(const struct tgl_mapping *map) {
    return map->access & GL_MAP_WRITE_BIT &&
           (!(map->access & GL_MAP_FLUSH_EXPLICIT_BIT) || map->access & GL_MAP_COHERENT_BIT);
}

/* After the whole mapping has been read or sent. */
static void note_in_step(struct tgl_buffer *buffer) {
    if (covers_buffer(buffer) && !buffer->device_may_write)
        buffer->shadow_state = TGL_SHADOW_CURRENT;
}

static void audit_shadow(struct tgl_context *ctx, const struct tgl_buffer *buffer) {
    const struct tgl_mapping *map = &buffer->map;
    if (!tgl_audit_begin(ctx, "mapping buffer %u", buffer->object.name))
        return;
    tgl_send_TglMappingRead(ctx, map->id, 0, (GLsizeiptr)map->length, buffer->shadow + map->offset);
    tgl_audit_end(ctx, 0, 0);
}

/* Makes the view show what the app is entitled to see, and the shadow fit to be compared with. */
static void fill_view(struct tgl_context *ctx, struct tgl_buffer *buffer) {
    struct tgl_mapping *map = &buffer->map;
    const bool is_persistent = map->access & GL_MAP_PERSISTENT_BIT;
    if (buffer->shadow_state == TGL_SHADOW_CURRENT || map->was_read_ahead) {
        if (ctx->audit)
            audit_shadow(ctx, buffer);
    } else if (!is_persistent && (buffer->shadow_state == TGL_SHADOW_UNDEFINED || map->access & INVALIDATING)) {
        map->sends_all = true;
    } else if (is_persistent && buffer->device_may_write) {
        /* The contents come as the watch's first push, so that they cannot overtake a later one. */
        memcpy(buffer->view + map->offset, buffer->shadow + map->offset, map->length);
        watch_device(ctx, buffer, true);
        tgl_stream_sync(&ctx->stream, "glMapBufferRange");
    } else {
        tgl_send_TglMappingRead(ctx, map->id, 0, (GLsizeiptr)map->length, buffer->shadow + map->offset);
        memcpy(buffer->view + map->offset, buffer->shadow + map->offset, map->length);
        note_in_step(buffer);
    }
}

static void *start_mapping(struct tgl_context *ctx, struct tgl_buffer *buffer, struct tgl_mapping map) {
    if (!map.length || map.offset > buffer->size || map.length > buffer->size - map.offset ||
        !tgl_buffer_prepare_view(buffer))
        return NULL;
    buffer->map = map;
    tgl_buffer_drop_read_ahead(buffer);
    buffer->shared->exclusive_mappings += map.access && !(map.access & GL_MAP_PERSISTENT_BIT);
    fill_view(ctx, buffer);
    if (map.access & GL_MAP_PERSISTENT_BIT && sends_unasked(&map)) {
        buffer->map.has_page_watch = buffer->size >= PAGE_WATCH_SIZE && tgl_watch_start(buffer->view, buffer->size);
        tgl_buffer_list_mapping(buffer);
    }
    /* Another context may write to the mapping, or end it. */
    tgl_group_commit(ctx);
    return buffer->view + map.offset;
}

static bool must_succeed(const struct tgl_buffer *buffer, GLintptr offset, GLsizeiptr length, GLbitfield access) {
    const GLbitfield not_for_reading = access & GL_MAP_READ_BIT ? INVALIDATING | GL_MAP_UNSYNCHRONIZED_BIT : 0;
    const GLbitfield forbidden = ~(GLbitfield)ALL_ACCESS | not_for_reading | (NEEDING_STORAGE & ~buffer->flags);
    const GLbitfield one_needed =
        access & GL_MAP_FLUSH_EXPLICIT_BIT ? GL_MAP_WRITE_BIT : GL_MAP_READ_BIT | GL_MAP_WRITE_BIT;
    return buffer->usage && !buffer->map.access && length > 0 && tgl_range_fits(buffer->size, offset, length) &&
           !(access & forbidden) && access & one_needed;
}

static void send_unmap(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    (addressing == TGL_BY_TARGET ? tgl_send_UnmapBuffer
     : addressing == TGL_BY_NAME ? tgl_send_UnmapNamedBuffer
                                 : tgl_send_UnmapNamedBufferEXT)(ctx, which);
}

/* For a whole buffer, the driver gets the enum in `sent_access`, and `access` holds the bits that it stands for. */
static void *map(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, bool whole, GLintptr offset,
                 GLsizeiptr length, GLbitfield access, GLbitfield sent_access) {
    if (tgl_error_if_in_primitive(ctx))
        return NULL;
    TGL_LOCK_GROUP(ctx);
    if (addressing == TGL_BY_NAME_EXT)
        tgl_object_claim(ctx, TGL_BUFFER, which);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    if (whole && buffer)
        length = (GLsizeiptr)buffer->size;
    const bool is_sure = buffer && must_succeed(buffer, offset, length, access);
    /* Only changes will be sent, so the rest has to stay. The app counted on new storage in place of synchronising. */
    if (is_sure && !whole && buffer->shadow_state == TGL_SHADOW_CURRENT)
        sent_access &=
            ~(GLbitfield)(INVALIDATING | (access & GL_MAP_INVALIDATE_BUFFER_BIT ? GL_MAP_UNSYNCHRONIZED_BIT : 0));
    const bool was_read_ahead = is_sure && access & GL_MAP_READ_BIT && buffer->shadow_state != TGL_SHADOW_CURRENT &&
                                tgl_read_ahead_take(ctx, buffer, (size_t)offset, (size_t)length);
    const struct tgl_mapping mapping = {.access = access,
                                        .was_read_ahead = was_read_ahead,
                                        .id = tgl_session_new_id(),
                                        .offset = (size_t)offset,
                                        .length = (size_t)length,
                                        .lock = PTHREAD_MUTEX_INITIALIZER};
    const bool waits = !is_sure || ctx->audit;
    ctx->stream.waiting_for = whole ? "glMapBuffer" : "glMapBufferRange";
    const bool is_mapped =
        tgl_send_TglMappingOpen(ctx, mapping.id, addressing, which, whole, offset, length, sent_access, waits) ||
        !waits;
    if (is_sure && !is_mapped && ctx->stream.reply_error != GL_OUT_OF_MEMORY && !tgl_context_is_lost(ctx))
        tgl_audit_report("mapping buffer %u: the client took it for valid, and the driver refused",
                         buffer->object.name);
    if (is_mapped && buffer)
        tgl_buffer_end_mapping(buffer);
    void *pointer = is_mapped && buffer ? start_mapping(ctx, buffer, mapping) : NULL;
    ctx->stream.waiting_for = NULL;
    if (is_mapped && !pointer) {
        send_unmap(ctx, addressing, which);
        tgl_error_raise(ctx, GL_OUT_OF_MEMORY);
    } else {
        tgl_call_is_valid(ctx);
    }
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
    if (tgl_error_if_in_primitive(ctx))
        return;
    if (pname != GL_BUFFER_MAP_POINTER) {
        tgl_error_raise(ctx, GL_INVALID_ENUM);
        return;
    }
    TGL_LOCK_GROUP(ctx);
    const struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    GLint size = -1;
    /* If there is no such buffer, asking for its size raises the same error. */
    if (!buffer || buffer->object.existence != TGL_EXISTS)
        (addressing == TGL_BY_TARGET ? tgl_send_GetBufferParameteriv
         : addressing == TGL_BY_NAME ? tgl_send_GetNamedBufferParameteriv
                                     : tgl_send_GetNamedBufferParameterivEXT)(ctx, which, GL_BUFFER_SIZE, &size);
    if (pointer && (size >= 0 || (buffer && buffer->object.existence == TGL_EXISTS)))
        *pointer = buffer && buffer->map.access ? buffer->view + buffer->map.offset : NULL;
    tgl_call_is_valid(ctx);
}

void tgl_map_flush(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                   GLsizeiptr length) {
    if (!tgl_call_is_allowed(ctx))
        return;
    TGL_LOCK_GROUP(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    if (!buffer || !(buffer->map.access & GL_MAP_FLUSH_EXPLICIT_BIT) ||
        !tgl_range_fits(buffer->map.length, offset, length))
        return;
    const size_t start = buffer->map.offset + (size_t)offset;
    send_changes(ctx, buffer, start, start + (size_t)length);
    tgl_call_is_valid(ctx);
}

GLboolean tgl_map_end(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    if (tgl_error_if_in_primitive(ctx))
        return GL_FALSE;
    TGL_LOCK_GROUP(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    const bool was_mapped = buffer && buffer->map.access;
    if (was_mapped && sends_unasked(&buffer->map)) {
        send_changes(ctx, buffer, 0, buffer->size);
        if (buffer->map.sends_all)
            note_in_step(buffer);
    }
    send_unmap(ctx, addressing, which);
    if (was_mapped) {
        tgl_buffer_end_mapping(buffer);
        tgl_group_commit(ctx);
        tgl_call_is_valid(ctx);
    }
    return was_mapped;
}
