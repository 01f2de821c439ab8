#include "client/libGL/state/write_watch.h"

#include <fcntl.h>
#include <linux/userfaultfd.h>
#include <pthread.h>
#include <stdint.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The kernel's PAGEMAP_SCAN interface, which is newer than Debian 12's headers. */
struct scan_request {
    uint64_t size, flags, start, end, walk_end, regions, region_count, max_pages;
    uint64_t categories_inverted, categories_needed, categories_any, categories_returned;
};
struct scan_region {
    uint64_t start, end, categories;
};
#define SCAN_PAGES _IOWR('f', 16, struct scan_request)
enum {
    FEATURE_PROTECT_UNPOPULATED = 1 << 13,
    FEATURE_PROTECT_ASYNC = 1 << 15,
    SCAN_PROTECTS_AGAIN = 1 << 0,
    SCAN_NEEDS_ASYNC = 1 << 1,
    PAGE_WRITTEN = 1 << 1,
    REGIONS = 64,
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int faults = -1, page_map = -1;
static pid_t owner;

/* Both descriptors stand for the process that opened them. A seccomp filter may kill for a call that it does not know.
 */
static bool open_descriptors(void) {
    pthread_mutex_lock(&lock);
    if (owner != getpid()) {
        owner = getpid();
        page_map = -1;
        faults =
            prctl(PR_GET_SECCOMP) ? -1 : (int)syscall(SYS_userfaultfd, O_CLOEXEC | O_NONBLOCK | UFFD_USER_MODE_ONLY);
        struct uffdio_api api = {.api = UFFD_API, .features = FEATURE_PROTECT_ASYNC | FEATURE_PROTECT_UNPOPULATED};
        if (faults >= 0 && !ioctl(faults, UFFDIO_API, &api))
            page_map = open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC);
        if (faults >= 0 && page_map < 0)
            close(faults);
    }
    pthread_mutex_unlock(&lock);
    return page_map >= 0;
}

static uint64_t whole_pages(size_t size) {
    const uint64_t page = (uint64_t)getpagesize();
    return (size + page - 1) / page * page;
}

bool tgl_watch_start(void *memory, size_t size) {
    const struct uffdio_range range = {(uintptr_t)memory, whole_pages(size)};
    return open_descriptors() &&
           !ioctl(faults, UFFDIO_REGISTER, &(struct uffdio_register){range, UFFDIO_REGISTER_MODE_WP, 0}) &&
           !ioctl(faults, UFFDIO_WRITEPROTECT, &(struct uffdio_writeprotect){range, UFFDIO_WRITEPROTECT_MODE_WP});
}

bool tgl_watch_collect(void *memory, size_t size, void (*report)(void *user, size_t start, size_t end), void *user) {
    struct scan_region regions[REGIONS];
    const uint64_t base = (uintptr_t)memory;
    struct scan_request request = {.size = sizeof request,
                                   .flags = SCAN_PROTECTS_AGAIN | SCAN_NEEDS_ASYNC,
                                   .start = base,
                                   .end = base + whole_pages(size),
                                   .regions = (uintptr_t)regions,
                                   .region_count = REGIONS,
                                   .categories_needed = PAGE_WRITTEN,
                                   .categories_returned = PAGE_WRITTEN};
    for (; request.start < request.end; request.start = request.walk_end) {
        const int count = owner == getpid() ? ioctl(page_map, SCAN_PAGES, &request) : -1;
        if (count < 0)
            return false;
        for (int i = 0; i < count; i++)
            report(user, (size_t)(regions[i].start - base), (size_t)(regions[i].end - base));
    }
    return true;
}
