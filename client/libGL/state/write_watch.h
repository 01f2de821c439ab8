/* Finds the pages that the app has written, by userfaultfd's asynchronous write protection (Linux 6.7). No signal is
 * raised, so read() into the memory and the app's own handlers work as ever. Any thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* For memory from mmap; the watch ends with it. False where the kernel cannot, or the process is in a sandbox. */
bool tgl_watch_start(void *memory, size_t size);

/* Reports each range, as offsets, that was written since the last time. False if it could not tell. */
bool tgl_watch_collect(void *memory, size_t size, void (*report)(void *user, size_t start, size_t end), void *user);
