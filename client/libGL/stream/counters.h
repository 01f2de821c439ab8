/* Counts waits for the server, and tells the user once when they take much of the app's time. */
#pragma once

#include "common/util.h"

#include <stdbool.h>

/* Any thread. The name must be a constant. */
void tgl_count_round_trip(const char *function);

/* With TELEGL_TRACE=waits, each round trip is printed. The thread's next one then comes with this detail. */
extern bool tgl_traces_waits;
void tgl_trace_detail(const char *format, ...) TGL_PRINTF(1);
