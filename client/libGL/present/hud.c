#include "client/libGL/present/hud.h"

#include "common/clock.h"
#include "common/util.h"

#include <string.h>

enum { SCALE = 2, GLYPH_WIDTH = 3, GLYPH_HEIGHT = 5, MARGIN = 3, UPDATE_MS = 500 };

/* Five octal digits are the five rows of three dots. */
static const uint16_t glyphs[128] = {
    ['0'] = 075557, ['1'] = 026227, ['2'] = 071747, ['3'] = 071317, ['4'] = 055711, ['5'] = 074717,
    ['6'] = 074757, ['7'] = 071122, ['8'] = 075757, ['9'] = 075717, ['.'] = 000002, ['/'] = 011244,
    ['B'] = 065656, ['E'] = 074647, ['F'] = 074644, ['G'] = 034553, ['I'] = 072227, ['J'] = 011152,
    ['L'] = 044447, ['M'] = 057755, ['O'] = 025552, ['P'] = 065644, ['S'] = 034216, ['T'] = 072222,
};

void tgl_hud_count_part(struct tgl_hud *hud, size_t bytes, uint32_t quality) {
    hud->bytes += bytes;
    if (quality && (!hud->quality || quality < hud->quality))
        hud->quality = TGL_MIN(quality, 100U);
}

void tgl_hud_count_frame(struct tgl_hud *hud, uint64_t lag_ns, uint64_t now_ns) {
    /* The first figures span the first frame's lag, and never no time at all. */
    if (!hud->since_ns)
        hud->since_ns = now_ns - lag_ns - 1;
    hud->frames++;
    hud->lag_ns += lag_ns;
    if (hud->text[0] && now_ns - hud->since_ns < UPDATE_MS * TGL_NS_PER_MS)
        return;
    double seconds = (double)(now_ns - hud->since_ns) / 1e9;
    /* In whole numbers, since the app's locale decides how printf writes the others. */
    unsigned tenths = (unsigned)((double)hud->bytes * 8 / 1e5 / seconds);
    char quality[16] = "LOSSLESS";
    if (hud->quality)
        snprintf(quality, sizeof quality, "JPEG %u", hud->quality);
    if (snprintf(hud->text, sizeof hud->text, "%.0f FPS  %u MS  %u.%u MBIT/S  %s", (double)hud->frames / seconds,
                 (unsigned)(hud->lag_ns / hud->frames / TGL_NS_PER_MS), tenths / 10, tenths % 10, quality) < 0)
        hud->text[0] = '\0';
    hud->since_ns = now_ns;
    hud->frames = hud->bytes = hud->lag_ns = hud->quality = 0;
}

static struct tgl_rectangle area_in(const struct tgl_picture *picture) {
    return (struct tgl_rectangle){0, 0, TGL_MIN(picture->width, (uint32_t)TGL_HUD_TILES * TGL_TILE),
                                  TGL_MIN(picture->height, (uint32_t)TGL_TILE)};
}

/* A glyph's 15 bits run from its top left dot, in the highest, to its bottom right. */
static bool is_lit(const char *text, uint32_t x, uint32_t y) {
    if (x < MARGIN || y < MARGIN)
        return false;
    uint32_t dot = (x - MARGIN) / SCALE, column = dot % (GLYPH_WIDTH + 1), row = (y - MARGIN) / SCALE;
    uint32_t glyph = glyphs[text[dot / (GLYPH_WIDTH + 1)] & 127];
    return column < GLYPH_WIDTH && row < GLYPH_HEIGHT &&
           glyph >> (GLYPH_HEIGHT * GLYPH_WIDTH - 1 - row * GLYPH_WIDTH - column) & 1;
}

void tgl_hud_draw(struct tgl_hud *hud, const struct tgl_picture *canvas, struct tgl_damage *damage) {
    struct tgl_rectangle area = area_in(canvas);
    uint32_t width = TGL_MIN(area.width, (uint32_t)strlen(hud->text) * (GLYPH_WIDTH + 1) * SCALE + MARGIN);
    for (uint32_t y = 0; y < area.height; y++) {
        memcpy(hud->covered[y], tgl_picture_at(canvas, 0, y), (size_t)area.width * 4);
        for (uint32_t x = 0; x < width; x++)
            memcpy(tgl_picture_at(canvas, x, y), &(uint32_t){is_lit(hud->text, x, y) ? 0xffffffff : 0xff000000}, 4);
    }
    tgl_damage_add(damage, area);
}

void tgl_hud_erase(const struct tgl_hud *hud, const struct tgl_picture *picture) {
    struct tgl_rectangle area = area_in(picture);
    for (uint32_t y = 0; y < area.height; y++)
        memcpy(tgl_picture_at(picture, 0, y), hud->covered[y], (size_t)area.width * 4);
}
