#include "common/gl/runs.h"

#include "common/util.h"

#include <string.h>

uint8_t *tgl_byte_buffer_grow(struct tgl_byte_buffer *buffer, uint64_t size) {
    if (size > buffer->capacity - buffer->size || !buffer->bytes) {
        const uint64_t capacity = TGL_MAX(buffer->size + size, TGL_MAX((uint64_t)buffer->capacity * 2, 256));
        uint8_t *bytes = size < SIZE_MAX / 4 && capacity < SIZE_MAX / 2 ? realloc(buffer->bytes, capacity) : NULL;
        if (!bytes) {
            buffer->failed = true;
            return NULL;
        }
        buffer->bytes = bytes;
        buffer->capacity = capacity;
    }
    buffer->size += size;
    return buffer->bytes + buffer->size - size;
}

void tgl_byte_buffer_append(struct tgl_byte_buffer *buffer, const void *bytes, uint64_t size) {
    uint8_t *room = tgl_byte_buffer_grow(buffer, size);
    if (room && size)
        memcpy(room, bytes, size);
}

void tgl_byte_buffer_reset(struct tgl_byte_buffer *buffer, size_t keep) {
    if (buffer->capacity > keep) {
        free(buffer->bytes);
        *buffer = (struct tgl_byte_buffer){0};
    }
    buffer->size = 0;
    buffer->failed = false;
}

void tgl_runs_append(struct tgl_byte_buffer *runs, uint64_t offset, const void *bytes, uint32_t size, uint8_t mask) {
    tgl_byte_buffer_append(runs, &(struct tgl_run){offset, size, mask}, sizeof(struct tgl_run));
    tgl_byte_buffer_append(runs, bytes, size);
}

bool tgl_run_read(const uint8_t *runs, size_t runs_size, size_t at, uint64_t destination_size, struct tgl_run *run) {
    if (runs_size - at < sizeof *run)
        return false;
    memcpy(run, runs + at, sizeof *run);
    return run->size <= runs_size - at - sizeof *run && run->offset <= destination_size &&
           run->size <= destination_size - run->offset;
}

bool tgl_runs_apply(const uint8_t *runs, size_t runs_size, uint8_t *destination, uint64_t destination_size) {
    struct tgl_run run;
    for (size_t at = 0; at < runs_size; at += run.size) {
        if (!tgl_run_read(runs, runs_size, at, destination_size, &run))
            return false;
        at += sizeof run;
        uint8_t *to = destination + run.offset;
        if (run.mask == 0xFF)
            memcpy(to, runs + at, run.size);
        else
            for (uint32_t i = 0; i < run.size; i++)
                to[i] = (uint8_t)((to[i] & ~run.mask) | (runs[at + i] & run.mask));
    }
    return true;
}

static size_t skip_equal(const uint8_t *a, const uint8_t *b, size_t at, size_t size) {
    for (size_t step = 4096; step > 1; step /= 16)
        while (size - at >= step && !memcmp(a + at, b + at, step))
            at += step;
    while (at < size && a[at] == b[at])
        at++;
    return at;
}

size_t tgl_next_difference(const uint8_t *a, const uint8_t *b, size_t size, size_t gap, size_t longest, size_t *start) {
    *start = skip_equal(a, b, *start, size);
    const size_t limit = *start + TGL_MIN(longest, size - *start);
    size_t end = *start;
    /* Each step looks for the last differing byte within reach, so changed data is crossed in strides. */
    for (size_t probe = TGL_MIN(end + gap + 1, limit); probe > end;) {
        if (a[probe - 1] == b[probe - 1]) {
            probe--;
        } else {
            end = probe;
            probe = TGL_MIN(end + gap + 1, limit);
        }
    }
    return end - *start;
}

void tgl_bytes_xor(uint8_t *restrict bytes, const uint8_t *restrict other, size_t size) {
    size_t at = 0;
    for (uint64_t a, b; at + sizeof a <= size; at += sizeof a) {
        memcpy(&a, bytes + at, sizeof a);
        memcpy(&b, other + at, sizeof b);
        a ^= b;
        memcpy(bytes + at, &a, sizeof a);
    }
    for (; at < size; at++)
        bytes[at] ^= other[at];
}
