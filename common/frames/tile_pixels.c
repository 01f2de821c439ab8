#include "common/frames/tile_pixels.h"

#include "common/frames/kernels.h"
#include "common/util.h"

#include <string.h>

void tgl_tile_read(const struct tgl_picture *picture, uint32_t tile, uint8_t *to, ptrdiff_t stride) {
    uint32_t column = tile % tgl_tiles_over(picture->width), row = tile / tgl_tiles_over(picture->width);
    uint32_t width = TGL_MIN(picture->width - column * TGL_TILE, (uint32_t)TGL_TILE);
    uint32_t height = TGL_MIN(picture->height - row * TGL_TILE, (uint32_t)TGL_TILE);
    const uint8_t *from = tgl_picture_at(picture, column * TGL_TILE, row * TGL_TILE);
    if (width == TGL_TILE && height == TGL_TILE) {
        tgl_kernels()->copy_tile(to, stride, from, picture->stride);
        return;
    }
    for (uint32_t y = 0; y < TGL_TILE; y++, to += stride) {
        const uint8_t *line = from + (ptrdiff_t)TGL_MIN(y, height - 1) * picture->stride;
        memcpy(to, line, (size_t)width * 4);
        for (size_t x = width; x < TGL_TILE; x++)
            memcpy(to + x * 4, line + (size_t)(width - 1) * 4, 4);
    }
}

/* The channels of a pixel tend to move together, so blue and red are coded as their differences from green. */
static void add_green(uint8_t *tile, int sign) {
    for (size_t i = 0; i < TGL_TILE_BYTES; i += 4) {
        tile[i] = (uint8_t)(tile[i] + sign * tile[i + 1]);
        tile[i + 2] = (uint8_t)(tile[i + 2] + sign * tile[i + 1]);
    }
}

static void add_row_above(uint8_t *restrict row, const uint8_t *restrict above, int sign) {
    for (size_t i = 0; i < TGL_TILE_ROW_BYTES; i++)
        row[i] = (uint8_t)(row[i] + sign * above[i]);
}

/* Each byte is predicted by the one above it, or in the top row by the pixel to its left. This runs backwards, so that
 * a neighbour is still whole when it is used. The sums are modulo 256, and so can be undone exactly. */
void tgl_tiles_to_residuals(uint8_t *tiles, uint32_t count) {
    for (; count; count--, tiles += TGL_TILE_BYTES) {
        add_green(tiles, -1);
        for (size_t y = TGL_TILE - 1; y > 0; y--)
            add_row_above(tiles + y * TGL_TILE_ROW_BYTES, tiles + (y - 1) * TGL_TILE_ROW_BYTES, -1);
        for (size_t i = TGL_TILE_ROW_BYTES - 1; i >= 4; i--)
            tiles[i] = (uint8_t)(tiles[i] - tiles[i - 4]);
    }
}

void tgl_tiles_from_residuals(uint8_t *tiles, uint32_t count) {
    for (; count; count--, tiles += TGL_TILE_BYTES) {
        for (size_t i = 4; i < TGL_TILE_ROW_BYTES; i++)
            tiles[i] = (uint8_t)(tiles[i] + tiles[i - 4]);
        for (size_t y = 1; y < TGL_TILE; y++)
            add_row_above(tiles + y * TGL_TILE_ROW_BYTES, tiles + (y - 1) * TGL_TILE_ROW_BYTES, 1);
        add_green(tiles, 1);
    }
}
