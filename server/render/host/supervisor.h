/* The worker's thread that talks to telegld during a session, so that it can while the driver hangs. */
#pragma once

#include "server/render/device/worker.h"

#include <pthread.h>

struct tglr_supervisor {
    struct tgl_link *link;
    const struct tglr_counters *counters;
    _Atomic uint64_t *ledger_row; /* The GL thread raises it; this brings it down again. */
    bool has_gpu;
    pthread_t thread;
    int stop_fd;
};

/* The first four members must be set. The thread ends the process when telegld says so, or is gone. */
bool tglr_supervisor_start(struct tglr_supervisor *supervisor);
/* Sends a last report. */
void tglr_supervisor_stop(struct tglr_supervisor *supervisor);

/* Tells telegld that the session is over. The reason is NULL for an end in good order. */
void tglr_supervisor_report_end(const char *reason);
