/* Counts frames, and waits for the server. Tells the user once when those take much of the app's time. */
#pragma once

#include "common/util.h"

#include <stdbool.h>
#include <stdint.h>

/* Any thread. The name must be a constant. */
void tgl_count_round_trip(const char *function);

/* With TELEGL_TRACE=waits, each round trip is printed. The thread's next one then comes with this detail. */
extern bool tgl_traces_waits;
void tgl_trace_detail(const char *format, ...) TGL_PRINTF(1);

/* Toolkits draw in one context and swap in another, so frames are counted for the process. Any thread. */
void tgl_frame_count(void);
uint64_t tgl_frame_number(void);
