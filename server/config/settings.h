/* The plain types of telegld's settings. keys.h says how each is written, and config.h reads them. */
#pragma once

#include "common/link/address.h"
#include "common/link/text.h"

#include <limits.h>

#define TGL_ANONYMOUS "anonymous"

enum {
    TGL_HASH_SIZE = 32,
    TGL_VALUE_SIZE = 512,
    TGL_MAX_TENANT_NAME = 32,
    TGL_MAX_TENANTS = 4096,
    TGL_MAX_LISTENERS = 16,
    TGL_MAX_FLAGS = 64,
};

enum { TGL_SANDBOX_ON, TGL_SANDBOX_REQUIRED, TGL_SANDBOX_OFF };

/* 0 is no limit; for the cache it is no cache. */
struct tgl_quotas {
    uint64_t sessions, memory, surface_size, cache, frame_rate, watchdog_ms;
};

struct tgl_tenant_config {
    char name[TGL_NAME_SIZE];
    uint8_t token_hash[TGL_HASH_SIZE];
    char device[TGL_VALUE_SIZE]; /* Empty for the server's. */
    struct tgl_quotas quotas;
    uint32_t keys_set; /* A bit for each row of the table of keys. */
    int line;
};

struct tgl_config {
    char path[PATH_MAX]; /* Empty when there is no file. */
    char listen[TGL_VALUE_SIZE], public_address[TGL_VALUE_SIZE], name[TGL_VALUE_SIZE], device[TGL_VALUE_SIZE];
    char metrics[TGL_VALUE_SIZE], agent[TGL_VALUE_SIZE], worker_user[TGL_VALUE_SIZE], driver_paths[TGL_VALUE_SIZE];
    char certificate[PATH_MAX], key[PATH_MAX], admin_socket[PATH_MAX], cache_directory[PATH_MAX];
    uint64_t max_sessions, spare_workers, pending_connections, failed_logins;
    uint64_t grace_ms; /* 0 unless it is set: the default depends on the client. */
    uint64_t stall_ms, drain_ms, handshake_ms;
    uint64_t sandbox, log_json, log_level, proxy_protocol;
    struct tgl_tenant_config defaults; /* Also the anonymous tenant. */
    struct tgl_tenant_config *tenants;
    size_t tenant_count;
};
