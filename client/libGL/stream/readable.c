#include "client/libGL/stream/readable.h"

#include "common/descriptor.h"
#include "common/util.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/uio.h>
#include <unistd.h>

enum { PROBES = 256 };

/* For kernels before 5.14, and for device memory: writing an unreadable byte to a pipe fails without a signal. */
static bool probe_pages(uintptr_t at, uintptr_t end, uintptr_t page) {
    TGL_AVOID_STDIO;
    int ends[2];
    if (pipe2(ends, O_CLOEXEC))
        return true;
    bool readable = true;
    while (readable && at < end) {
        struct iovec probes[PROBES];
        char sink[PROBES];
        int count = 0;
        for (; count < PROBES && at < end; at = (at | (page - 1)) + 1)
            probes[count++] = (struct iovec){(void *)at, 1};
        readable = writev(ends[1], probes, count) == count && read(ends[0], sink, sizeof sink) == count;
    }
    close(ends[0]);
    close(ends[1]);
    return readable;
}

/* qemu-user takes all advice as a hint, and reports success even for the null page. */
static bool advice_is_heeded(void) {
    static _Atomic int heeded = -1;
    if (heeded < 0)
        heeded = madvise(NULL, 1, MADV_POPULATE_READ) != 0;
    return heeded;
}

bool tgl_memory_is_readable(const void *start, uint64_t size) {
    const uintptr_t page = (uintptr_t)getpagesize(), from = (uintptr_t)start;
    if (from < page || from > UINTPTR_MAX - page || size > UINTPTR_MAX - page - from)
        return false;
    const int saved_errno = errno;
    bool readable = !madvise((void *)(from & ~(page - 1)), (from & (page - 1)) + size, MADV_POPULATE_READ);
    if (readable ? !advice_is_heeded() : errno != ENOMEM && errno != EFAULT)
        readable = probe_pages(from, from + size, page);
    errno = saved_errno;
    return readable;
}
