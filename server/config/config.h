/* telegld's settings: one INI file, and flags that override it. */
#pragma once

#include "server/config/settings.h"

/* What the command line said. */
struct tgl_config_source {
    const char *path; /* NULL for the usual place, where there need not be a file. */
    struct {
        const char *key, *value;
    } flags[TGL_MAX_FLAGS];
    size_t flag_count;
};

/* The error names the file and the line, or the flag. */
struct tgl_config *tgl_config_load(const struct tgl_config_source *source, char error[TGL_REASON_SIZE]);
/* The same from text, which stands for the file at that path. */
struct tgl_config *tgl_config_parse(const char *text, const char *path, const struct tgl_config_source *source,
                                    char error[TGL_REASON_SIZE]);
void tgl_config_free(struct tgl_config *config);

void tgl_config_path(const struct tgl_config_source *source, char path[PATH_MAX]);
/* The file as UTF-8, for the caller to free. */
char *tgl_config_read(const char *path, char error[TGL_REASON_SIZE]);

/* The name in a section's title such as "Tenant Alice", in lower case. False for any other section. */
bool tgl_config_section_tenant(const char *section, char name[TGL_NAME_SIZE]);
bool tgl_config_check_tenant_name(const char *name, char error[TGL_REASON_SIZE]);

const struct tgl_tenant_config *tgl_config_tenant(const struct tgl_config *config, const char *name);
const struct tgl_tenant_config *tgl_config_tenant_by_hash(const struct tgl_config *config,
                                                          const uint8_t hash[TGL_HASH_SIZE]);
void tgl_token_hash(const char *token, uint8_t hash[TGL_HASH_SIZE]);
