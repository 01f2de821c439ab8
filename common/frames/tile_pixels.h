/* Work on the pixels of whole tiles that has no vector version. */
#pragma once

#include "common/frames/tiles.h"

/* Copies a tile out. Where it juts out of the picture, the last column and row are repeated. */
void tgl_tile_read(const struct tgl_picture *picture, uint32_t tile, uint8_t *to, ptrdiff_t stride);

/* Replaces the bytes of tiles that lie one after another by differences that compress well, and back. */
void tgl_tiles_to_residuals(uint8_t *tiles, uint32_t count);
void tgl_tiles_from_residuals(uint8_t *tiles, uint32_t count);
