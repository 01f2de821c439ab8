#include "client/libGL/state/write_watch.h"

#include "common/descriptor.h"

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
static struct tgl_descriptor faults, page_map;
static pid_t owner;

/* A seccomp filter may kill for a call that it does not know, so none is tried under one. */
static struct tgl_descriptor open_faults(void) {
    if (prctl(PR_GET_SECCOMP))
        return (struct tgl_descriptor){0};
    struct tgl_descriptor opened =
        tgl_descriptor_keep((int)syscall(SYS_userfaultfd, O_CLOEXEC | O_NONBLOCK | UFFD_USER_MODE_ONLY));
    struct uffdio_api api = {.api = UFFD_API, .features = FEATURE_PROTECT_ASYNC | FEATURE_PROTECT_UNPOPULATED};
    if (ioctl(tgl_descriptor_number(&opened), UFFDIO_API, &api))
        tgl_descriptor_close(&opened);
    return opened;
}

/* Returns the number of `faults`, or -1. Both descriptors stand for the process that opened them, so the child of a
 * fork needs its own. If the app has closed `faults`, the kernel has ended the earlier watches, and refuses their
 * scans.
 */
static int open_descriptors(void) {
    TGL_AVOID_STDIO;
    pthread_mutex_lock(&lock);
    if (owner != getpid()) {
        owner = getpid();
        tgl_descriptor_close(&faults);
        tgl_descriptor_close(&page_map);
    }
    if (tgl_descriptor_number(&faults) < 0)
        faults = open_faults();
    if (faults.is_open && tgl_descriptor_number(&page_map) < 0)
        page_map = tgl_descriptor_keep(open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC));
    const int number = faults.is_open && page_map.is_open ? faults.number : -1;
    pthread_mutex_unlock(&lock);
    return number;
}

static int page_map_number(void) {
    pthread_mutex_lock(&lock);
    const int number = owner == getpid() ? tgl_descriptor_number(&page_map) : -1;
    pthread_mutex_unlock(&lock);
    return number;
}

static uint64_t whole_pages(size_t size) {
    const uint64_t page = (uint64_t)getpagesize();
    return (size + page - 1) / page * page;
}

bool tgl_watch_start(void *memory, size_t size) {
    const struct uffdio_range range = {(uintptr_t)memory, whole_pages(size)};
    const int number = open_descriptors();
    return number >= 0 &&
           !ioctl(number, UFFDIO_REGISTER, &(struct uffdio_register){range, UFFDIO_REGISTER_MODE_WP, 0}) &&
           !ioctl(number, UFFDIO_WRITEPROTECT, &(struct uffdio_writeprotect){range, UFFDIO_WRITEPROTECT_MODE_WP});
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
        const int count = ioctl(page_map_number(), SCAN_PAGES, &request);
        if (count < 0)
            return false;
        for (int i = 0; i < count; i++)
            report(user, (size_t)(regions[i].start - base), (size_t)(regions[i].end - base));
    }
    return true;
}
