/* Decides when waits for errors, for finished work and for the clock cost the app enough to be left out. Until then,
 * and on a link where a round trip is too short to notice, calls wait and behave exactly as they do locally. For the
 * whole process; any thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

bool tgl_server_is_distant(void);

/* Counts one more such round trip, whether it is made or not. Returns whether it is worth leaving out. */
bool tgl_patience_is_spent(void);
