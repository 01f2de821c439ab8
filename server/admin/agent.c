/* HAProxy's agent check: it connects, and reads one line with the server's state and weight. */
#include "server/admin/admin.h"
#include "server/listener.h"
#include "server/workers/session.h"

#include <unistd.h>

static void on_check(struct tgl_listener *listener, int socket, TGL_UNUSED const struct tgl_endpoint *peer) {
    const struct tgl_server *server = listener->poll.loop->data;
    const uint64_t most = server->config->max_sessions, room = most - TGL_MIN(server->session_count, most);
    char line[32];
    /* A drained server still gets the resumed sessions that name it. */
    const int size = snprintf(line, sizeof line, "%s %u%%\n", tgl_server_takes_sessions(server) ? "ready" : "drain",
                              (unsigned)TGL_MAX(1, 100 * room / most));
    send(socket, line, (size_t)size, MSG_NOSIGNAL);
    close(socket);
}

bool tgl_agent_open(struct tgl_server *server, char error[TGL_REASON_SIZE]) {
    const struct tgl_listener *listener;
    if (!tgl_listener_provide(&server->loop, TGL_LISTENS_FOR_AGENT, server->config->agent, on_check, &listener, error))
        return false;
    if (listener)
        tgl_log(TGL_INFO("agent"), "answering agent checks at %s", listener->address);
    return true;
}
