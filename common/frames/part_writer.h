/* Turns tiles of a picture into the parts of a frame. One thread at a time. */
#pragma once

#include "common/frames/tiles.h"
#include "proto/frames.pb-c.h"

#include <stdbool.h>

/* Where parts go. Every part is one call of `emit`, which takes over what `reserve` gave, if it was called since. */
struct tgl_part_sink {
    uint8_t *(*reserve)(void *user, size_t capacity); /* At most 1 MiB. */
    void (*emit)(void *user, Tgl__FramePart *part, size_t payload_size);
    void *user;
};

struct tgl_coding {
    Tgl__FramePart__Encoding encoding;
    struct ZSTD_CCtx_s **history; /* For HISTORY: the surface's stream. The frame encoder sets it. */
    /* The rest is for JPEG. */
    uint32_t quality;
    bool keeps_alpha; /* Tiles that are not opaque stay exact. */
    bool measures_error;
};

struct tgl_coding_result {
    size_t bytes;
    uint32_t tiles; /* In payloads, so without those of one colour. */
    uint64_t error; /* Their sum of squared differences, if it was asked for. */
};

struct tgl_part_writer;

struct tgl_part_writer *tgl_part_writer_new(struct tgl_part_sink sink);
void tgl_part_writer_free(struct tgl_part_writer *writer);

/* Emits at least one part; `last` goes into the last of them. Tiles of one colour become fills, and leave the list. */
struct tgl_coding_result tgl_part_writer_write(struct tgl_part_writer *writer, const struct tgl_tiled_picture *picture,
                                               struct tgl_tile_list *list, struct tgl_coding coding, bool last);

/* About how many bytes the tiles would take in that coding, from a sample of them. It counts on no history. */
size_t tgl_part_writer_guess(struct tgl_part_writer *writer, const struct tgl_tiled_picture *picture,
                             const struct tgl_tile_list *list, struct tgl_coding coding);
