#include "client/libGL/present/hud.h"

#include "client/libGL/present/font.h"
#include "common/clock.h"
#include "common/util.h"

#include <string.h>

enum { SCALE = 2, MARGIN = 3, UPDATE_MS = 500 };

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

static bool is_lit(const char *text, uint32_t x, uint32_t y) {
    return x >= MARGIN && y >= MARGIN && tgl_font_is_lit(text, (x - MARGIN) / SCALE, (y - MARGIN) / SCALE);
}

void tgl_hud_draw(struct tgl_hud *hud, const struct tgl_picture *canvas, struct tgl_damage *damage) {
    struct tgl_rectangle area = area_in(canvas);
    uint32_t width = TGL_MIN(area.width, (uint32_t)strlen(hud->text) * TGL_FONT_ADVANCE * SCALE + MARGIN);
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
