/* The backstop of the memory quota. A worker counts the storage of buffers, textures, renderbuffers and surfaces,
 * which misses shaders, display lists and the driver's own memory. This goes by what the kernel says. */
#pragma once

#include "server/server_state.h"

/* Ends the largest session of each tenant that is far over its quota. It looks once a second. */
void tgl_memory_watch(struct tgl_server *server);
