#include "server/config/keys.h"

#include "common/link/quantity.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define MIB (UINT64_C(1) << 20)
#define TIB (UINT64_C(1) << 40)

enum { SECOND = 1000, MINUTE = 60 * SECOND, HOUR = 60 * MINUTE, DAY = 24 * HOUR, MANY = 100000 };

#define SERVER(key, kind, member) .name = (key), TGL_KEY_##kind, offsetof(struct tgl_config, member)
#define TENANT(key, kind, member) .name = (key), TGL_KEY_##kind, offsetof(struct tgl_tenant_config, member)

const struct tgl_key tgl_server_keys[] = {
    {SERVER("listen", ADDRESSES, listen), "ADDRESS", "127.0.0.1:7460",
     "HOST:PORT, [IPV6]:PORT or unix:PATH; repeatable"},
    {SERVER("public-address", ADDRESS, public_address), "ADDRESS", NULL, "the address in connection strings"},
    {SERVER("name", NAME, name), "NAME", NULL, "this server's name in a pool (the host's name)"},
    {SERVER("device", TEXT, device), "LIST", "auto", "PCI addresses, UUIDs, nodes or numbers"},
    {SERVER("certificate", PATH, certificate), "FILE", NULL, "the TLS certificate and its chain, as PEM"},
    {SERVER("key", PATH, key), "FILE", NULL, "its private key, as PEM"},
    {SERVER("cache-directory", PATH, cache_directory), "DIR", NULL, "holds a folder for each tenant"},
    {SERVER("admin-socket", PATH, admin_socket), "PATH", NULL, "for sessions, top, kill and drain; or none"},
    {SERVER("metrics", ADDRESS, metrics), "ADDRESS", NULL, "serves /metrics, /healthz and /readyz"},
    {SERVER("agent", ADDRESS, agent), "ADDRESS", NULL, "answers HAProxy's agent check"},
    {SERVER("proxy-protocol", CHOICE, proxy_protocol), "no|yes", "no", "TCP connections start with a PROXY v2 header"},
    {SERVER("log-format", CHOICE, log_json), "text|json", "text", "the form of log lines"},
    {SERVER("log-level", CHOICE, log_level), "info|warning|error", "info", "the least that is logged"},
    {SERVER("sandbox", CHOICE, sandbox), "on|required|off", "on", "required makes a missing layer fatal"},
    {SERVER("worker-user", TEXT, worker_user), "USER", "nobody", "runs the workers when telegld is root"},
    {SERVER("driver-paths", TEXT, driver_paths), "DIR:DIR", NULL, "more that the sandbox lets a driver read"},
    {SERVER("max-sessions", COUNT, max_sessions), "N", "256", "sessions of all tenants together", 1, MANY},
    {SERVER("spare-workers", COUNT, spare_workers), "N", "4", "tenants with a worker started ahead", 0, 256},
    {SERVER("pending-connections", COUNT, pending_connections), "N", "256", "handshakes at once", 1, MANY},
    {SERVER("failed-logins", COUNT, failed_logins), "N", "10", "from one address in a minute", 1, MANY, true},
    {SERVER("handshake-time", TIME, handshake_ms), "TIME", "5s", "for a connection to identify itself", 100, MINUTE},
    {SERVER("grace-time", TIME, grace_ms), "TIME", NULL,
     "for a cut session to come back (1h; 60s if its client does not wait)", SECOND, DAY},
    {SERVER("stall-time", TIME, stall_ms), "TIME", "5s", "of silence until a client reconnects", 2 * SECOND, DAY},
    {SERVER("drain-time", TIME, drain_ms), "TIME", "30s", "for sessions to end after SIGTERM", 0, DAY},
    {0},
};

const struct tgl_key tgl_tenant_keys[] = {
    {TENANT("token-sha256", HASH, token_hash)},
    {TENANT("device", TEXT, device)},
    {TENANT("sessions", COUNT, quotas.sessions), "N", "unlimited", "sessions at once", 1, MANY, true},
    {TENANT("memory", SIZE, quotas.memory), "SIZE", "unlimited", "buffers, textures and surfaces", MIB, 64 * TIB, true},
    {TENANT("surface-size", COUNT, quotas.surface_size), "PIXELS", "unlimited", "a surface's longer side", 1, MANY,
     true},
    {TENANT("cache", SIZE, quotas.cache), "SIZE", "512MiB", "uploads and shaders on disk; 0 for none", 0, 64 * TIB},
    {TENANT("frame-rate", COUNT, quotas.frame_rate), "N", "unlimited", "frames a second in a session", 1, MANY, true},
    {TENANT("watchdog", TIME, quotas.watchdog_ms), "TIME", "60s", "in the driver without a break", SECOND, DAY, true},
    {0},
};

const struct tgl_key *const tgl_quota_keys = &tgl_tenant_keys[2];

const struct tgl_key *tgl_key_find(const struct tgl_key *table, const char *name) {
    char plain[TGL_NAME_SIZE];
    size_t size = 0;
    for (; name[size] && size + 1 < sizeof plain; size++)
        plain[size] = strchr("_ ", name[size]) ? '-' : (char)tolower((unsigned char)name[size]);
    plain[size] = '\0';
    for (; table->name; table++) {
        if (strcmp(table->name, plain) == 0)
            return table;
    }
    return NULL;
}

static bool set_number(const struct tgl_key *key, uint64_t *number, const char *value, char error[TGL_REASON_SIZE]) {
    if (key->may_be_unlimited && tgl_text_find_word("unlimited|none", value) >= 0) {
        *number = 0;
        return true;
    }
    const char *unlimited = key->may_be_unlimited ? ", or unlimited" : "";
    const enum tgl_quantity kind = key->type == TGL_KEY_SIZE   ? TGL_QUANTITY_BYTES
                                   : key->type == TGL_KEY_TIME ? TGL_QUANTITY_MS
                                                               : TGL_QUANTITY_COUNT;
    double total;
    if (tgl_quantity_parse(kind, value, &total)) {
        const char *base = key->type == TGL_KEY_SIZE ? " bytes" : key->type == TGL_KEY_TIME ? " ms" : "";
        if (total < (double)key->least || total > (double)key->most)
            return tgl_fail(error, "%s must be from %llu to %llu%s%s", key->name, (unsigned long long)key->least,
                            (unsigned long long)key->most, base, unlimited);
        if (key->type != TGL_KEY_COUNT || total == floor(total)) {
            *number = (uint64_t)llround(total);
            return true;
        }
    }
    const char *wanted = key->type == TGL_KEY_SIZE   ? "a size such as 512 MiB"
                         : key->type == TGL_KEY_TIME ? "a time such as 30 s"
                                                     : "a whole number";
    return tgl_fail(error, "%s needs %s%s, not \"%.40s\"", key->name, wanted, unlimited, value);
}

static bool set_choice(const struct tgl_key *key, uint64_t *number, const char *value, char error[TGL_REASON_SIZE]) {
    int index = tgl_text_find_word(key->argument, value);
    if (index < 0 && strcmp(key->argument, "no|yes") == 0)
        index = TGL_MAX(tgl_text_find_word("false|true", value), tgl_text_find_word("off|on", value));
    *number = (uint64_t)index;
    return index >= 0 || tgl_fail(error, "%s is one of %s, not \"%.40s\"", key->name, key->argument, value);
}

char *tgl_list_next(char **rest) {
    *rest += strspn(*rest, ", \t");
    char *word = *rest;
    /* A path may hold spaces. */
    *rest += strcspn(word, strncmp(word, "unix:", strlen("unix:")) == 0 ? "," : ", \t");
    if (**rest)
        *(*rest)++ = '\0';
    return *word ? word : NULL;
}

static bool add_addresses(const struct tgl_key *key, char *list, const char *value, char error[TGL_REASON_SIZE]) {
    char copy[TGL_VALUE_SIZE], *rest = copy;
    snprintf(copy, sizeof copy, "%s", value);
    for (const char *word; (word = tgl_list_next(&rest));) {
        struct tgl_address address;
        if (!tgl_address_parse(&address, word, error))
            return tgl_fail(error, "%s: %s", key->name, error);
        const size_t used = strlen(list);
        if (used && key->type == TGL_KEY_ADDRESS)
            return tgl_fail(error, "%s takes one address", key->name);
        if (used + strlen(address.text) + 2 > TGL_VALUE_SIZE)
            return tgl_fail(error, "%s has more than %d characters in all", key->name, TGL_VALUE_SIZE - 2);
        sprintf(list + used, "%s%s", used ? "," : "", address.text);
    }
    return true;
}

bool tgl_key_set(const struct tgl_key *key, void *owner, const char *value, const char *directory,
                 char error[TGL_REASON_SIZE]) {
    void *field = (char *)owner + key->offset;
    if (!*value || strlen(value) >= TGL_VALUE_SIZE)
        return tgl_fail(error, "%s needs a value of 1 to %d characters", key->name, TGL_VALUE_SIZE - 1);
    if (key->type == TGL_KEY_NAME && !tgl_name_is_valid(value))
        return tgl_fail(error, "%s takes up to 63 letters, digits, '-' and '_'", key->name);
    const bool none = strcasecmp(value, "none") == 0;
    switch (key->type) {
    case TGL_KEY_NAME:
    case TGL_KEY_TEXT: snprintf(field, TGL_VALUE_SIZE, "%s", value); return true;
    case TGL_KEY_PATH:
        if (*value == '/' || none)
            snprintf(field, PATH_MAX, "%s", none ? "none" : value);
        else if (snprintf(field, PATH_MAX, "%s/%s", directory, value) >= PATH_MAX)
            return tgl_fail(error, "%s is too long a path", key->name);
        return true;
    case TGL_KEY_ADDRESS: *(char *)field = '\0'; return none || add_addresses(key, field, value, error);
    case TGL_KEY_ADDRESSES: return add_addresses(key, field, value, error);
    case TGL_KEY_CHOICE: return set_choice(key, field, value, error);
    case TGL_KEY_HASH:
        return tgl_hex_decode(field, TGL_HASH_SIZE, value) ||
               tgl_fail(error, "%s needs 64 hexadecimal digits; `telegld tenant token` writes it", key->name);
    default: return set_number(key, field, value, error);
    }
}
