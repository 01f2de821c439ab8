/* The old program's side of `telegld upgrade`.
 *
 * telegld replaces itself by exec, so it keeps its process id, its children and whichever descriptors it names. There
 * is no way back from an exec, so the new program is first run as a child, on trial: it gets the same state and goes
 * through the same start, and only says whether that worked. The server goes on serving meanwhile. Then it stops
 * accepting, lets handshakes finish, and makes the exec. Connections wait in the listeners' queues.
 *
 * TLS relays end with the old program. Their clients resume, as after any broken connection. */
#pragma once

#include "server/server_state.h"

/* The trial gets this option, and the state on standard input. A telegld too old to know it refuses to start. */
#define TGL_TRIAL_OPTION "try-handover"
/* After the exec, this holds the number of the state's descriptor. */
#define TGL_HANDOVER_VARIABLE "TELEGLD_HANDOVER"

/* Once, at the start. The arguments must last. */
void tgl_upgrade_init(struct tgl_server *server, char **argv);

/* On success it takes over the caller's socket, which gets the outcome later, from this program or the next. */
bool tgl_upgrade_begin(struct tgl_server *server, int caller, char error[TGL_REASON_SIZE]);

/* A signal that comes between the two programs would kill the process, so they wait until the new one has handlers. */
void tgl_upgrade_hold_signals(bool holds);
