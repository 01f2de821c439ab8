/* The limit on swaps, which `telegl run --max-fps` passes to the library. */
#pragma once

#include <stdlib.h>
#include <string.h>

#define TGL_MAX_FPS_VARIABLE "TELEGL_MAX_FPS"
#define TGL_MAX_FPS_RULE "a whole number from 1 to 1000"

/* 0 if the text breaks the rule. */
static inline unsigned tgl_max_fps_parse(const char *text) {
    const unsigned long number = text[strspn(text, "0123456789")] ? 0 : strtoul(text, NULL, 10);
    return number <= 1000 ? (unsigned)number : 0;
}
