#include "server/server_state.h"

#include "common/util.h"

#include <string.h>

struct tgl_tenant *tgl_server_tenant(struct tgl_server *server, const char *name) {
    struct tgl_tenant *tenant;
    LIST_FOREACH (tenant, &server->tenants, entry) {
        if (strcmp(tenant->name, name) == 0)
            return tenant;
    }
    tenant = TGL_NEW(struct tgl_tenant);
    snprintf(tenant->name, sizeof tenant->name, "%s", name);
    LIST_INSERT_HEAD(&server->tenants, tenant, entry);
    return tenant;
}

bool tgl_server_takes_sessions(const struct tgl_server *server) {
    return !server->draining && server->session_count < server->config->max_sessions;
}
