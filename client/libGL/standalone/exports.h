/* The table behind the generated exports. */
#pragma once

#include "common/util.h"

#include <stdint.h>

/* One after the other, each with its terminator, and then an empty one. */
extern __attribute__((visibility("hidden"))) const char tgl_export_names[];

/* For each name, the function that its export calls. */
extern __attribute__((visibility("hidden"))) void (*tgl_export_targets[])(void);
