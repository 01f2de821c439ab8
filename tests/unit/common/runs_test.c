#include "common/gl/runs.h"

#include <criterion/criterion.h>
#include <string.h>

#include "tests/support/random.h"

enum { SIZE = 10000 };

static void append_differences(struct tgl_byte_buffer *runs, const uint8_t *old, const uint8_t *new, size_t size,
                               size_t gap, size_t longest) {
    for (size_t start = 0, length; (length = tgl_next_difference(old, new, size, gap, longest, &start));
         start += length) {
        const size_t last = start + length - 1;
        bool sound = length <= longest && last < size && old[start] != new[start] && old[last] != new[last];
        for (size_t at = start, equal = 0; sound && at <= last; at++) {
            equal = old[at] == new[at] ? equal + 1 : 0;
            sound = equal <= gap;
        }
        if (!sound)
            cr_assert_fail("%zu bytes at %zu, with a gap of %zu and at most %zu", length, start, gap, longest);
        tgl_runs_append(runs, start, new + start, (uint32_t)length, 0xff);
    }
}

Test(runs, differences_turn_the_old_bytes_into_the_new) {
    struct tgl_random random = tgl_random_seeded(1);
    struct tgl_byte_buffer runs = {0};
    static uint8_t old[SIZE], new[SIZE];
    for (int round = 0; round < 500; round++) {
        const int size = 1 + tgl_random_below(&random, SIZE);
        for (int changes = tgl_random_below(&random, 12); changes > 0; changes--) {
            const int start = tgl_random_below(&random, size), length = 1 << tgl_random_below(&random, 9);
            tgl_random_fill(&random, new + start, TGL_MIN(length, size - start));
        }
        append_differences(&runs, old, new, size, tgl_random_below(&random, 3) * 20,
                           1 + tgl_random_below(&random, 400));
        cr_assert(tgl_runs_apply(runs.bytes, runs.size, old, size));
        cr_assert_eq(memcmp(old, new, SIZE), 0, "round %d", round);
        tgl_byte_buffer_reset(&runs, 1000);
    }
    tgl_byte_buffer_reset(&runs, 0);
}

Test(runs, write_only_the_bits_of_their_mask_and_only_inside) {
    struct tgl_byte_buffer runs = {0};
    uint8_t bytes[] = {0xaa, 0xaa, 0xaa};
    tgl_runs_append(&runs, 1, "\x55\x50", 2, 0x0f);
    for (size_t cut = 1; cut < runs.size; cut++)
        cr_assert_not(tgl_runs_apply(runs.bytes, cut, bytes, 3));
    cr_assert_not(tgl_runs_apply(runs.bytes, runs.size, bytes, 2));
    cr_assert_arr_eq(bytes, "\xaa\xaa\xaa", 3);
    cr_assert(tgl_runs_apply(runs.bytes, runs.size, bytes, 3));
    cr_assert_arr_eq(bytes, "\xaa\xa5\xa0", 3);

    tgl_runs_append(&runs, UINT64_MAX, "ab", 2, 0xff);
    cr_assert_not(tgl_runs_apply(runs.bytes, runs.size, bytes, 3));
    tgl_byte_buffer_reset(&runs, 0);
}

Test(runs, a_buffer_refuses_an_impossible_size_and_keeps_its_bytes) {
    struct tgl_byte_buffer buffer = {0};
    tgl_byte_buffer_append(&buffer, "abc", 3);
    cr_assert_null(tgl_byte_buffer_grow(&buffer, UINT64_MAX - 1));
    cr_assert(buffer.failed && buffer.size == 3 && memcmp(buffer.bytes, "abc", 3) == 0);
    tgl_byte_buffer_reset(&buffer, 0);
    cr_assert(!buffer.failed && !buffer.bytes);
}
