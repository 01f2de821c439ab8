/* What a running telegld shows to its administrator, to Prometheus and to HAProxy. Each is off unless the config
 * names its address; the admin socket has a usual place. */
#pragma once

#include "server/server_state.h"

/* The words of every release, by which a later one knows that it asks too much. */
#define TGL_ADMIN_UNKNOWN_COMMAND "the running server does not know this command"

/* The admin socket takes one line, "status", "kill ID", "drain", "undrain", "reload" or "upgrade", and answers with one
 * JSON object: the status after the command, or {"error": TEXT}. */
bool tgl_admin_open(struct tgl_server *server, char error[TGL_REASON_SIZE]);
/* Takes over the socket of a caller whose answer was put off. The failure is NULL for success. */
void tgl_admin_answer(struct tgl_server *server, int socket, const char *failure);
bool tgl_admin_has_callers(void);
/* As unix:PATH. False if there is to be none. */
bool tgl_admin_address(const struct tgl_config *config, char address[PATH_MAX + 8]);

bool tgl_metrics_open(struct tgl_server *server, char error[TGL_REASON_SIZE]);
void tgl_metrics_write(struct tgl_server *server, FILE *out);

bool tgl_agent_open(struct tgl_server *server, char error[TGL_REASON_SIZE]);
