/* A context's timeline numbers its fences and its queries in the order in which they will complete.
 *
 * Invariant: work is promised only after the worker has been sent a call that holds up all later ones until that work
 * is done. From then on the app is shown its fences as signalled and its queries as available, and cannot find
 * otherwise. Only the context's thread changes a timeline, and any thread may read what is promised. */
#pragma once

#include "common/util.h"

#include <stdatomic.h>

struct tgl_timeline {
    _Atomic unsigned references; /* A fence may outlive its context. */
    _Atomic uint64_t promised;
    uint64_t issued;
};

static inline struct tgl_timeline *tgl_timeline_retain(struct tgl_timeline *timeline) {
    timeline->references++;
    return timeline;
}

static inline void tgl_timeline_release(struct tgl_timeline *timeline) {
    if (!--timeline->references)
        free(timeline);
}

static inline void tgl_timeline_promise(struct tgl_timeline *timeline, uint64_t point) {
    assert(point <= timeline->issued);
    if (point > timeline->promised)
        timeline->promised = point;
}
