#include "common/id_map.h"

#include <criterion/criterion.h>

#include "tests/support/random.h"

enum { IDS = 500 };

/* Ids that differ only in their high bits, and the largest, are among them. */
static uint32_t id_at(int place) {
    return place % 2 ? (uint32_t)place << 22 : UINT32_MAX - (uint32_t)place;
}

Test(id_map, behaves_like_an_array) {
    struct tgl_random random = tgl_random_seeded(1);
    struct tgl_id_map map = {0};
    uint32_t model[IDS] = {0}, count = 0;
    for (uint32_t step = 1; step < 50000; step++) {
        const int place = tgl_random_below(&random, IDS);
        if (tgl_id_map_get_number(&map, id_at(place)) != model[place] || map.count != count)
            cr_assert_fail("the map is wrong at step %u", step);
        count -= model[place] != 0;
        /* It fills up and drains by turns. */
        if (tgl_random_below(&random, 10) < (step / 5000 % 2 ? 1 : 9)) {
            tgl_id_map_put_number(&map, id_at(place), step);
            model[place] = step;
            count++;
        } else {
            if ((uintptr_t)tgl_id_map_remove(&map, id_at(place)) != model[place])
                cr_assert_fail("the wrong value was removed at step %u", step);
            model[place] = 0;
        }
    }
    cr_assert_null(tgl_id_map_get(&map, 0));
    tgl_id_map_clear(&map, NULL);
}

static void visit(void *value) {
    ++*(int *)value;
}

Test(id_map, walks_and_releases_each_value_once) {
    struct tgl_id_map map = {0};
    cr_assert_null(tgl_id_map_next(&map, NULL));
    cr_assert_null(tgl_id_map_remove(&map, 1));
    int visits[IDS] = {0};
    for (int place = 0; place < IDS; place++)
        tgl_id_map_put(&map, id_at(place), &visits[place]);
    TGL_ID_MAP_EACH (entry, &map) {
        cr_assert_eq(entry->id, id_at((int)((int *)entry->value - visits)));
        visit(entry->value);
    }
    tgl_id_map_clear(&map, visit);
    for (int place = 0; place < IDS; place++)
        cr_assert_eq(visits[place], 2);
    cr_assert_null(tgl_id_map_get(&map, id_at(1)));
}
