/* telegld's commands besides serving. Each returns false with an error for the user. */
#pragma once

#include "server/config/config.h"

#include <jansson.h>

struct tgl_invocation {
    struct tgl_config_source source;
    char **words; /* What follows the command's name. */
    bool json, wait, cancel, is_trial;
};

typedef bool tgl_command(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]);

/* check.c */
tgl_command tgl_command_check;
/* init.c */
tgl_command tgl_command_init;
/* tenants.c */
tgl_command tgl_command_tenant_add, tgl_command_tenant_token, tgl_command_tenant_remove, tgl_command_tenant_list;
/* control.c */
tgl_command tgl_command_sessions, tgl_command_top, tgl_command_kill, tgl_command_drain, tgl_command_reload,
    tgl_command_upgrade;

/* Sends a request to the admin socket. The caller frees the answer. */
json_t *tgl_admin_ask(const struct tgl_config *config, const char *request, char error[TGL_REASON_SIZE]);

/* Where clients reach the server. */
void tgl_public_address(const struct tgl_config *config, struct tgl_address *address);
