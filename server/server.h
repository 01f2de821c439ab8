/* telegld's life: starting, reloading, draining and stopping. */
#pragma once

#include "server/config/config.h"

/* Serves until a signal stops it, and returns the exit status. */
int tgl_server_run(const struct tgl_config_source *source);
