/* File descriptors in a process that is not ours.
 *
 * An app may start with stdin, stdout or stderr closed, and may at any time close descriptors that it did not open, or
 * put others in their place. Two rules keep us out of its way:
 *
 *   1. Whatever opens a descriptor, directly or through a library, does so in the scope of TGL_AVOID_STDIO. So no
 *      descriptor of ours is 0, 1 or 2, where the app's puts() would write to it.
 *   2. A descriptor that is kept is a struct tgl_descriptor, which remembers the file behind the number. The number is
 *      compared with that before each use, so we never read, write or close what has become the app's.
 *
 * A check and the use after it are two system calls. Nothing can guard against a thread that replaces the descriptor
 * between them. Any thread. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* All zeros is none. */
struct tgl_descriptor {
    bool is_open;
    int number;
    dev_t device;
    ino_t inode;
};

/* Takes over the number. A negative one gives none. Linux gives all epoll and event descriptors the same inode, so
 * keep those only together with a pipe or a socket, which has its own. */
struct tgl_descriptor tgl_descriptor_keep(int number);

/* The number, or -1 if it no longer stands for the file that was kept. System calls refuse -1 with EBADF. */
int tgl_descriptor_number(const struct tgl_descriptor *descriptor);

/* Closes it if it is still ours, and leaves none. */
void tgl_descriptor_close(struct tgl_descriptor *descriptor);

/* Until the end of the enclosing block, those of 0, 1 and 2 that are closed hold a placeholder. Reading or writing a
 * placeholder fails just as with a closed descriptor, and exec closes it. It leaves errno alone. */
#define TGL_AVOID_STDIO __attribute__((cleanup(tgl_stdio_release), unused)) const int stdio_hold = tgl_stdio_hold()
int tgl_stdio_hold(void);
void tgl_stdio_release(const int *hold);
