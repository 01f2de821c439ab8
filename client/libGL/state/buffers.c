#include "client/libGL/state/buffers.h"

#include "client/libGL/context_state.h"

#include <sys/mman.h>

enum {
    MAP_ALIGNMENT = 256,
    UPDATE_GAP = 2 << 10, /* Fewer equal bytes do not pay for another call. */
    MAX_UPDATE_PIECES = 32,
    PAGED_SIZE = 64 << 10,      /* From here on, memory comes from the kernel, and costs nothing until it is used. */
    SPECULATIVE_SIZE = 8 << 20, /* For the shadows of buffers that are declared static. */
    SURE_SIZE = 512 << 20,      /* A larger buffer may well not fit on the device. */
    ALL_STORAGE_FLAGS = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT |
                        GL_DYNAMIC_STORAGE_BIT | GL_CLIENT_STORAGE_BIT,
};

static uint8_t *allocate_zeros(size_t size) {
    void *memory = NULL;
    if (size >= PAGED_SIZE) {
        memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        return memory == MAP_FAILED ? NULL : memory;
    }
    return posix_memalign(&memory, MAP_ALIGNMENT, size + 1) ? NULL : memset(memory, 0, size);
}

static void release_memory(uint8_t **memory, size_t size) {
    if (*memory && size >= PAGED_SIZE)
        munmap(*memory, size);
    else
        free(*memory);
    *memory = NULL;
}

static void free_buffer(void *record) {
    struct tgl_buffer *buffer = record;
    release_memory(&buffer->shadow, buffer->size);
    release_memory(&buffer->view, buffer->size);
    free(buffer);
}

void tgl_buffers_release(struct tgl_shared_buffers *buffers) {
    tgl_id_map_clear(&buffers->by_name, free_buffer);
}

struct tgl_buffer *tgl_buffer_find(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    const GLuint name = addressing == TGL_BY_TARGET ? tgl_buffer_bound(ctx, which) : which;
    if (!name || ctx->in_primitive)
        return NULL;
    struct tgl_buffer *buffer = tgl_id_map_get(&ctx->group->buffers.by_name, name);
    /* One that another context has deleted lives on where it is bound. */
    if (!buffer && (addressing == TGL_BY_TARGET || tgl_id_map_get(&ctx->group->names[TGL_BUFFER].live, name))) {
        buffer = TGL_NEW(struct tgl_buffer);
        buffer->name = name;
        tgl_id_map_put(&ctx->group->buffers.by_name, name, buffer);
    }
    return buffer;
}

bool tgl_buffer_is_sure(struct tgl_context *ctx, const struct tgl_buffer *buffer) {
    return buffer && buffer->is_defined && buffer->failures == ctx->group->buffers.failures;
}

static void stop_speculating(struct tgl_context *ctx, struct tgl_buffer *buffer) {
    ctx->group->buffers.speculative_size -= buffer->speculative_size;
    buffer->speculative_size = 0;
}

void tgl_buffer_set_size(struct tgl_context *ctx, struct tgl_buffer *buffer, size_t size) {
    buffer->shadow_is_true = buffer->is_zero = false;
    if (size == buffer->size)
        return;
    stop_speculating(ctx, buffer);
    release_memory(&buffer->shadow, buffer->size);
    release_memory(&buffer->view, buffer->size);
    buffer->size = size;
}

static bool prepare_shadow(struct tgl_buffer *buffer) {
    if (!buffer->shadow)
        buffer->shadow = allocate_zeros(buffer->size);
    return buffer->shadow;
}

bool tgl_buffer_prepare_view(struct tgl_context *ctx, struct tgl_buffer *buffer) {
    stop_speculating(ctx, buffer);
    if (!prepare_shadow(buffer))
        return false;
    if (!buffer->view && (buffer->view = allocate_zeros(buffer->size)) && !buffer->is_zero && buffer->shadow_is_true)
        memcpy(buffer->view, buffer->shadow, buffer->size);
    buffer->is_zero = false;
    return buffer->view;
}

void tgl_buffer_end_mapping(struct tgl_context *ctx, struct tgl_buffer *buffer) {
    struct tgl_buffer *first = ctx->group->buffers.persistent, **link = &first;
    while (*link && *link != buffer)
        link = &(*link)->map.next_persistent;
    if (*link)
        *link = buffer->map.next_persistent;
    ctx->group->buffers.persistent = first;
    buffer->map = (struct tgl_mapping){0};
}

static void write_through(struct tgl_buffer *buffer, size_t offset, size_t size, const void *data) {
    uint8_t *const copies[] = {buffer->shadow, buffer->view};
    for (size_t i = 0; i < TGL_COUNT(copies) && size; i++)
        if (copies[i] && data)
            memcpy(copies[i] + offset, data, size);
        else if (copies[i])
            memset(copies[i] + offset, 0, size);
}

static bool deserves_shadow(struct tgl_context *ctx, struct tgl_buffer *buffer) {
    const bool is_static = buffer->is_immutable ? !(buffer->flags & (GL_MAP_READ_BIT | GL_MAP_WRITE_BIT))
                                                : buffer->usage >= GL_STATIC_DRAW && buffer->usage <= GL_STATIC_COPY;
    if (buffer->shadow || !is_static)
        return true;
    if (ctx->group->buffers.speculative_size + buffer->size > SPECULATIVE_SIZE)
        return false;
    ctx->group->buffers.speculative_size += buffer->speculative_size = buffer->size;
    return true;
}

/* The worker fills a buffer that is given no data with zeros. */
static void define(struct tgl_context *ctx, struct tgl_buffer *buffer, size_t size, const void *data) {
    tgl_buffer_end_mapping(ctx, buffer);
    tgl_buffer_set_size(ctx, buffer, size);
    buffer->is_defined = size <= SURE_SIZE;
    buffer->failures = ctx->group->buffers.failures;
    if (!buffer->is_defined || buffer->device_writes ||
        (data && (!deserves_shadow(ctx, buffer) || !prepare_shadow(buffer))))
        return;
    write_through(buffer, 0, size, data);
    buffer->shadow_is_true = true;
    buffer->is_zero = !data;
}

void tgl_buffer_define(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size,
                       const void *data, GLenum usage) {
    tgl_group_lock(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    const bool is_usage = usage >= GL_STREAM_DRAW && usage <= GL_DYNAMIC_COPY && usage % 4 != 3;
    if (buffer && !buffer->is_immutable && size >= 0 && is_usage) {
        buffer->usage = usage;
        buffer->flags = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_DYNAMIC_STORAGE_BIT;
        define(ctx, buffer, (size_t)size, data);
        /* Older versions of GLES know fewer usages. */
        if (ctx->is_es && ctx->version < 30 && usage != GL_STATIC_DRAW && usage != GL_DYNAMIC_DRAW)
            buffer->is_defined = buffer->shadow_is_true = false;
    }
    tgl_group_unlock(ctx);
}

void tgl_buffer_define_immutable(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size,
                                 const void *data, GLbitfield flags) {
    tgl_group_lock(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    const bool is_persistent = flags & GL_MAP_PERSISTENT_BIT;
    if (buffer && !buffer->is_immutable && flags & ~(GLbitfield)ALL_STORAGE_FLAGS) {
        buffer->is_defined = buffer->shadow_is_true = false;
    } else if (buffer && !buffer->is_immutable && size > 0 &&
               (is_persistent ? flags & (GL_MAP_READ_BIT | GL_MAP_WRITE_BIT) : !(flags & GL_MAP_COHERENT_BIT))) {
        buffer->is_immutable = true;
        buffer->usage = GL_DYNAMIC_DRAW;
        buffer->flags = flags;
        define(ctx, buffer, (size_t)size, data);
    }
    tgl_group_unlock(ctx);
}

static bool holds_range(const struct tgl_buffer *buffer, GLintptr offset, GLsizeiptr size) {
    return offset >= 0 && size > 0 && (size_t)offset <= buffer->size && (size_t)size <= buffer->size - (size_t)offset;
}

void tgl_buffer_send_update(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                            GLsizeiptr size, const void *data) {
    void (*const send)(struct tgl_context *, GLuint, GLintptr, GLsizeiptr, const void *) =
        addressing == TGL_BY_TARGET ? tgl_send_BufferSubData : tgl_send_NamedBufferSubData;
    tgl_group_lock(ctx);
    const struct tgl_buffer *buffer = data && size > UPDATE_GAP ? tgl_buffer_find(ctx, addressing, which) : NULL;
    if (buffer && tgl_buffer_is_sure(ctx, buffer) && buffer->shadow && buffer->shadow_is_true && !buffer->map.access &&
        buffer->flags & GL_DYNAMIC_STORAGE_BIT && holds_range(buffer, offset, size)) {
        size_t start = 0;
        for (int pieces = 1;; pieces++) {
            size_t length =
                tgl_next_difference(data, buffer->shadow + offset, (size_t)size, UPDATE_GAP, SIZE_MAX, &start);
            if (!length)
                break;
            length = pieces < MAX_UPDATE_PIECES ? length : (size_t)size - start;
            send(ctx, which, offset + (GLintptr)start, (GLsizeiptr)length, (const uint8_t *)data + start);
            start += length;
        }
        tgl_group_unlock(ctx);
    } else {
        tgl_group_unlock(ctx);
        send(ctx, which, offset, size, data);
    }
}

void tgl_buffer_update(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                       GLsizeiptr size, const void *data) {
    tgl_group_lock(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    if (buffer && data && holds_range(buffer, offset, size) && buffer->flags & GL_DYNAMIC_STORAGE_BIT) {
        if (buffer->map.access && !(buffer->map.access & GL_MAP_PERSISTENT_BIT))
            buffer->shadow_is_true = false; /* Whether this is refused depends on the ranges and on the driver. */
        else if (buffer->shadow || (buffer->shadow_is_true && deserves_shadow(ctx, buffer) && prepare_shadow(buffer)))
            write_through(buffer, (size_t)offset, (size_t)size, data);
        else
            buffer->shadow_is_true = false;
        buffer->is_zero = false;
    }
    tgl_group_unlock(ctx);
}

void tgl_buffer_written(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    tgl_group_lock(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, addressing, which);
    if (buffer)
        buffer->shadow_is_true = false;
    tgl_group_unlock(ctx);
}

static bool is_indexed_target(GLenum target) {
    return target == GL_UNIFORM_BUFFER || target == GL_SHADER_STORAGE_BUFFER || target == GL_ATOMIC_COUNTER_BUFFER ||
           target == GL_TRANSFORM_FEEDBACK_BUFFER;
}

/* When Mesa takes a deleted buffer from an indexed binding, it clears that target's general binding too. */
static void doubt_indexed_targets(struct tgl_context *ctx) {
    for (int i = 0; i < TGL_BUFFER_TARGETS; i++)
        if (is_indexed_target(tgl_buffer_targets[i].target) && ctx->bindings.buffers[i])
            ctx->bindings.buffers[i] = TGL_UNKNOWN_NAME;
}

void tgl_buffers_attach(struct tgl_context *ctx, GLenum target, GLsizei count, const GLuint *names) {
    const bool is_indexed = is_indexed_target(target);
    if (!is_indexed && target != GL_PIXEL_PACK_BUFFER && target != GL_QUERY_BUFFER && target != GL_TEXTURE_BUFFER)
        return;
    tgl_group_lock(ctx);
    for (GLsizei i = 0; names && i < count; i++) {
        struct tgl_buffer *buffer = tgl_buffer_find(ctx, TGL_BY_NAME, names[i]);
        if (buffer)
            buffer->was_at_indexed_target |= is_indexed;
        if (buffer && target != GL_UNIFORM_BUFFER) {
            buffer->device_writes = true;
            buffer->shadow_is_true = false;
        }
    }
    tgl_group_unlock(ctx);
}

void tgl_buffers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names) {
    tgl_group_lock(ctx);
    for (GLsizei i = 0; names && i < count; i++) {
        if (!names[i])
            continue;
        tgl_buffer_unbind_everywhere(ctx, names[i]);
        struct tgl_buffer *buffer = tgl_id_map_remove(&ctx->group->buffers.by_name, names[i]);
        if (buffer) {
            if (buffer->was_at_indexed_target)
                doubt_indexed_targets(ctx);
            tgl_buffer_end_mapping(ctx, buffer);
            stop_speculating(ctx, buffer);
            free_buffer(buffer);
        }
    }
    tgl_names_delete(ctx, TGL_BUFFER, count, names);
    tgl_group_unlock(ctx);
}

static bool find_parameter(const struct tgl_buffer *buffer, GLenum pname, GLint *value) {
    switch (pname) {
    case GL_BUFFER_SIZE: *value = (GLint)buffer->size; return true;
    case GL_BUFFER_USAGE: *value = (GLint)buffer->usage; return true;
    case GL_BUFFER_MAPPED: *value = buffer->map.access != 0; return true;
    case GL_BUFFER_ACCESS_FLAGS: *value = (GLint)buffer->map.access; return true;
    default: return false;
    }
}

bool tgl_buffer_parameter(struct tgl_context *ctx, GLenum target, GLenum pname, GLint *value) {
    tgl_group_lock(ctx);
    const struct tgl_buffer *buffer = tgl_buffer_find(ctx, TGL_BY_TARGET, target);
    const bool known =
        value && ctx->version >= 30 && tgl_buffer_is_sure(ctx, buffer) && find_parameter(buffer, pname, value);
    tgl_group_unlock(ctx);
    return known;
}

bool tgl_buffer_read(struct tgl_context *ctx, GLenum target, uint64_t offset, uint64_t size, void *bytes) {
    tgl_group_lock(ctx);
    struct tgl_buffer *buffer = tgl_buffer_find(ctx, TGL_BY_TARGET, target);
    const bool is_sure = tgl_buffer_is_sure(ctx, buffer);
    /* Indices that are needed once will be needed again. */
    if (is_sure && !buffer->shadow_is_true && !buffer->device_writes && !buffer->map.access &&
        buffer->size <= SPECULATIVE_SIZE && prepare_shadow(buffer)) {
        release_memory(&buffer->view, buffer->size);
        buffer->is_zero = false;
        buffer->shadow_is_true =
            TGL_WAITING_FOR(ctx, "client arrays with indices in a buffer",
                            tgl_send_TglBufferRead(ctx, target, 0, (GLsizeiptr)buffer->size, buffer->shadow));
    }
    bool found;
    if (is_sure && buffer->shadow_is_true && prepare_shadow(buffer)) {
        found = offset <= buffer->size && size <= buffer->size - offset;
        if (found)
            memcpy(bytes, buffer->shadow + offset, size);
    } else {
        found = TGL_WAITING_FOR(ctx, "client arrays with indices in a buffer",
                                tgl_send_TglBufferRead(ctx, target, (GLintptr)offset, (GLsizeiptr)size, bytes));
    }
    tgl_group_unlock(ctx);
    return found;
}
