/* Shares the processors between tenants rather than between sessions. */
#pragma once

#include "server/server.h"

void tgl_fairness_balance(struct tgl_server *server);
