/* Confines a worker. Landlock binds only the calling thread and its descendants, so this comes before the driver loads
 * and starts threads. */
#pragma once

#include "common/link/text.h"
#include "server/render/host/control.h"

/* The working directory must be the tenant's cache, if it has one. `missing` lists the layers that are not in force,
 * with their causes, and is empty when all are. */
void tglr_sandbox_enter(const Tgl__WorkerSetup *setup, char missing[TGL_REASON_SIZE]);

/* Its layers. */
bool tglr_sandbox_limit_files(const char *driver_paths, bool has_cache, char error[TGL_REASON_SIZE]);
bool tglr_sandbox_limit_syscalls(bool lists_refusals, char error[TGL_REASON_SIZE]);
