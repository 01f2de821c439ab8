/* Decides when a kind of wait has cost the app enough to be given up. Until then, and on a link where a round trip is
 * too short to notice, calls wait and behave exactly as they do locally. For the whole process; any thread. */
#pragma once

#include <stdbool.h>

enum tgl_wait_kind { TGL_WAIT_FOR_ERRORS, TGL_WAIT_FOR_FINISH, TGL_WAIT_KINDS };

/* Counts one more round trip of that kind. */
void tgl_patience_spend(enum tgl_wait_kind kind);
bool tgl_patience_is_spent(enum tgl_wait_kind kind);
