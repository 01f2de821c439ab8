/* Describes a running server for the program that is to replace it. takeover.h does the reverse. */
#pragma once

#include "server/server_state.h"
#include "server/upgrade/handover.h"

/* Changes nothing in the server, and names no caller. Free it with tgl__handover__free_unpacked(). */
Tgl__Handover *tgl_snapshot_take(const struct tgl_server *server);

/* Makes each descriptor that it names stay open across an exec, or close again. */
void tgl_snapshot_pass_descriptors(const Tgl__Handover *handover, bool passes);
