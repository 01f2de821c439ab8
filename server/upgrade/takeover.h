/* The new program's side of an upgrade: it rebuilds the server's state from what snapshot.h wrote.
 *
 * The trial runs all of this too, while the old program still serves with the same sockets, ledgers and workers. So
 * nothing here may read from them, write to them or signal them. That begins only when the loop runs. */
#pragma once

#include "server/server_state.h"
#include "server/upgrade/handover.h"

/* Reads and checks the state, and closes the file. The caller frees the result. */
Tgl__Handover *tgl_takeover_read(int file, char error[TGL_REASON_SIZE]);

/* Lists the devices, unless the trial has done so: clients are kept waiting now, and a driver may take seconds. */
bool tgl_takeover_find_devices(struct tgl_server *server, const Tgl__Handover *handover, char error[TGL_REASON_SIZE]);

/* Before the gate and the other users of listeners are opened. */
bool tgl_takeover_listeners(struct tgl_server *server, const Tgl__Handover *handover, char error[TGL_REASON_SIZE]);

/* After that: the tenants' counts, the workers and their sessions, and what the gate remembers. */
bool tgl_takeover_sessions(struct tgl_server *server, const Tgl__Handover *handover, bool is_trial,
                           char error[TGL_REASON_SIZE]);

/* Ends a trial with its verdict on standard output. The failure is NULL if the server could start. */
_Noreturn void tgl_takeover_end_trial(const struct tgl_server *server, const char *failure);
