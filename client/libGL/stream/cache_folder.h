/* The client's caches on disk, which all of a user's apps share. */
#pragma once

#include "common/store.h"

/* Opens $XDG_CACHE_HOME/telegl/NAME. NULL if it cannot, or if the environment variable is set to "off". */
struct tgl_store *tgl_cache_folder_open(const char *name, const char *variable, uint64_t capacity);
