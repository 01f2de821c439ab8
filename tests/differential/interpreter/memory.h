/* The memory that a program can point to: a pool of constant data, and the mappings of its buffers. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TGL_POOL_SIZE = 1 << 20, TGL_VARIABLE_COUNT = 4096 };

/* The first half is random bytes. The second is floats from -1 to 1, which serve as vertices and colours. */
extern unsigned char tgl_pool[TGL_POOL_SIZE];
void tgl_pool_fill(void);

struct tgl_variable {
    uint64_t value; /* A name, a location or a sync object. */
    /* For a buffer, the last mapping that succeeded. The program's guards check that it is still there. */
    unsigned char *mapping;
    size_t mapped_size;
    unsigned access;
};

struct tgl_variable *tgl_variable_at(unsigned long index);
void tgl_variables_clear(void);

/* Both cut the range to the mapping, and do nothing unless it was mapped with all the bits of `access`. */
void tgl_mapping_write(const struct tgl_variable *buffer, unsigned access, size_t offset, size_t size, size_t source);
void tgl_mapping_print(const struct tgl_variable *buffer, unsigned access, size_t offset, size_t size);

/* Prints a space and the bytes in hex, or their hash if they are many. */
void tgl_bytes_print(const unsigned char *bytes, size_t size);
