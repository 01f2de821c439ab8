/* A clock for time limits that should not run out while the machine sleeps or the process is stopped.
 *
 * The monotonic clock leaves out sleep, but runs on under a debugger or SIGSTOP, and a guest may install no handler
 * that would tell it of those. So this clock believes only short steps: a thread that waits reads it at least once in
 * each tick, and a longer gap between two readings counts as two ticks. Each thread has its own. */
#pragma once

#include <stdint.h>

enum { TGL_AWAKE_TICK_MS = 100 };

uint64_t tgl_awake_ns(void);

/* How long to sleep before looking again: at most a tick, and 0 once the deadline on this clock has come. */
int tgl_awake_step_ms(uint64_t deadline_ns);
