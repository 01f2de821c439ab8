#pragma once

#include <stdio.h>
#include <stdlib.h>

#define TGL_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define TGL_MIN(a, b) ((a) < (b) ? (a) : (b))
#define TGL_MAX(a, b) ((a) > (b) ? (a) : (b))
#define TGL_UNUSED __attribute__((unused))
#define TGL_EXPORT __attribute__((visibility("default")))
#define TGL_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define TGL_UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* For allocations whose size the other side cannot choose. */
static inline void *tgl_checked(void *allocation) {
    if (!allocation) {
        fputs("telegl: out of memory\n", stderr);
        abort();
    }
    return allocation;
}

#define TGL_NEW(type) ((type *)tgl_checked(calloc(1, sizeof(type))))
