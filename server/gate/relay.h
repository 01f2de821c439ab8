/* TLS ends in telegld, so that no worker holds the key. A thread for each connection carries the plain bytes between
 * the client and its worker, and ends when either of them does. */
#pragma once

#include "common/link/wire.h"

/* Takes over a wire with TLS on it, and returns the socket for the worker. With -1 the wire is still the caller's. */
int tgl_relay_start(struct tgl_wire *client);

bool tgl_relays_running(void);
