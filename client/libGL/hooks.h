/* All that the generated entry points call. */
#pragma once

#include "client/libGL/context_state.h"
#include "client/libGL/state/array_queries.h"
#include "client/libGL/state/client_attributes.h"
#include "client/libGL/state/draws.h"
#include "client/libGL/state/maps.h"
#include "client/libGL/state/reflection.h"
#include "client/libGL/state/syncs.h"

struct tgl_entry_point {
    const char *name;
    void (*function)(void);
};

/* Sorted by name. */
extern const struct tgl_entry_point tgl_entry_points[];
extern const size_t tgl_entry_point_count;
