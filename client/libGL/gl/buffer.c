#include "client/libGL/gl/buffer.h"

#include "proto/gl_encoders.h"

#include <sys/mman.h>

enum {
    MAP_ALIGNMENT = 256,
    PAGED_SIZE = 64 << 10,      /* From here on, memory comes from the kernel, and costs nothing until it is used. */
    SPECULATIVE_SIZE = 8 << 20, /* For all the shadows of buffers that are declared static. */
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

static void stop_speculating(struct tgl_buffer *buffer) {
    if (buffer->speculative_size)
        buffer->shared->speculative_size -= buffer->speculative_size;
    buffer->speculative_size = 0;
}

void tgl_buffer_resize(struct tgl_buffer *buffer, size_t size) {
    tgl_buffer_end_mapping(buffer);
    tgl_buffer_drop_read_ahead(buffer);
    buffer->shadow_state = TGL_SHADOW_STALE;
    buffer->is_zero = false;
    if (size == buffer->size && size)
        return;
    stop_speculating(buffer);
    release_memory(&buffer->shadow, buffer->size);
    release_memory(&buffer->view, buffer->size);
    buffer->size = size;
}

static void release_buffer(struct tgl_object *object) {
    struct tgl_buffer *buffer = (struct tgl_buffer *)object;
    tgl_buffer_resize(buffer, 0);
    tgl_verdict_release(buffer->verdict);
}

const struct tgl_class_info tgl_buffer_class = {.size = sizeof(struct tgl_buffer), .release = release_buffer};

/* The storage is as the app asked, or else the call failed and left the buffer with some other. */
static void verify_storage(struct tgl_context *ctx, struct tgl_buffer *buffer, enum tgl_addressing addressing,
                           GLuint which) {
    GLint size = -1;
    (addressing == TGL_BY_TARGET ? tgl_send_GetBufferParameteriv
     : addressing == TGL_BY_NAME ? tgl_send_GetNamedBufferParameteriv
                                 : tgl_send_GetNamedBufferParameterivEXT)(ctx, which, GL_BUFFER_SIZE, &size);
    if (size < 0 || (size_t)size == TGL_MIN(buffer->size, INT32_MAX))
        return;
    /* The app may still write through a pointer that it was given, so that memory is left to it. */
    if (buffer->map.access)
        buffer->view = NULL;
    tgl_buffer_resize(buffer, (size_t)size);
    buffer->usage = 0;
    buffer->is_immutable = false;
}

struct tgl_buffer *tgl_buffer_find(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    struct tgl_buffer *buffer =
        addressing == TGL_BY_TARGET ? tgl_buffer_at(ctx, which) : tgl_object_find(ctx, TGL_BUFFER, which);
    if (!buffer)
        return NULL;
    buffer->shared = ctx->group->buffers;
    if (buffer->verdict && tgl_context_can_ask(ctx) && tgl_verdict_collect(&buffer->verdict) == TGL_VERDICT_FAILED)
        verify_storage(ctx, buffer, addressing, which);
    return buffer;
}

bool tgl_buffer_prepare_shadow(struct tgl_buffer *buffer) {
    if (!buffer->shadow)
        buffer->shadow = allocate_zeros(buffer->size);
    return buffer->shadow;
}

bool tgl_buffer_keep_shadow(struct tgl_buffer *buffer) {
    const bool is_static = buffer->is_immutable ? !(buffer->flags & (GL_MAP_READ_BIT | GL_MAP_WRITE_BIT))
                                                : buffer->usage >= GL_STATIC_DRAW && buffer->usage <= GL_STATIC_COPY;
    if (!buffer->shadow && is_static) {
        if (buffer->shared->speculative_size + buffer->size > SPECULATIVE_SIZE)
            return false;
        stop_speculating(buffer);
        buffer->shared->speculative_size += buffer->speculative_size = buffer->size;
    }
    return tgl_buffer_prepare_shadow(buffer);
}

bool tgl_buffer_prepare_view(struct tgl_buffer *buffer) {
    stop_speculating(buffer);
    const bool is_untouched = buffer->is_zero || !buffer->shadow;
    if (!tgl_buffer_prepare_shadow(buffer))
        return false;
    if (!buffer->view && (buffer->view = allocate_zeros(buffer->size)) && !is_untouched)
        memcpy(buffer->view, buffer->shadow, buffer->size);
    buffer->is_zero = false;
    return buffer->view;
}

void tgl_buffer_drop_view(struct tgl_buffer *buffer) {
    assert(!buffer->map.access);
    release_memory(&buffer->view, buffer->size);
}

void tgl_buffer_write_through(struct tgl_buffer *buffer, size_t offset, size_t size, const void *data) {
    assert(offset <= buffer->size && size <= buffer->size - offset);
    uint8_t *const copies[] = {buffer->shadow, buffer->view};
    pthread_mutex_lock(&buffer->map.lock);
    for (size_t i = 0; i < TGL_COUNT(copies) && size; i++)
        if (copies[i] && data)
            memmove(copies[i] + offset, data, size);
        else if (copies[i])
            memset(copies[i] + offset, 0, size);
    pthread_mutex_unlock(&buffer->map.lock);
    buffer->is_zero = false;
}

void tgl_buffer_list_mapping(struct tgl_buffer *buffer) {
    assert(!buffer->map.is_coherent);
    buffer->map.is_coherent = true;
    buffer->shared->coherent_mappings++;
    if (buffer->is_untracked)
        LIST_INSERT_HEAD(&buffer->shared->untracked, buffer, map.link);
    else
        LIST_INSERT_HEAD(&buffer->shared->tracked, buffer, map.link);
}

void tgl_buffer_set_untracked(struct tgl_buffer *buffer) {
    if (!buffer || buffer->is_untracked)
        return;
    buffer->is_untracked = true;
    if (!buffer->map.is_coherent)
        return;
    LIST_REMOVE(buffer, map.link);
    LIST_INSERT_HEAD(&buffer->shared->untracked, buffer, map.link);
}

void tgl_buffer_end_mapping(struct tgl_buffer *buffer) {
    if (!buffer->map.access)
        return;
    if (buffer->map.is_coherent) {
        LIST_REMOVE(buffer, map.link);
        buffer->shared->coherent_mappings--;
    }
    buffer->shared->exclusive_mappings -= !(buffer->map.access & GL_MAP_PERSISTENT_BIT);
    buffer->shared->device_watches -= buffer->map.device_changes.id != 0;
    tgl_request_close(&buffer->map.device_changes);
    buffer->map = (struct tgl_mapping){.lock = PTHREAD_MUTEX_INITIALIZER};
}
