/* Finds a generated entry point by its name. */
#include "client/libGL/context/context.h"
#include "client/libGL/hooks.h"

static int compare_name(const void *name, const void *entry) {
    return strcmp(name, ((const struct tgl_entry_point *)entry)->name);
}

void *tgl_gl_function(const char *name) {
    const struct tgl_entry_point *entry =
        bsearch(name, tgl_entry_points, tgl_entry_point_count, sizeof *entry, compare_name);
    return entry ? (void *)entry->function : NULL;
}
