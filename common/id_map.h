/* A hash map from 32-bit ids, never 0, to pointers or small numbers, never NULL. Zeroed memory is an empty map. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct tgl_id_entry {
    uint32_t id;
    void *value;
};

struct tgl_id_map {
    struct tgl_id_entry *entries;
    uint32_t count, capacity;
};

void *tgl_id_map_get(const struct tgl_id_map *map, uint32_t id);
void tgl_id_map_put(struct tgl_id_map *map, uint32_t id, void *value);

/* Returns what was there. */
void *tgl_id_map_remove(struct tgl_id_map *map, uint32_t id);

/* Gives each value to release, if that is not NULL, and leaves the map empty. */
void tgl_id_map_clear(struct tgl_id_map *map, void (*release)(void *value));

/* The entry after the given one, or the first after NULL. The map must not change during a walk. */
struct tgl_id_entry *tgl_id_map_next(const struct tgl_id_map *map, const struct tgl_id_entry *entry);

#define TGL_ID_MAP_EACH(entry, map)                                                                                    \
    for (struct tgl_id_entry * (entry) = tgl_id_map_next(map, NULL); entry; (entry) = tgl_id_map_next(map, entry))

static inline uint32_t tgl_id_map_get_number(const struct tgl_id_map *map, uint32_t id) {
    return (uint32_t)(uintptr_t)tgl_id_map_get(map, id);
}

static inline void tgl_id_map_put_number(struct tgl_id_map *map, uint32_t id, uint32_t number) {
    tgl_id_map_put(map, id, (void *)(uintptr_t)number);
}
