/* How a client opens its session, and gets it back when the connection breaks. */
#include "common/clock.h"
#include "common/descriptor.h"
#include "common/link/link_state.h"

enum {
    REDIAL_TIMEOUT_MS = 3000,
    FIRST_PAUSE_MS = 10,
    LONGEST_PAUSE_MS = 500,
    /* A host that answers that nothing listens has lost its server, unless a proxy or a tunnel is restarting. */
    NOBODY_PATIENCE_MS = 3000,
    LEAST_PATIENCE_MS = 3000,
};

static struct tgl_link *open_session(struct tgl_link_client *client, const struct tgl_link_events *events,
                                     char error[TGL_REASON_SIZE]) {
    struct tgl_dial dial = {.login = &client->login, .purpose = TGL__HELLO__PURPOSE__OPEN};
    if (tgl_dial(&dial, TGL_CONNECT_TIMEOUT_MS, error) != TGL_DIAL_WELCOME)
        return NULL;
    client->ticket = dial.ticket;
    client->stall_ms = dial.stall_ms;
    if (dial.grace_ms)
        tgl_ticket_file_create(&client->ticket_file, &client->login.address, &client->ticket);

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

struct tgl_link *tgl_link_connect(const char *server, const struct tgl_link_events *events,
                                  char error[TGL_REASON_SIZE]) {
    server = server ? server : secure_getenv(TGL_SERVER_VARIABLE);
    if (!server || !*server) {
        tgl_fail(error, "no server is named: start the app with `telegl run`, or set " TGL_SERVER_VARIABLE);
        return NULL;
    }
    TGL_AVOID_STDIO; /* For the logins, the resolver, OpenSSL's files and the ticket. */
    struct tgl_link_client *client = TGL_NEW(struct tgl_link_client);
    struct tgl_link *link = NULL;
    if (tgl_login_find(&client->login, server, error) && !(link = open_session(client, events, error)))
        tgl_fail(error, "cannot connect to %s: %s", client->login.address.text, error);
    if (!link)
        free(client);
    return link;
}

uint64_t tgl_link_redial(struct tgl_link *link) {
    struct tgl_link_client *client = link->client;
    struct tgl_dial dial = {.login = &client->login,
                            .purpose = TGL__HELLO__PURPOSE__RESUME,
                            .ticket = client->ticket,
                            .received = link->received};
    char cause[TGL_REASON_SIZE];
    enum tgl_dial_result result = tgl_dial(&dial, REDIAL_TIMEOUT_MS, cause);
    if (result == TGL_DIAL_WELCOME) {
        client->attempts = 0;
        client->first_nobody_ns = 0;
        if (tgl_link_attach(link, dial.wire, dial.received))
            return 0;
        result = TGL_DIAL_REFUSED;
        tgl_fail(cause, "the server asked to go on from a place that the stream does not hold");
    }

    const uint64_t now = tgl_now_ns();
    /* The session is given up when the server refuses it, when nothing has listened for a while, or when its grace time
     * is over. */
    if (result != TGL_DIAL_NOBODY)
        client->first_nobody_ns = 0;
    else if (!client->first_nobody_ns)
        client->first_nobody_ns = now;
    const bool gone = result == TGL_DIAL_NOBODY &&
                      (!link->grace_ms || now - client->first_nobody_ns >= NOBODY_PATIENCE_MS * TGL_NS_PER_MS);
    /* Without grace the server is silent only while this process is, so the time counts from the first try. */
    if (!link->grace_ms && !client->attempts)
        link->heard_ns = now;
    const bool late = now - link->heard_ns >= TGL_MAX(link->grace_ms, LEAST_PATIENCE_MS) * TGL_NS_PER_MS;
    if (result == TGL_DIAL_REFUSED) {
        tgl_link_finish(link, cause, true);
    } else if (gone || late) {
        tgl_fail(cause, "lost the server at %s: %s; connecting again: %s", client->login.address.text, link->trouble,
                 cause);
        tgl_link_finish(link, cause, true);
    }
    /* The pause doubles with each attempt. */
    const uint64_t pause_ms = (uint64_t)FIRST_PAUSE_MS << TGL_MIN(client->attempts, 8);
    client->attempts++;
    return TGL_MIN(pause_ms, LONGEST_PAUSE_MS);
}
