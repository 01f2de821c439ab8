/* Shares the processors between tenants rather than between sessions. */
#pragma once

#include "server/server_state.h"

void tgl_fairness_balance(struct tgl_server *server);
