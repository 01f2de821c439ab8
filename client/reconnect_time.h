/* How long the library tries to get a lost connection back, which `telegl run --reconnect-time` passes to it. */
#pragma once

#include "common/link/quantity.h"

#include <stdint.h>

#define TGL_RECONNECT_TIME_VARIABLE "TELEGL_RECONNECT_TIME"
#define TGL_RECONNECT_TIME_RULE "a time from 0 to 24h, such as 90s or 10min"

enum { TGL_DEFAULT_RECONNECT_MS = 5 * 60 * 1000, TGL_MAX_RECONNECT_MS = 24 * 60 * 60 * 1000 };

/* Leaves `ms` alone if the text breaks the rule. */
static inline bool tgl_reconnect_time_parse(const char *text, uint32_t *ms) {
    double amount;
    if (!tgl_quantity_parse(TGL_QUANTITY_MS, text, &amount) || amount > TGL_MAX_RECONNECT_MS)
        return false;
    *ms = (uint32_t)amount;
    return true;
}
