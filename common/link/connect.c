/* How a client opens its session. */
#include "common/descriptor.h"
#include "common/link/link_state.h"

static struct tgl_link *open_session(struct tgl_link_client *client, const struct tgl_link_events *events,
                                     char error[TGL_REASON_SIZE]) {
    struct tgl_dial dial = {
        .login = &client->login, .purpose = TGL__HELLO__PURPOSE__OPEN, .reconnect_ms = client->reconnect_ms};
    if (tgl_dial(&dial, TGL_CONNECT_TIMEOUT_MS, error) != TGL_DIAL_WELCOME)
        return NULL;
    client->ticket = dial.ticket;
    client->stall_ms = dial.stall_ms;
    client->server_id = dial.server_id;
    if (dial.grace_ms)
        tgl_ticket_file_create(&client->ticket_file, &client->login.address, &client->ticket);
    else /* The session ends with its connection. Connecting again only asks the server why. */
        client->reconnect_ms = 0;

    struct tgl_link *link = tgl_link_new(dial.wire, dial.grace_ms, events);
    link->client = client;
    link->round_trip_ns = dial.round_trip_ns;
    if (tgl_link_start(link, error))
        return link;
    tgl_ticket_file_close(&client->ticket_file, false);
    link->client = NULL;
    tgl_link_unreference(link);
    return NULL;
}

struct tgl_link *tgl_link_connect(const char *server, uint32_t reconnect_ms, const struct tgl_link_events *events,
                                  char error[TGL_REASON_SIZE]) {
    server = server ? server : secure_getenv(TGL_SERVER_VARIABLE);
    if (!server || !*server) {
        tgl_fail(error, "no server is named: start the app with `telegl run`, or set " TGL_SERVER_VARIABLE);
        return NULL;
    }
    TGL_AVOID_STDIO; /* For the logins, the resolver, OpenSSL's files and the ticket. */
    struct tgl_link_client *client = TGL_NEW(struct tgl_link_client);
    client->reconnect_ms = reconnect_ms;
    struct tgl_link *link = NULL;
    if (tgl_login_find(&client->login, server, error) && !(link = open_session(client, events, error)))
        tgl_fail(error, "cannot connect to %s: %s", client->login.address.text, error);
    if (!link)
        free(client);
    return link;
}
