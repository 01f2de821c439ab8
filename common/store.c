#include "common/store.h"

#include "common/clock.h"
#include "common/descriptor.h"
#include "common/util.h"

#include <dirent.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { KEY_DIGITS = 32, NAME_SIZE = 64, DISK_BLOCK = 4096, ABANDONED_AFTER_S = 600 };

struct header {
    char magic[8];
    struct tgl_hash key, checksum;
};

struct tgl_store {
    char *path;
    struct tgl_descriptor directory;
    uint64_t capacity;
    /* What this process may still write before it counts again; others write too. */
    uint64_t bytes_left, entries_left;
};

struct tgl_hash tgl_hash_bytes(const void *bytes, size_t size) {
    XXH128_hash_t hash = XXH3_128bits(bytes, size);
    return (struct tgl_hash){hash.low64, hash.high64};
}

struct tgl_hash tgl_hash_extend(struct tgl_hash history, const void *bytes, size_t size) {
    const struct tgl_hash pair[] = {history, tgl_hash_bytes(bytes, size)};
    return tgl_hash_bytes(pair, sizeof pair);
}

static struct header header_for(struct tgl_hash key, const void *content, size_t size) {
    return (struct header){{'T', 'G', 'L', 'S', 'T', 'O', 'R', '1'}, key, tgl_hash_bytes(content, size)};
}

static void name_of(struct tgl_hash key, char name[NAME_SIZE]) {
    snprintf(name, NAME_SIZE, "%016" PRIx64 "%016" PRIx64, key.high, key.low);
}

static uint64_t disk_size(uint64_t content_size) {
    return (content_size + sizeof(struct header) + DISK_BLOCK - 1) / DISK_BLOCK * DISK_BLOCK;
}

/* Opens the directory again if the app has closed it. -1 if it cannot. */
static int directory_of(struct tgl_store *store) {
    if (tgl_descriptor_number(&store->directory) < 0)
        store->directory = tgl_descriptor_keep(open(store->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    return store->directory.is_open ? store->directory.number : -1;
}

struct tgl_store *tgl_store_open(const char *directory, uint64_t capacity) {
    TGL_AVOID_STDIO;
    char *path = tgl_checked(strdup(directory));
    for (char *slash = path; *slash && (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, 0700);
    }
    mkdir(path, 0700);
    struct tgl_store *store = TGL_NEW(struct tgl_store);
    *store = (struct tgl_store){.path = path, .capacity = capacity};
    if (directory_of(store) >= 0)
        return store;
    tgl_store_close(store);
    return NULL;
}

void tgl_store_close(struct tgl_store *store) {
    if (!store)
        return;
    tgl_descriptor_close(&store->directory);
    free(store->path);
    free(store);
}

static bool transfer(int file, void *bytes, size_t size, bool writing) {
    for (ssize_t done = 0; size > 0; bytes = (char *)bytes + done, size -= (size_t)done) {
        done = writing ? write(file, bytes, size) : read(file, bytes, size);
        if (done <= 0)
            return false;
    }
    return true;
}

static void *read_checked(int file, struct tgl_hash key, uint64_t limit, size_t *size) {
    struct stat status;
    struct header found;
    if (fstat(file, &status) || !S_ISREG(status.st_mode) || (uint64_t)status.st_size - sizeof found > limit ||
        !transfer(file, &found, sizeof found, false))
        return NULL;
    *size = (size_t)status.st_size - sizeof found;
    void *content = malloc(*size + 1);
    if (content && transfer(file, content, *size, false)) {
        struct header expected = header_for(key, content, *size);
        if (!memcmp(&found, &expected, sizeof found))
            return content;
    }
    free(content);
    return NULL;
}

void *tgl_store_get(struct tgl_store *store, struct tgl_hash key, size_t *size) {
    TGL_AVOID_STDIO;
    char name[NAME_SIZE];
    name_of(key, name);
    int file = openat(directory_of(store), name, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
    if (file < 0)
        return NULL;
    void *content = read_checked(file, key, store->capacity, size);
    if (content)
        futimens(file, NULL);
    else
        unlinkat(directory_of(store), name, 0);
    close(file);
    return content;
}

static int newest_first(const void *a, const void *b) {
    const struct tgl_store_entry *first = a, *second = b;
    return (first->used_ns < second->used_ns) - (first->used_ns > second->used_ns);
}

static uint64_t parse_half(const char *digits) {
    char half[KEY_DIGITS / 2 + 1] = {0};
    memcpy(half, digits, KEY_DIGITS / 2);
    return strtoull(half, NULL, 16);
}

struct tgl_store_entry *tgl_store_list(struct tgl_store *store, size_t *count) {
    TGL_AVOID_STDIO;
    *count = 0;
    int descriptor = openat(directory_of(store), ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *listing = descriptor < 0 ? NULL : fdopendir(descriptor);
    if (!listing)
        return NULL;
    const size_t most = (size_t)TGL_STORE_MAX_ENTRIES * 2;
    struct tgl_store_entry *entries = tgl_checked(malloc(most * sizeof *entries));
    for (struct dirent *file; *count < most && (file = readdir(listing));) {
        struct stat status;
        if (strspn(file->d_name, "0123456789abcdef") != KEY_DIGITS ||
            fstatat(descriptor, file->d_name, &status, AT_SYMLINK_NOFOLLOW))
            continue;
        if (!file->d_name[KEY_DIGITS])
            entries[(*count)++] = (struct tgl_store_entry){
                {parse_half(file->d_name + KEY_DIGITS / 2), parse_half(file->d_name)},
                (uint64_t)TGL_MAX(status.st_size - (off_t)sizeof(struct header), 0),
                (uint64_t)status.st_mtim.tv_sec * TGL_NS_PER_S + (uint64_t)status.st_mtim.tv_nsec};
        else if (status.st_mtime + ABANDONED_AFTER_S < time(NULL))
            unlinkat(descriptor, file->d_name, 0); /* Its writer died. */
    }
    closedir(listing);
    qsort(entries, *count, sizeof *entries, newest_first);
    return entries;
}

/* Leaves room for the new entry and for an eighth of the capacity, so that counting is rare. */
static void make_room(struct tgl_store *store, uint64_t needed) {
    store->bytes_left = TGL_MAX(needed, store->capacity / 8);
    store->entries_left = TGL_STORE_MAX_ENTRIES / 8;
    size_t count;
    struct tgl_store_entry *entries = tgl_store_list(store, &count);
    uint64_t total = store->bytes_left;
    for (size_t i = 0; i < count; i++) {
        total += disk_size(entries[i].size);
        if (total > store->capacity || i + store->entries_left >= TGL_STORE_MAX_ENTRIES) {
            char name[NAME_SIZE];
            name_of(entries[i].key, name);
            unlinkat(directory_of(store), name, 0);
        }
    }
    free(entries);
}

void tgl_store_put(struct tgl_store *store, struct tgl_hash key, const void *content, size_t size) {
    TGL_AVOID_STDIO;
    const uint64_t needed = disk_size(size);
    if (needed > store->capacity / 2)
        return;
    if (needed > store->bytes_left || !store->entries_left)
        make_room(store, needed);
    store->bytes_left -= needed;
    store->entries_left--;

    char name[NAME_SIZE], draft[NAME_SIZE + 16];
    name_of(key, name);
    snprintf(draft, sizeof draft, "%s.%d", name, (int)getpid());
    int file = openat(directory_of(store), draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file < 0)
        return;
    struct header header = header_for(key, content, size);
    bool written = transfer(file, &header, sizeof header, true) && transfer(file, (void *)content, size, true);
    if (close(file) || !written || renameat(directory_of(store), draft, directory_of(store), name))
        unlinkat(directory_of(store), draft, 0);
}
