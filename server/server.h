/* telegld's life: starting, taking over, reloading, draining and stopping. */
#pragma once

#include "server/config/config.h"

/* Serves until a signal stops it, and returns the exit status. `argv` is the command line, for an upgrade. A trial only
 * finds out whether it could take over from the telegld that started it. */
int tgl_server_run(const struct tgl_config_source *source, char **argv, bool is_trial);
