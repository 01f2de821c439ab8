/* The driver's verdict on a run of calls: all those that a context makes between two replies.
 *
 * A record that the client changes on the strength of a call which may fail keeps that call's verdict. Every reply
 * brings the driver's error flag, so the verdict is then settled for all such records at once. Any thread. */
#pragma once

#include "common/util.h"

#include <stdatomic.h>

enum tgl_verdict_state {
    TGL_VERDICT_PENDING,
    TGL_VERDICT_CLEAN,  /* No call of the run raised an error. */
    TGL_VERDICT_FAILED, /* At least one did. It is not known which. */
};

struct tgl_verdict {
    _Atomic unsigned references;
    _Atomic enum tgl_verdict_state state;
};

static inline struct tgl_verdict *tgl_verdict_retain(struct tgl_verdict *verdict) {
    if (verdict)
        verdict->references++;
    return verdict;
}

static inline void tgl_verdict_release(struct tgl_verdict *verdict) {
    if (verdict && !--verdict->references)
        free(verdict);
}

/* Reads a kept verdict, and lets go of it once it is settled. NULL stands for a clean one. */
static inline enum tgl_verdict_state tgl_verdict_collect(struct tgl_verdict **kept) {
    const enum tgl_verdict_state state = *kept ? (*kept)->state : TGL_VERDICT_CLEAN;
    if (state != TGL_VERDICT_PENDING) {
        tgl_verdict_release(*kept);
        *kept = NULL;
    }
    return state;
}
