#include "client/libGL/present/shared_memory.h"

#include "common/descriptor.h"

#include <sys/mman.h>
#include <unistd.h>

bool tgl_shared_memory_map(struct tgl_shared_memory *memory, size_t size, int *descriptor) {
    void *bytes = MAP_FAILED;
    if (descriptor) {
        TGL_AVOID_STDIO;
        *descriptor = memfd_create("telegl-frame", MFD_CLOEXEC);
        if (*descriptor < 0)
            return false;
        if (ftruncate(*descriptor, (off_t)size) == 0)
            bytes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, *descriptor, 0);
        if (bytes == MAP_FAILED)
            close(*descriptor);
    } else {
        bytes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    }
    if (bytes == MAP_FAILED)
        return false;
    /* The child of a fork has no use for frames, and would keep the memory alive. */
    madvise(bytes, size, MADV_DONTFORK);
    *memory = (struct tgl_shared_memory){bytes, size};
    return true;
}

void tgl_shared_memory_unmap(struct tgl_shared_memory *memory) {
    if (memory->bytes)
        munmap(memory->bytes, memory->size);
    *memory = (struct tgl_shared_memory){0};
}
