#include "common/link/loop.h"

#include "common/util.h"

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <unistd.h>

static bool has_number(const struct tgl_loop_descriptors *descriptors, int number) {
    for (int i = 0; i < descriptors->count; i++)
        if (descriptors->kept[i].number == number)
            return true;
    return false;
}

/* libuv does not tell which descriptors it opens. But each takes the lowest free number, so they are those of the
 * lowest free numbers before a call that are in use after it. */
static void note_free_numbers(struct tgl_loop_descriptors *descriptors, const struct tgl_loop_descriptors *also_free) {
    descriptors->count = 0;
    for (int number = 0; descriptors->count < TGL_LOOP_MAX_DESCRIPTORS; number++)
        if (fcntl(number, F_GETFD) < 0 || (also_free && has_number(also_free, number)))
            descriptors->kept[descriptors->count++] = (struct tgl_descriptor){.number = number};
}

/* Another thread of the app may open something meanwhile. libuv has only pipes, and descriptors of no file type. */
static bool may_be_libuvs(int number) {
    struct stat status;
    return fstat(number, &status) == 0 && (S_ISFIFO(status.st_mode) || !(status.st_mode & S_IFMT));
}

static void keep_those_in_use(struct tgl_loop_descriptors *descriptors) {
    const int noted = descriptors->count;
    descriptors->count = 0;
    for (int i = 0; i < noted; i++) {
        const struct tgl_descriptor kept = tgl_descriptor_keep(descriptors->kept[i].number);
        if (kept.is_open && may_be_libuvs(kept.number))
            descriptors->kept[descriptors->count++] = kept;
    }
}

/* With its first loop, libuv opens a pipe for the whole process, as a lock for signal handlers. It closes those numbers
 * at exit, and in the child of every fork, where it also opens a new pipe. If they have become the app's, the app's
 * files are set aside while libuv does that, and put back afterwards. */
static struct tgl_loop_descriptors signal_pipe;
static struct set_aside { int number, copy, flags; } set_aside[TGL_LOOP_MAX_DESCRIPTORS];
static int set_aside_count;

static void set_apps_files_aside(void) {
    set_aside_count = 0;
    for (int i = 0; i < signal_pipe.count; i++) {
        const int number = signal_pipe.kept[i].number, flags = fcntl(number, F_GETFD);
        if (flags < 0 || tgl_descriptor_number(&signal_pipe.kept[i]) >= 0)
            continue;
        /* The numbers ascend, so a copy above the last is out of libuv's way. */
        const int copy = fcntl(number, F_DUPFD_CLOEXEC, signal_pipe.kept[signal_pipe.count - 1].number + 1);
        if (copy >= 0)
            set_aside[set_aside_count++] = (struct set_aside){number, copy, flags};
    }
}

static void put_apps_files_back(void) {
    for (const struct set_aside *file = set_aside; file < set_aside + set_aside_count; file++) {
        dup3(file->copy, file->number, file->flags & FD_CLOEXEC ? O_CLOEXEC : 0);
        close(file->copy);
    }
}

/* libuv's handler closes the old pipe before it opens the new one, so the old numbers count as free. */
static void before_libuv_in_child(void) {
    tgl_stdio_hold();
    set_apps_files_aside();
    struct tgl_loop_descriptors old = signal_pipe;
    note_free_numbers(&signal_pipe, &old);
}

static void after_libuv_in_child(void) {
    keep_those_in_use(&signal_pipe);
    put_apps_files_back();
    tgl_stdio_release(NULL);
}

/* libuv's destructor would run after this one, and before the app's streams are flushed. It does nothing once
 * uv_library_shutdown() has been called. */
__attribute__((destructor(101))) static void shut_libuv_down(void) {
    set_apps_files_aside();
    if (set_aside_count)
        uv_library_shutdown();
    put_apps_files_back();
}

/* Handlers run in the child in the order of their registration, and libuv registers its own with its first loop. The
 * pipe is what a loop leaves open. If the app has used this libuv before, there is none, and it is the app's concern.
 */
static void find_signal_pipe(void) {
    uv_loop_t first;
    pthread_atfork(NULL, NULL, before_libuv_in_child);
    note_free_numbers(&signal_pipe, NULL);
    if (uv_loop_init(&first) == 0)
        uv_loop_close(&first);
    keep_those_in_use(&signal_pipe);
    pthread_atfork(NULL, NULL, after_libuv_in_child);
}

struct tgl_loop *tgl_loop_new(bool is_guest, int *error) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    TGL_AVOID_STDIO;
    struct tgl_loop *loop = TGL_NEW(struct tgl_loop);
    loop->is_guest = is_guest;
    if (is_guest) {
        pthread_once(&once, find_signal_pipe);
        note_free_numbers(&loop->descriptors, NULL);
    }
    *error = uv_loop_init(&loop->uv);
    keep_those_in_use(&loop->descriptors);
    if (!*error)
        return loop;
    free(loop);
    return NULL;
}

bool tgl_loop_is_intact(const struct tgl_loop *loop) {
    for (int i = 0; i < loop->descriptors.count; i++)
        if (tgl_descriptor_number(&loop->descriptors.kept[i]) < 0)
            return false;
    return true;
}

void tgl_loop_await(struct tgl_loop *loop) {
    uv_update_time(&loop->uv);
    poll(&(struct pollfd){.fd = uv_backend_fd(&loop->uv), .events = POLLIN}, 1, uv_backend_timeout(&loop->uv));
}

void tgl_loop_abandon(struct tgl_loop *loop) {
    /* libuv's memory cannot be freed without closing the numbers. The list shows leak checkers that this is meant. */
    static struct tgl_loop *_Atomic abandoned;
    loop->next_abandoned = atomic_exchange(&abandoned, loop);
}

void tgl_loop_free(struct tgl_loop *loop) {
    if (tgl_loop_is_intact(loop)) {
        uv_loop_close(&loop->uv);
        free(loop);
    } else {
        tgl_loop_abandon(loop);
    }
}

void tgl_loop_forget(struct tgl_loop *loop) {
    /* Only the loop's pipe can tell its epoll descriptor from one of the app's. */
    if (!tgl_loop_is_intact(loop))
        return;
    close(uv_backend_fd(&loop->uv));
}
