/* Counts waits for the server, and tells the user once when they take much of the app's time. */
#pragma once

/* Any thread. The name must be a constant. */
void tgl_count_round_trip(const char *function);
