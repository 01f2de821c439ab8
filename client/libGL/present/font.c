#include "client/libGL/present/font.h"

#include <string.h>

enum { GLYPH_WIDTH = TGL_FONT_ADVANCE - 1 };

/* Five octal digits are the five rows of three dots, so the highest bit is the top left one. */
static const uint16_t glyphs[128] = {
    ['0'] = 075557, ['1'] = 026227, ['2'] = 071747, ['3'] = 071317, ['4'] = 055711, ['5'] = 074717, ['6'] = 074757,
    ['7'] = 071122, ['8'] = 075757, ['9'] = 075717, ['.'] = 000002, ['/'] = 011244, ['A'] = 025755, ['B'] = 065656,
    ['C'] = 034443, ['D'] = 065556, ['E'] = 074647, ['F'] = 074644, ['G'] = 034553, ['H'] = 055755, ['I'] = 072227,
    ['J'] = 011152, ['K'] = 055655, ['L'] = 044447, ['M'] = 057755, ['N'] = 075555, ['O'] = 025552, ['P'] = 065644,
    ['Q'] = 025563, ['R'] = 065655, ['S'] = 034216, ['T'] = 072222, ['U'] = 055557, ['V'] = 055552, ['W'] = 055775,
    ['X'] = 055255, ['Y'] = 055222, ['Z'] = 071247, [':'] = 002020,
};

bool tgl_font_is_lit(const char *text, uint32_t x, uint32_t y) {
    const uint32_t place = x / TGL_FONT_ADVANCE, column = x % TGL_FONT_ADVANCE;
    return column < GLYPH_WIDTH && y < TGL_FONT_HEIGHT && place < strlen(text) &&
           glyphs[text[place] & 127] >> ((TGL_FONT_HEIGHT - y) * GLYPH_WIDTH - 1 - column) & 1;
}
