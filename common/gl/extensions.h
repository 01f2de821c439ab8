#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Sorted; generated from proto/coverage.txt. */
extern const char *const tgl_carried_extensions[];
extern const size_t tgl_carried_extension_count;

/* Whether a list separated by spaces holds the whole name. */
bool tgl_extension_listed(const char *list, const char *name);

/* The part of such a list that this build carries, each name followed by a space. The caller frees it. */
char *tgl_extensions_filter(const char *list);
