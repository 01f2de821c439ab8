/* Memory for pictures that a display server can map too. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct tgl_shared_memory {
    uint8_t *bytes;
    size_t size;
};

/* Maps zeros. With a `descriptor`, the memory can be shared through it, and the caller closes it. */
bool tgl_shared_memory_map(struct tgl_shared_memory *memory, size_t size, int *descriptor);

/* Does nothing if none is mapped. */
void tgl_shared_memory_unmap(struct tgl_shared_memory *memory);
