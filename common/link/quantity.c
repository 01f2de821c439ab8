#include "common/link/quantity.h"

#include "common/link/text.h"

#include <locale.h>
#include <string.h>

static const struct unit {
    enum tgl_quantity kind;
    const char *names;
    double factor;
} units[] = {
    {TGL_QUANTITY_COUNT, "|fps|px", 1},
    {TGL_QUANTITY_BYTES, "|b|bytes", 1},
    {TGL_QUANTITY_BYTES, "k|ki|kib", 0x1p10},
    {TGL_QUANTITY_BYTES, "m|mi|mib", 0x1p20},
    {TGL_QUANTITY_BYTES, "g|gi|gib", 0x1p30},
    {TGL_QUANTITY_BYTES, "t|ti|tib", 0x1p40},
    {TGL_QUANTITY_BYTES, "kb", 1e3},
    {TGL_QUANTITY_BYTES, "mb", 1e6},
    {TGL_QUANTITY_BYTES, "gb", 1e9},
    {TGL_QUANTITY_BYTES, "tb", 1e12},
    {TGL_QUANTITY_MS, "ms", 1},
    {TGL_QUANTITY_MS, "|s|sec|second|seconds", 1000},
    {TGL_QUANTITY_MS, "m|min|minute|minutes", 60 * 1000},
    {TGL_QUANTITY_MS, "h|hour|hours", 60 * 60 * 1000},
};

bool tgl_quantity_parse(enum tgl_quantity kind, const char *text, double *amount) {
    char *rest;
    locale_t c_locale = tgl_checked(newlocale(LC_ALL_MASK, "C", NULL));
    const double number = strtod_l(text, &rest, c_locale);
    freelocale(c_locale);
    /* strtod() also takes signs, exponents, hexadecimal and "inf". */
    const bool is_plain = rest > text && (size_t)(rest - text) == strspn(text, "0123456789.");
    rest += strspn(rest, " \t");
    for (const struct unit *unit = units; is_plain && unit < units + TGL_COUNT(units); unit++) {
        if (unit->kind == kind && tgl_text_find_word(unit->names, rest) >= 0) {
            *amount = number * unit->factor;
            return true;
        }
    }
    return false;
}
