/* The part of a picture that must be shown again: one span for each row of tiles. All zeros is none. */
#pragma once

#include "common/frames/tiles.h"

#include <stdbool.h>

struct tgl_damage {
    struct {
        uint16_t first, end;
    } rows[TGL_MAX_TILES_ACROSS];
};

void tgl_damage_add_tiles(struct tgl_damage *damage, uint32_t row, uint32_t first_column, uint32_t end_column);

/* The rectangle lies within TGL_MAX_FRAME_SIDE. */
void tgl_damage_add(struct tgl_damage *damage, struct tgl_rectangle rectangle);

/* Takes out the topmost rectangle, which begins on a tile and is cut to the picture. False when none is left. */
bool tgl_damage_take(struct tgl_damage *damage, const struct tgl_picture *picture, struct tgl_rectangle *rectangle);

/* Both look at a picture of this height. Moving adds to the one, and leaves the other empty. */
bool tgl_damage_is_empty(const struct tgl_damage *damage, uint32_t height);
void tgl_damage_move(struct tgl_damage *to, struct tgl_damage *from, uint32_t height);
