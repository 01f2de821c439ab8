/* The table of config keys. It drives the file, the flags and --help. */
#pragma once

#include "server/config/settings.h"

enum tgl_key_type {
    TGL_KEY_TEXT,
    TGL_KEY_NAME,
    TGL_KEY_PATH, /* Relative to the file. */
    TGL_KEY_ADDRESS,
    TGL_KEY_ADDRESSES,
    TGL_KEY_CHOICE,
    TGL_KEY_HASH,
    TGL_KEY_COUNT,
    TGL_KEY_SIZE,
    TGL_KEY_TIME,
};

struct tgl_key {
    const char *name;
    enum tgl_key_type type;
    size_t offset;
    const char *argument; /* For --help. The words of a choice, with bars between. */
    const char *initial;
    const char *help;
    uint64_t least, most;
    bool may_be_unlimited;
};

/* Each ends with a row that has no name. The first is of struct tgl_config, and the others of tgl_tenant_config. */
extern const struct tgl_key tgl_server_keys[], tgl_tenant_keys[];
/* The rows of tgl_tenant_keys that [defaults] and the flags may set too. */
extern const struct tgl_key *const tgl_quota_keys;

/* Letter case does not matter, nor which of '-', '_' and ' ' joins the words. */
const struct tgl_key *tgl_key_find(const struct tgl_key *table, const char *name);

/* `directory` is where relative paths start. */
bool tgl_key_set(const struct tgl_key *key, void *owner, const char *value, const char *directory,
                 char error[TGL_REASON_SIZE]);

/* Cuts the next word off a list with commas or spaces, in place. NULL at the end. */
char *tgl_list_next(char **rest);
