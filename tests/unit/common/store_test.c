#include "common/store.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/process.h"

enum { CAPACITY = 1 << 20 };

static struct tgl_hash key_of(int number) {
    return tgl_hash_bytes(&number, sizeof number);
}

static const char *path_of(int number) {
    const struct tgl_hash key = key_of(number);
    return tgl_test_scratch(tgl_test_format("deep/store/%016" PRIx64 "%016" PRIx64, key.high, key.low));
}

static struct tgl_store *open_store(void) {
    struct tgl_store *store = tgl_store_open(tgl_test_scratch("deep/store"), CAPACITY);
    cr_assert_not_null(store);
    return store;
}

static bool holds(struct tgl_store *store, int number, const void *expected, size_t expected_size) {
    size_t size;
    void *content = tgl_store_get(store, key_of(number), &size);
    const bool found = content != NULL;
    cr_assert(!found || (size == expected_size && memcmp(content, expected, size) == 0), "the content is wrong");
    free(content);
    return found;
}

Test(store, keeps_entries_for_its_owner_and_for_later) {
    struct tgl_store *store = open_store();
    cr_assert_not(holds(store, 1, "", 0));
    tgl_store_put(store, key_of(1), "old", 3);
    tgl_store_put(store, key_of(1), "newer", 5);
    tgl_store_put(store, key_of(2), "", 0);
    tgl_store_close(store);
    store = open_store();
    cr_assert(holds(store, 1, "newer", 5) && holds(store, 2, "", 0));
    tgl_store_close(store);
    struct stat folder, file;
    cr_assert(stat(tgl_test_scratch("deep"), &folder) == 0 && stat(path_of(1), &file) == 0);
    cr_assert_eq((folder.st_mode | file.st_mode) & 077, 0);
    cr_assert_null(tgl_store_open(path_of(1), CAPACITY));
}

Test(store, any_damage_is_a_miss) {
    struct tgl_store *store = open_store();
    struct stat whole;
    tgl_store_put(store, key_of(1), "content", 7);
    cr_assert_eq(stat(path_of(1), &whole), 0);
    for (off_t at = 0; at < whole.st_size; at++) {
        const int file = open(path_of(1), O_RDWR);
        char byte;
        cr_assert(pread(file, &byte, 1, at) == 1 && pwrite(file, &(char){(char)(byte ^ 4)}, 1, at) == 1);
        close(file);
        cr_assert_not(holds(store, 1, "content", 7));
        cr_assert_neq(access(path_of(1), F_OK), 0);

        tgl_store_put(store, key_of(1), "content", 7);
        cr_assert_eq(truncate(path_of(1), at), 0);
        cr_assert_not(holds(store, 1, "content", 7));
        tgl_store_put(store, key_of(1), "content", 7);
    }
    cr_assert_eq(rename(path_of(1), path_of(2)), 0);
    cr_assert_not(holds(store, 2, "content", 7));
    tgl_store_close(store);
}

Test(store, stays_within_its_capacity_and_keeps_what_is_in_use) {
    static const char content[CAPACITY];
    enum { SIZE = CAPACITY / 20 };
    struct tgl_store *store = open_store();
    for (int number = 0; number < 60; number++) {
        tgl_store_put(store, key_of(number), content, SIZE);
        /* File times are coarse, so each entry is given an age. */
        const struct timespec times[] = {{.tv_sec = 1000 + number}, {.tv_sec = 1000 + number}};
        cr_assert_eq(utimensat(AT_FDCWD, path_of(number), times, 0), 0);
        cr_assert(holds(store, 0, content, SIZE));
        size_t count;
        struct tgl_store_entry *entries = tgl_store_list(store, &count);
        cr_assert(count * SIZE <= CAPACITY && tgl_hash_equal(entries[0].key, key_of(0)) && entries[0].size == SIZE);
        free(entries);
    }
    cr_assert(holds(store, 59, content, SIZE) && holds(store, 50, content, SIZE) && !holds(store, 1, content, SIZE));
    tgl_store_put(store, key_of(99), content, CAPACITY);
    cr_assert(!holds(store, 99, content, CAPACITY) && holds(store, 59, content, SIZE));
    tgl_store_close(store);
}

Test(store, a_history_hashes_by_its_order_and_its_boundaries) {
    const struct tgl_hash start = {0}, ab = tgl_hash_extend(tgl_hash_extend(start, "a", 1), "b", 1);
    cr_assert_not(tgl_hash_equal(ab, tgl_hash_extend(tgl_hash_extend(start, "b", 1), "a", 1)));
    cr_assert_not(tgl_hash_equal(ab, tgl_hash_extend(tgl_hash_extend(start, "ab", 2), "", 0)));
}
