/* Numbers with units, as people write them in a config or on a command line: "64", "2 GiB", "1.5min". */
#pragma once

#include <stdbool.h>

enum tgl_quantity { TGL_QUANTITY_COUNT, TGL_QUANTITY_BYTES, TGL_QUANTITY_MS };

/* The amount is never negative. A time without a unit is in seconds. The process's locale plays no part. */
bool tgl_quantity_parse(enum tgl_quantity kind, const char *text, double *amount);
