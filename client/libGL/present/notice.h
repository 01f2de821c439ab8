/* A bar across the top of a window that tells the user about the connection. Like the HUD, it is in the canvas only
 * while the canvas is being shown, so the app's picture is never lost. */
#pragma once

#include "common/frames/damage.h"

enum tgl_notice_kind { TGL_NOTICE_NONE, TGL_NOTICE_RECONNECTING, TGL_NOTICE_RECONNECTED };

/* All zeros is none. */
struct tgl_notice {
    struct tgl_rectangle area; /* Of the bar that was last drawn. */
    uint8_t *covered;          /* The pixels under it. */
};

/* Adds to the damage both the new bar and the one that it replaces. With TGL_NOTICE_NONE it holds no memory after. */
void tgl_notice_draw(struct tgl_notice *notice, enum tgl_notice_kind kind, const struct tgl_picture *canvas,
                     struct tgl_damage *damage);

/* Puts back what was last drawn over, in the canvas or in a copy of what was shown. */
void tgl_notice_erase(const struct tgl_notice *notice, const struct tgl_picture *picture);
