#include "client/libGL/present/notice.h"

#include "client/libGL/present/font.h"
#include "common/util.h"

#include <string.h>

enum { MARGIN = 2 /* In dots. */, MAX_SCALE = 4 };

#define INK 0xff000000

static const struct look {
    const char *text, *brief_text;
    uint32_t paper;
} looks[] = {
    [TGL_NOTICE_RECONNECTING] = {"TELEGL: CONNECTION LOST. RECONNECTING...", "RECONNECTING", 0xffffc107},
    [TGL_NOTICE_RECONNECTED] = {"TELEGL: RECONNECTED", "RECONNECTED", 0xff81c784},
};

static uint32_t dots_across(const char *text) {
    return (uint32_t)strlen(text) * TGL_FONT_ADVANCE + 2 * MARGIN;
}

void tgl_notice_draw(struct tgl_notice *notice, enum tgl_notice_kind kind, const struct tgl_picture *canvas,
                     struct tgl_damage *damage) {
    /* A canvas of another width is new, and all of it is damaged anyway. */
    if (notice->covered && notice->area.width == canvas->width && notice->area.height <= canvas->height)
        tgl_damage_add(damage, notice->area);
    free(notice->covered);
    notice->covered = NULL;
    notice->area = (struct tgl_rectangle){0};
    if (kind == TGL_NOTICE_NONE)
        return;

    /* Both bars take their size from the longer text. Dots of one pixel are hard to read, so they are the last resort.
     */
    const struct look *look = &looks[kind], *longer = &looks[TGL_NOTICE_RECONNECTING];
    const bool is_brief = canvas->width < 2 * dots_across(longer->text);
    const char *text = is_brief ? look->brief_text : look->text;
    const uint32_t fitting_scale = canvas->width / dots_across(is_brief ? longer->brief_text : longer->text);
    const uint32_t scale = TGL_MAX(TGL_MIN(fitting_scale, is_brief ? 2 : MAX_SCALE), 1);
    const uint32_t height = TGL_MIN(canvas->height, (TGL_FONT_HEIGHT + 2 * MARGIN) * scale);
    const size_t row_size = (size_t)canvas->width * 4;
    notice->covered = tgl_checked(malloc(row_size * height));
    notice->area = (struct tgl_rectangle){0, 0, canvas->width, height};
    for (uint32_t y = 0; y < height; y++) {
        memcpy(notice->covered + y * row_size, tgl_picture_at(canvas, 0, y), row_size);
        for (uint32_t x = 0; x < canvas->width; x++) {
            /* In the margin the differences wrap round, to dots far outside the text. */
            const bool is_lit = tgl_font_is_lit(text, x / scale - MARGIN, y / scale - MARGIN);
            memcpy(tgl_picture_at(canvas, x, y), &(uint32_t){is_lit ? INK : look->paper}, 4);
        }
    }
    tgl_damage_add(damage, notice->area);
}

void tgl_notice_erase(const struct tgl_notice *notice, const struct tgl_picture *picture) {
    for (uint32_t y = 0; y < TGL_MIN(notice->area.height, picture->height); y++)
        memcpy(tgl_picture_at(picture, 0, y), notice->covered + (size_t)y * notice->area.width * 4,
               (size_t)TGL_MIN(notice->area.width, picture->width) * 4);
}
