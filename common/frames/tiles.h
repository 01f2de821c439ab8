/* Pictures, and the grid of tiles that frames are cut into. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    TGL_TILE = 16, /* The side, in pixels. A row of a tile is one cache line. */
    TGL_TILE_ROW_BYTES = TGL_TILE * 4,
    TGL_TILE_BYTES = TGL_TILE * TGL_TILE_ROW_BYTES,
    TGL_MAX_FRAME_SIDE = 16384,
    TGL_MAX_TILES_ACROSS = TGL_MAX_FRAME_SIDE / TGL_TILE,
    TGL_MAX_PART_TILES = 4096, /* In one payload. */
    TGL_MAX_HISTORY_LOG = 24,  /* The window of the HISTORY encoding has 16 MiB at most. */
};

/* BGRA pixels that belong to someone else. */
struct tgl_picture {
    uint8_t *top;
    ptrdiff_t stride; /* Negative when the bottom row comes first in memory. */
    uint32_t width, height;
};

/* A picture whose tiles lie one after another, each in one piece. */
struct tgl_tiled_picture {
    uint8_t *tiles;
    uint32_t width, height;
};

struct tgl_rectangle {
    uint32_t x, y, width, height;
};

/* Numbers of tiles, in rising order. They count row by row from the top left. */
struct tgl_tile_list {
    uint32_t *tiles;
    uint32_t count;
};

static inline uint32_t tgl_tiles_over(uint32_t pixels) {
    return (pixels + TGL_TILE - 1) / TGL_TILE;
}

static inline uint8_t *tgl_picture_at(const struct tgl_picture *picture, uint32_t x, uint32_t y) {
    return picture->top + (ptrdiff_t)y * picture->stride + (ptrdiff_t)x * 4;
}

static inline uint8_t *tgl_tile_at(const struct tgl_tiled_picture *picture, uint32_t tile) {
    return picture->tiles + (size_t)tile * TGL_TILE_BYTES;
}
