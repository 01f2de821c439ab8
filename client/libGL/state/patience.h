/* Decides when a kind of wait costs the app enough to be left out. Until then, and on a link where a round trip is too
 * short to notice, calls wait and behave exactly as they do locally. For the whole process; any thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum tgl_wait_kind { TGL_WAIT_FOR_ERRORS, TGL_WAIT_FOR_WORK, TGL_WAIT_FOR_CLOCK, TGL_WAIT_KINDS };

bool tgl_server_is_distant(void);

/* Counts one more round trip of that kind, whether it is made or not. Returns whether it is worth leaving out. */
bool tgl_patience_is_spent(enum tgl_wait_kind kind);

/* Toolkits draw in one context and swap in another, so frames are counted for the process. */
void tgl_frame_count(void);
uint64_t tgl_frame_number(void);
