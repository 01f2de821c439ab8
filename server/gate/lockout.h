/* Counts failed logins by where they come from: an IPv4 address, or an IPv6 network of 64 bits. */
#pragma once

#include "common/link/address.h"

enum { TGL_LOCKOUT_ORIGINS = 1024, TGL_LOCKOUT_S = 60 };

/* Starts as all zeros. */
struct tgl_lockout {
    struct tgl_lockout_entry {
        uint64_t origin, since_ns, failures;
    } entries[TGL_LOCKOUT_ORIGINS];
};

uint64_t tgl_origin(const struct tgl_endpoint *peer);

/* Failures in the minute that began with the origin's first. */
uint64_t tgl_lockout_failures(const struct tgl_lockout *lockout, uint64_t origin, uint64_t now_ns);
void tgl_lockout_count(struct tgl_lockout *lockout, uint64_t origin, uint64_t now_ns);
