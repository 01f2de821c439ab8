/* A growing buffer of bytes, and the runs by which scattered bytes travel: read-back pixels, and changes to mappings.
 */
#pragma once

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Zeroed memory is an empty buffer. */
struct tgl_byte_buffer {
    uint8_t *bytes;
    size_t size, capacity;
    bool failed; /* There was no memory for something. */
};

/* Room for so many more bytes, or NULL. */
uint8_t *tgl_byte_buffer_grow(struct tgl_byte_buffer *buffer, uint64_t size);
void tgl_byte_buffer_append(struct tgl_byte_buffer *buffer, const void *bytes, uint64_t size);

/* Empties it, and frees its memory if that is more than the size to keep. */
void tgl_byte_buffer_reset(struct tgl_byte_buffer *buffer, size_t keep);

/* Its bytes follow it. Only the bits of the mask are written. */
struct tgl_run {
    uint64_t offset;
    uint32_t size, mask;
};
static_assert(sizeof(struct tgl_run) == 16, "runs go on the wire as they are");

/* A mapping is compared with the server's by the low 64 bits of each block's hash, for so many blocks at a time. */
enum { TGL_MAP_BLOCK = 16 << 10, TGL_MAP_BLOCKS = 1024 };

static inline int64_t tgl_map_changes_room(int64_t blocks) {
    return blocks > TGL_MAP_BLOCKS ? 0 : blocks * (int64_t)(TGL_MAP_BLOCK + sizeof(struct tgl_run));
}

void tgl_runs_append(struct tgl_byte_buffer *runs, uint64_t offset, const void *bytes, uint32_t size, uint8_t mask);

/* Reads the head of the run at that place. False if the run is cut short or lies outside the destination. */
bool tgl_run_read(const uint8_t *runs, size_t runs_size, size_t at, uint64_t destination_size, struct tgl_run *run);

/* False, perhaps after some were written, if a run is cut short or lies outside the destination. */
bool tgl_runs_apply(const uint8_t *runs, size_t runs_size, uint8_t *destination, uint64_t destination_size);

/* Finds the next range at or after *start where the two differ, bridging up to "gap" equal bytes. Returns its size, at
 * most "longest", or 0. */
size_t tgl_next_difference(const uint8_t *a, const uint8_t *b, size_t size, size_t gap, size_t longest, size_t *start);

/* An exclusive or of the second into the first. */
void tgl_bytes_xor(uint8_t *restrict bytes, const uint8_t *restrict other, size_t size);
