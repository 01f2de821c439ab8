/* A font of 3 by 5 dots, for what TeleGL itself writes in a window. It has digits, capitals and a few signs. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { TGL_FONT_ADVANCE = 4, TGL_FONT_HEIGHT = 5 };

/* Whether a dot of a line of text is set. x and y count dots from its top left, and may lie outside it. */
bool tgl_font_is_lit(const char *text, uint32_t x, uint32_t y);
