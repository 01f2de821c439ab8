#include "common/frames/damage.h"

#include "common/util.h"

/* A rectangle of its own costs the display about as much as copying this many tiles. */
enum { TILES_PER_RECTANGLE = 24 };

void tgl_damage_add_tiles(struct tgl_damage *damage, uint32_t row, uint32_t first_column, uint32_t end_column) {
    if (!damage->rows[row].end || first_column < damage->rows[row].first)
        damage->rows[row].first = (uint16_t)first_column;
    if (end_column > damage->rows[row].end)
        damage->rows[row].end = (uint16_t)end_column;
}

void tgl_damage_add(struct tgl_damage *damage, struct tgl_rectangle rectangle) {
    if (!rectangle.width || !rectangle.height)
        return;
    for (uint32_t row = rectangle.y / TGL_TILE; row < tgl_tiles_over(rectangle.y + rectangle.height); row++)
        tgl_damage_add_tiles(damage, row, rectangle.x / TGL_TILE, tgl_tiles_over(rectangle.x + rectangle.width));
}

bool tgl_damage_take(struct tgl_damage *damage, const struct tgl_picture *picture, struct tgl_rectangle *rectangle) {
    uint32_t rows = tgl_tiles_over(picture->height), top = 0;
    while (top < rows && !damage->rows[top].end)
        top++;
    if (top == rows)
        return false;

    /* The rectangle grows downwards for as long as the clean tiles that it takes in cost less than another would. */
    uint32_t first = damage->rows[top].first, end = damage->rows[top].end, needed = 0, bottom = top;
    for (; bottom < rows && damage->rows[bottom].end; bottom++) {
        uint32_t wider_first = TGL_MIN(first, damage->rows[bottom].first);
        uint32_t wider_end = TGL_MAX(end, damage->rows[bottom].end);
        needed += damage->rows[bottom].end - damage->rows[bottom].first;
        if ((wider_end - wider_first) * (bottom + 1 - top) > needed + TILES_PER_RECTANGLE)
            break;
        first = wider_first;
        end = wider_end;
        damage->rows[bottom].end = 0;
    }
    rectangle->x = first * TGL_TILE;
    rectangle->y = top * TGL_TILE;
    rectangle->width = TGL_MIN(end * TGL_TILE, picture->width) - rectangle->x;
    rectangle->height = TGL_MIN(bottom * TGL_TILE, picture->height) - rectangle->y;
    return true;
}

bool tgl_damage_is_empty(const struct tgl_damage *damage, uint32_t height) {
    for (uint32_t row = 0; row < tgl_tiles_over(height); row++)
        if (damage->rows[row].end)
            return false;
    return true;
}

void tgl_damage_move(struct tgl_damage *to, struct tgl_damage *from, uint32_t height) {
    for (uint32_t row = 0; row < tgl_tiles_over(height); row++) {
        if (from->rows[row].end)
            tgl_damage_add_tiles(to, row, from->rows[row].first, from->rows[row].end);
        from->rows[row].end = 0;
    }
}
