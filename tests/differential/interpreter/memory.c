#include "tests/differential/interpreter/memory.h"

#include <stdio.h>
#include <string.h>

#include "tests/support/checks.h"
#include "tests/support/random.h"

enum { MAX_PRINTED_BYTES = 256 };

unsigned char tgl_pool[TGL_POOL_SIZE] __attribute__((aligned(64)));
static struct tgl_variable variables[TGL_VARIABLE_COUNT];

void tgl_pool_fill(void) {
    struct tgl_random random = tgl_random_seeded(1);
    tgl_random_fill(&random, tgl_pool, TGL_POOL_SIZE / 2);
    for (size_t at = TGL_POOL_SIZE / 2; at < TGL_POOL_SIZE; at += sizeof(float)) {
        const float value = (float)tgl_random_below(&random, 257) / 128 - 1;
        memcpy(tgl_pool + at, &value, sizeof value);
    }
}

struct tgl_variable *tgl_variable_at(unsigned long index) {
    CHECK(index < TGL_VARIABLE_COUNT);
    return &variables[index];
}

void tgl_variables_clear(void) {
    memset(variables, 0, sizeof variables);
}

static size_t usable_size(const struct tgl_variable *buffer, unsigned access, size_t offset, size_t size) {
    if ((buffer->access & access) != access || offset >= buffer->mapped_size)
        return 0;
    return size < buffer->mapped_size - offset ? size : buffer->mapped_size - offset;
}

void tgl_mapping_write(const struct tgl_variable *buffer, unsigned access, size_t offset, size_t size, size_t source) {
    size = usable_size(buffer, access, offset, size);
    CHECK(source + size <= TGL_POOL_SIZE);
    if (size)
        memcpy(buffer->mapping + offset, tgl_pool + source, size);
}

void tgl_mapping_print(const struct tgl_variable *buffer, unsigned access, size_t offset, size_t size) {
    size = usable_size(buffer, access, offset, size);
    if (size)
        tgl_bytes_print(buffer->mapping + offset, size);
}

void tgl_bytes_print(const unsigned char *bytes, size_t size) {
    if (size > MAX_PRINTED_BYTES) {
        uint64_t hash = 0xcbf29ce484222325; /* FNV-1a. */
        for (size_t i = 0; i < size; i++)
            hash = (hash ^ bytes[i]) * 0x100000001b3;
        printf(" #%zu:%016llx", size, (unsigned long long)hash);
        return;
    }
    fputs(" =", stdout);
    for (size_t i = 0; i < size; i++)
        printf("%02x", bytes[i]);
}
