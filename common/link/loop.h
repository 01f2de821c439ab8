/* A libuv loop that can live in an app's process.
 *
 * libuv takes its descriptors for granted: it aborts when one has been closed, and reads, writes and closes their
 * numbers whatever they stand for by then. So the rules of common/descriptor.h are applied from outside. The invariant
 * is that libuv is entered only right after tgl_loop_is_intact() held, and never sleeps: tgl_loop_await() does. */
#pragma once

#include "common/descriptor.h"

#include <uv.h>

/* More than libuv opens for a loop. */
enum { TGL_LOOP_MAX_DESCRIPTORS = 12 };

struct tgl_loop_descriptors {
    struct tgl_descriptor kept[TGL_LOOP_MAX_DESCRIPTORS];
    int count;
};

struct tgl_loop {
    uv_loop_t uv;
    bool is_guest; /* False in a process of our own, where nothing is checked. */
    struct tgl_loop_descriptors descriptors;
    struct tgl_loop *next_abandoned;
};

/* NULL, and libuv's error code, on failure. */
struct tgl_loop *tgl_loop_new(bool is_guest, int *error);

/* Any thread. Whether all of its descriptors are still its own. */
bool tgl_loop_is_intact(const struct tgl_loop *loop);

/* Sleeps until the loop has work, or a timer is due. */
void tgl_loop_await(struct tgl_loop *loop);

/* The loop must have no handles left. */
void tgl_loop_free(struct tgl_loop *loop);

/* Leaves a loop that is not intact as it is. Its handles may be initialised anew in another. */
void tgl_loop_abandon(struct tgl_loop *loop);

/* In the child of a fork: lets go of the epoll set, which is still the parent's, without entering libuv. */
void tgl_loop_forget(struct tgl_loop *loop);
