#include "server/gate/lockout.h"

#include "common/clock.h"

#include <netinet/in.h>
#include <string.h>

uint64_t tgl_origin(const struct tgl_endpoint *peer) {
    const struct in6_addr *six = &((const struct sockaddr_in6 *)&peer->storage)->sin6_addr;
    uint64_t origin = 0;
    if (peer->storage.ss_family == AF_INET)
        origin = ((const struct sockaddr_in *)&peer->storage)->sin_addr.s_addr;
    else if (peer->storage.ss_family == AF_INET6 && IN6_IS_ADDR_V4MAPPED(six))
        origin = six->s6_addr32[3];
    else if (peer->storage.ss_family == AF_INET6)
        memcpy(&origin, six, sizeof origin);
    return origin;
}

static bool is_live(const struct tgl_lockout_entry *entry, uint64_t origin, uint64_t now_ns) {
    return entry->failures && entry->origin == origin && now_ns - entry->since_ns < TGL_LOCKOUT_S * TGL_NS_PER_S;
}

uint64_t tgl_lockout_failures(const struct tgl_lockout *lockout, uint64_t origin, uint64_t now_ns) {
    for (int i = 0; i < TGL_LOCKOUT_ORIGINS; i++) {
        if (is_live(&lockout->entries[i], origin, now_ns))
            return lockout->entries[i].failures;
    }
    return 0;
}

void tgl_lockout_count(struct tgl_lockout *lockout, uint64_t origin, uint64_t now_ns) {
    struct tgl_lockout_entry *oldest = lockout->entries;
    for (struct tgl_lockout_entry *entry = oldest; entry < lockout->entries + TGL_LOCKOUT_ORIGINS; entry++) {
        if (is_live(entry, origin, now_ns)) {
            entry->failures++;
            return;
        }
        if (entry->since_ns < oldest->since_ns)
            oldest = entry;
    }
    *oldest = (struct tgl_lockout_entry){origin, now_ns, 1};
}
