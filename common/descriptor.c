#include "common/descriptor.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

enum { STDIO_COUNT = 3 };

/* All threads share the placeholders, since one that removed its own would uncover the numbers for the others. */
static struct stdio_guard {
    pthread_mutex_t lock;
    unsigned holds;
    struct tgl_descriptor placeholders[STDIO_COUNT];
} guard = {.lock = PTHREAD_MUTEX_INITIALIZER};
static _Thread_local unsigned own_holds;

struct tgl_descriptor tgl_descriptor_keep(int number) {
    struct stat status;
    if (number < 0 || fstat(number, &status) != 0)
        return (struct tgl_descriptor){0};
    return (struct tgl_descriptor){true, number, status.st_dev, status.st_ino};
}

int tgl_descriptor_number(const struct tgl_descriptor *descriptor) {
    if (!descriptor->is_open)
        return -1;
    const struct tgl_descriptor now = tgl_descriptor_keep(descriptor->number);
    return now.is_open && now.device == descriptor->device && now.inode == descriptor->inode ? now.number : -1;
}

void tgl_descriptor_close(struct tgl_descriptor *descriptor) {
    const int number = tgl_descriptor_number(descriptor);
    if (number >= 0)
        close(number);
    *descriptor = (struct tgl_descriptor){0};
}

int tgl_stdio_hold(void) {
    const int saved_errno = errno;
    pthread_mutex_lock(&guard.lock);
    guard.holds++;
    own_holds++;
    for (int number = 0; number < STDIO_COUNT; number++) {
        if (fcntl(number, F_GETFD) >= 0)
            continue;
        /* open() takes the lowest free number, which is this one unless another thread has just taken it. */
        const int opened = open("/", O_PATH | O_CLOEXEC);
        if (opened >= STDIO_COUNT)
            close(opened);
        else if (opened >= 0)
            guard.placeholders[opened] = tgl_descriptor_keep(opened);
    }
    pthread_mutex_unlock(&guard.lock);
    errno = saved_errno;
    return 0;
}

static void remove_unheld_placeholders(void) {
    for (int number = 0; !guard.holds && number < STDIO_COUNT; number++)
        tgl_descriptor_close(&guard.placeholders[number]);
}

void tgl_stdio_release(const int *hold) {
    (void)hold;
    const int saved_errno = errno;
    pthread_mutex_lock(&guard.lock);
    assert(own_holds > 0 && guard.holds >= own_holds);
    guard.holds--;
    own_holds--;
    remove_unheld_placeholders();
    pthread_mutex_unlock(&guard.lock);
    errno = saved_errno;
}

/* Only the thread that forked lives on in the child, and so only its holds do. */
static void forget_other_threads(void) {
    pthread_mutex_init(&guard.lock, NULL);
    guard.holds = own_holds;
    remove_unheld_placeholders();
}

__attribute__((constructor)) static void watch_forks(void) {
    pthread_atfork(NULL, NULL, forget_other_threads);
}
