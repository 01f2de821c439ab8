#include "common/id_map.h"

#include "common/util.h"

static uint32_t home_of(const struct tgl_id_map *map, uint32_t id) {
    return (uint32_t)((id * UINT64_C(0x9E3779B97F4A7C15)) >> 32) & (map->capacity - 1);
}

/* The id's entry, or the empty one where it would go. */
static struct tgl_id_entry *probe(const struct tgl_id_map *map, uint32_t id) {
    uint32_t at = home_of(map, id);
    while (map->entries[at].id && map->entries[at].id != id)
        at = (at + 1) & (map->capacity - 1);
    return &map->entries[at];
}

void *tgl_id_map_get(const struct tgl_id_map *map, uint32_t id) {
    return map->count ? probe(map, id)->value : NULL;
}

static void grow(struct tgl_id_map *map) {
    struct tgl_id_map old = *map;
    map->capacity = old.capacity ? old.capacity * 2 : 16;
    map->entries = tgl_checked(calloc(map->capacity, sizeof *map->entries));
    TGL_ID_MAP_EACH (entry, &old)
        *probe(map, entry->id) = *entry;
    free(old.entries);
}

void tgl_id_map_put(struct tgl_id_map *map, uint32_t id, void *value) {
    if (map->count >= map->capacity / 2)
        grow(map);
    struct tgl_id_entry *entry = probe(map, id);
    map->count += !entry->id;
    *entry = (struct tgl_id_entry){id, value};
}

void *tgl_id_map_remove(struct tgl_id_map *map, uint32_t id) {
    if (!map->count)
        return NULL;
    struct tgl_id_entry *found = probe(map, id);
    void *value = found->value;
    if (!found->id)
        return NULL;

    /* Later entries of the run move up, so that no probe meets a gap. */
    const uint32_t mask = map->capacity - 1;
    uint32_t gap = (uint32_t)(found - map->entries);
    for (uint32_t at = (gap + 1) & mask; map->entries[at].id; at = (at + 1) & mask) {
        if (((at - home_of(map, map->entries[at].id)) & mask) >= ((at - gap) & mask)) {
            map->entries[gap] = map->entries[at];
            gap = at;
        }
    }
    map->entries[gap] = (struct tgl_id_entry){0};
    map->count--;
    return value;
}

void tgl_id_map_clear(struct tgl_id_map *map, void (*release)(void *value)) {
    struct tgl_id_map old = *map;
    *map = (struct tgl_id_map){0};
    if (release) {
        TGL_ID_MAP_EACH (entry, &old)
            release(entry->value);
    }
    free(old.entries);
}

struct tgl_id_entry *tgl_id_map_next(const struct tgl_id_map *map, const struct tgl_id_entry *entry) {
    for (uint32_t at = entry ? (uint32_t)(entry - map->entries) + 1 : 0; at < map->capacity; at++)
        if (map->entries[at].id)
            return &map->entries[at];
    return NULL;
}
