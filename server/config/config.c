#include "server/config/config.h"

#include "server/config/keys.h"

#include <ctype.h>
#include <ini.h>
#include <libgen.h>
#include <openssl/crypto.h>
#include <openssl/sha.h>
#include <string.h>
#include <unistd.h>

struct parser {
    struct tgl_config *config;
    const char *rest;
    const char *directory;
    int line, error_line;
    uint32_t server_keys_set;
    char *error;
};

void tgl_token_hash(const char *token, uint8_t hash[TGL_HASH_SIZE]) {
    SHA256((const unsigned char *)token, strlen(token), hash);
}

const struct tgl_tenant_config *tgl_config_tenant(const struct tgl_config *config, const char *name) {
    for (size_t i = 0; i < config->tenant_count; i++) {
        if (strcasecmp(config->tenants[i].name, name) == 0)
            return &config->tenants[i];
    }
    return strcmp(name, TGL_ANONYMOUS) == 0 ? &config->defaults : NULL;
}

const struct tgl_tenant_config *tgl_config_tenant_by_hash(const struct tgl_config *config,
                                                          const uint8_t hash[TGL_HASH_SIZE]) {
    for (size_t i = 0; i < config->tenant_count; i++) {
        if (CRYPTO_memcmp(config->tenants[i].token_hash, hash, TGL_HASH_SIZE) == 0)
            return &config->tenants[i];
    }
    return NULL;
}

bool tgl_config_section_tenant(const char *section, char name[TGL_NAME_SIZE]) {
    section += strspn(section, " \t");
    if (strncasecmp(section, "tenant", strlen("tenant")) != 0 || !strspn(section + strlen("tenant"), " \t"))
        return false;
    section += strlen("tenant");
    snprintf(name, TGL_NAME_SIZE, "%s", section + strspn(section, " \t"));
    for (char *letter = tgl_text_trim(name); *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return true;
}

bool tgl_config_check_tenant_name(const char *name, char error[TGL_REASON_SIZE]) {
    if (strcasecmp(name, TGL_ANONYMOUS) == 0)
        return tgl_fail(error, "the name " TGL_ANONYMOUS " is taken, by clients without a token");
    return (tgl_name_is_valid(name) && strlen(name) <= TGL_MAX_TENANT_NAME) ||
           tgl_fail(error, "a tenant's name has 1 to %d letters, digits, '-' and '_', and starts with neither sign",
                    TGL_MAX_TENANT_NAME);
}

static struct tgl_tenant_config *enter_tenant(struct parser *parser, const char *name) {
    struct tgl_config *config = parser->config;
    if (!tgl_config_check_tenant_name(name, parser->error))
        return NULL;
    struct tgl_tenant_config *tenant = (struct tgl_tenant_config *)tgl_config_tenant(config, name);
    if (tenant)
        return tenant;
    if (config->tenant_count == TGL_MAX_TENANTS) {
        tgl_fail(parser->error, "there are more than %d tenants", TGL_MAX_TENANTS);
        return NULL;
    }
    config->tenants = tgl_checked(reallocarray(config->tenants, config->tenant_count + 1, sizeof *tenant));
    tenant = &config->tenants[config->tenant_count++];
    *tenant = (struct tgl_tenant_config){.line = parser->line};
    snprintf(tenant->name, sizeof tenant->name, "%s", name);
    return tenant;
}

static bool take_entry(struct parser *parser, const char *section, const char *name, char *value) {
    char title[TGL_NAME_SIZE], tenant_name[TGL_NAME_SIZE];
    snprintf(title, sizeof title, "%s", section);
    section = tgl_text_trim(title);
    const struct tgl_key *table = tgl_tenant_keys;
    struct tgl_tenant_config *tenant = NULL;
    if (strcasecmp(section, "server") == 0) {
        table = tgl_server_keys;
    } else if (strcasecmp(section, "defaults") == 0) {
        table = tgl_quota_keys;
        tenant = &parser->config->defaults;
    } else if (!tgl_config_section_tenant(section, tenant_name)) {
        return tgl_fail(parser->error, "%.40s is not under [server], [defaults] or [tenant NAME]", name);
    } else if (!(tenant = enter_tenant(parser, tenant_name))) {
        return false;
    }
    const struct tgl_key *key = tgl_key_find(table, name);
    if (!key)
        return tgl_fail(parser->error, "[%s] has no key %.40s", section, name);
    uint32_t *keys_set = tenant ? &tenant->keys_set : &parser->server_keys_set;
    if (*keys_set & 1U << (key - table) && key->type != TGL_KEY_ADDRESSES)
        return tgl_fail(parser->error, "%s is set twice in [%s]", key->name, section);
    *keys_set |= 1U << (key - table);
    return tgl_key_set(key, tenant ? (void *)tenant : parser->config, value, parser->directory, parser->error);
}

/* inih leaves quotes, and comments that start with '#'. */
static char *bare_value(char *value) {
    char *quote = *value == '"' || *value == '\'' ? strchr(value + 1, *value) : NULL;
    const char *after = quote ? quote + 1 + strspn(quote + 1, " \t") : NULL;
    if (quote && (!*after || *after == '#')) {
        *quote = '\0';
        return value + 1;
    }
    for (char *sign = value; (sign = strchr(sign, '#')); sign++) {
        if (sign > value && isblank((unsigned char)sign[-1])) {
            *sign = '\0';
            break;
        }
    }
    return tgl_text_trim(value);
}

static int on_entry(void *user, const char *section, const char *name, const char *value) {
    struct parser *parser = user;
    char *copy = tgl_checked(strdup(value ? value : ""));
    if (!take_entry(parser, section, name, bare_value(copy)))
        parser->error_line = parser->line;
    free(copy);
    return !parser->error_line;
}

/* Counts lines, and drops their indent, which inih would take for the rest of the value above. */
static char *next_line(char *line, int capacity, void *user) {
    struct parser *parser = user;
    if (!*parser->rest || parser->error_line)
        return NULL;
    parser->line++;
    const char *start = parser->rest + strspn(parser->rest, " \t");
    size_t size = strcspn(start, "\n");
    parser->rest = start + size + (start[size] == '\n');
    if (*start == '#' || *start == ';')
        size = 0;
    if (size + 2 > (size_t)capacity) {
        tgl_fail(parser->error, "the line has more than %d characters", capacity - 2);
        parser->error_line = parser->line;
        return NULL;
    }
    snprintf(line, (size_t)capacity, "%.*s\n", (int)size, start);
    return line;
}

static bool parse_text(struct tgl_config *config, const char *text, char error[TGL_REASON_SIZE]) {
    char path[PATH_MAX];
    memcpy(path, config->path, sizeof path);
    struct parser parser = {.config = config, .rest = text, .directory = dirname(path), .error = error};
    const int first_bad_line = ini_parse_stream(next_line, &parser, on_entry, &parser);
    if (first_bad_line && first_bad_line != parser.error_line)
        return tgl_fail(error, "%s:%d: this is neither [section] nor key = value", config->path, first_bad_line);
    return !parser.error_line || tgl_fail(error, "%s:%d: %s", config->path, parser.error_line, error);
}

static bool apply_flags(struct tgl_config *config, const struct tgl_config_source *source,
                        char error[TGL_REASON_SIZE]) {
    char directory[PATH_MAX];
    if (!getcwd(directory, sizeof directory))
        strcpy(directory, ".");
    bool listen_replaced = false;
    for (size_t i = 0; i < source->flag_count; i++) {
        const struct tgl_key *key = tgl_key_find(tgl_server_keys, source->flags[i].key);
        void *owner = key ? (void *)config : &config->defaults;
        key = key ? key : tgl_key_find(tgl_quota_keys, source->flags[i].key);
        if (key->type == TGL_KEY_ADDRESSES && !listen_replaced) {
            *config->listen = '\0';
            listen_replaced = true;
        }
        if (!tgl_key_set(key, owner, source->flags[i].value, directory, error))
            return tgl_fail(error, "--%s", error);
    }
    return true;
}

static bool complete_tenants(struct tgl_config *config, char error[TGL_REASON_SIZE]) {
    for (size_t i = 0; i < config->tenant_count; i++) {
        struct tgl_tenant_config *tenant = &config->tenants[i];
        if (!(tenant->keys_set & 1))
            return tgl_fail(error, "%s:%d: the tenant %s has no token-sha256", config->path, tenant->line,
                            tenant->name);
        const struct tgl_tenant_config *first = tgl_config_tenant_by_hash(config, tenant->token_hash);
        if (first != tenant)
            return tgl_fail(error, "%s:%d: %s has the token of %s", config->path, tenant->line, tenant->name,
                            first->name);
        for (const struct tgl_key *key = tgl_quota_keys; key->name; key++) {
            if (!(tenant->keys_set & 1U << (key - tgl_tenant_keys)))
                memcpy((char *)tenant + key->offset, (char *)&config->defaults + key->offset, sizeof(uint64_t));
        }
    }
    return true;
}

static void set_initial_values(const struct tgl_key *table, void *owner) {
    char unused[TGL_REASON_SIZE];
    for (const struct tgl_key *key = table; key->name; key++) {
        if (key->initial && key->type != TGL_KEY_ADDRESSES)
            tgl_key_set(key, owner, key->initial, "", unused);
    }
}

static void complete_server(struct tgl_config *config) {
    if (!*config->listen)
        snprintf(config->listen, sizeof config->listen, "%s", tgl_key_find(tgl_server_keys, "listen")->initial);
    if (!*config->name && gethostname(config->name, TGL_NAME_SIZE - 1) == 0)
        config->name[strcspn(config->name, ".")] = '\0';
    static const char *const caches[][2] = {
        {"CACHE_DIRECTORY", ""}, {"XDG_CACHE_HOME", "/telegld"}, {"HOME", "/.cache/telegld"}};
    for (size_t i = 0; !*config->cache_directory && i < TGL_COUNT(caches); i++) {
        const char *base = getenv(caches[i][0]);
        if (base && *base == '/')
            snprintf(config->cache_directory, PATH_MAX, "%s%s", base, caches[i][1]);
    }
}

struct tgl_config *tgl_config_parse(const char *text, const char *path, const struct tgl_config_source *source,
                                    char error[TGL_REASON_SIZE]) {
    struct tgl_config *config = TGL_NEW(struct tgl_config);
    snprintf(config->path, sizeof config->path, "%s", path);
    strcpy(config->defaults.name, TGL_ANONYMOUS);
    set_initial_values(tgl_server_keys, config);
    set_initial_values(tgl_quota_keys, &config->defaults);
    if (!parse_text(config, text, error) || !apply_flags(config, source, error) || !complete_tenants(config, error)) {
        tgl_config_free(config);
        return NULL;
    }
    complete_server(config);
    return config;
}

void tgl_config_free(struct tgl_config *config) {
    if (config)
        free(config->tenants);
    free(config);
}
