/* A line of figures over the top left corner of a window. It is in the canvas only while the canvas is being shown. */
#pragma once

#include "common/frames/damage.h"

enum { TGL_HUD_TILES = 22, TGL_HUD_TEXT_SIZE = TGL_HUD_TILES * 2 };

/* All zeros is a display with no figures yet. */
struct tgl_hud {
    char text[TGL_HUD_TEXT_SIZE];
    uint64_t since_ns, frames, bytes, lag_ns;
    uint32_t quality; /* The lowest since then; 0 while all is lossless. */
    uint8_t covered[TGL_TILE][TGL_HUD_TILES * TGL_TILE_ROW_BYTES];
};

/* The quality is 0 for a lossless part. */
void tgl_hud_count_part(struct tgl_hud *hud, size_t bytes, uint32_t quality);
void tgl_hud_count_frame(struct tgl_hud *hud, uint64_t lag_ns, uint64_t now_ns);

void tgl_hud_draw(struct tgl_hud *hud, const struct tgl_picture *canvas, struct tgl_damage *damage);

/* Puts back what was last drawn over, in the canvas or in a copy of what was shown. */
void tgl_hud_erase(const struct tgl_hud *hud, const struct tgl_picture *picture);
