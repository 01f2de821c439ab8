/* The backstop of the memory quota. A worker counts GL objects by name, which misses shaders, display lists and storage
 * that was deleted while still attached; this goes by what the kernel says. */
#pragma once

#include "server/server.h"

/* Ends the largest session of each tenant that is far over its quota. It looks once a second. */
void tgl_memory_watch(struct tgl_server *server);
