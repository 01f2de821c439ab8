/* How a client gets its session back when the connection breaks.
 *
 * Only the server that held the session can say that it is gone. Whatever else happens may pass: nothing listens while
 * a tunnel restarts, a proxy accepts and closes, a load balancer picks another server, or a hotel's portal answers. So
 * the client goes on trying until its time is up. Times are on the clock of awake.h. */
#include "common/clock.h"
#include "common/descriptor.h"
#include "common/link/awake.h"
#include "common/link/link_state.h"

#include <assert.h>
#include <string.h>

enum {
    TRY_TIMEOUT_MS = 3000,
    FIRST_PAUSE_MS = 10,
    LONGEST_PAUSE_MS = 1000,
    /* Most breaks are mended within this time, and are not worth a word. Every client tries for so long, since it also
     * takes a server a moment to learn why a worker has gone. */
    QUIET_MS = 500,
};

static void report(struct tgl_link *link) {
    struct tgl_outage *outage = &link->client->outage;
    if (outage->is_reported || !link->client->reconnect_ms || link->state != TGL_LINK_OPEN)
        return;
    char cause[TGL_REASON_SIZE];
    tgl_fail(cause, "lost the server at %s: %s", link->client->login.address.text, link->trouble);
    outage->is_reported = true;
    link->events.on_outage(link->events.user, cause);
}

void tgl_link_begin_outage(struct tgl_link *link, bool was_silent) {
    const uint64_t now = tgl_awake_ns();
    link->client->outage = (struct tgl_outage){.since_ns = now, .next_try_ns = now, .other_count = -1};
    if (was_silent) /* The user has been waiting for seconds already. */
        report(link);
}

static bool is_same_endpoint(const struct tgl_endpoint *a, const struct tgl_endpoint *b) {
    return a->size == b->size && memcmp(&a->storage, &b->storage, a->size) == 0;
}

/* The name may stand for another address by now, as when the client has joined a VPN or a proxy has moved. */
static void look_up_others(struct tgl_link_client *client) {
    TGL_AVOID_STDIO;
    struct tgl_outage *outage = &client->outage;
    struct tgl_endpoint found[TGL_MAX_ENDPOINTS];
    char unused[TGL_REASON_SIZE];
    const int count =
        tgl_address_resolve(&client->login.address, found, tgl_awake_ns() + TRY_TIMEOUT_MS * TGL_NS_PER_MS, unused);
    outage->other_count = 0;
    for (int i = count - 1; i >= 0; i--) { /* They are taken from the end, so the resolver's first goes there. */
        if (!is_same_endpoint(&found[i], &client->ticket.endpoint))
            outage->others[outage->other_count++] = found[i];
    }
}

/* Moves on to the next address of this round, or to the next round after a pause that doubles each time. */
static void plan_next_try(struct tgl_link_client *client) {
    struct tgl_outage *outage = &client->outage;
    if (outage->other_count < 0)
        look_up_others(client);
    else
        outage->other_count--;
    if (outage->other_count > 0)
        return;
    outage->other_count = -1;
    outage->pause_ms = TGL_MIN(TGL_MAX(2 * outage->pause_ms, FIRST_PAUSE_MS), LONGEST_PAUSE_MS);
    outage->next_try_ns = tgl_awake_ns() + outage->pause_ms * TGL_NS_PER_MS;
}

static void go_on(struct tgl_link *link, const struct tgl_dial *dial) {
    struct tgl_link_client *client = link->client;
    if (!tgl_link_attach(link, dial->wire, dial->received)) {
        tgl_link_finish(link, "the server asked to go on from a place that the stream does not hold", true);
        return;
    }
    if (!is_same_endpoint(&dial->ticket.endpoint, &client->ticket.endpoint)) {
        TGL_AVOID_STDIO;
        client->ticket.endpoint = dial->ticket.endpoint;
        tgl_ticket_file_close(&client->ticket_file, true);
        tgl_ticket_file_create(&client->ticket_file, &client->login.address, &client->ticket);
    }
    if (client->outage.is_reported)
        link->events.on_outage(link->events.user, NULL);
}

static void try_once(struct tgl_link *link) {
    struct tgl_link_client *client = link->client;
    const struct tgl_outage *outage = &client->outage;
    struct tgl_dial dial = {.login = &client->login,
                            .purpose = TGL__HELLO__PURPOSE__RESUME,
                            .ticket = client->ticket,
                            .received = link->received};
    if (outage->other_count > 0)
        dial.ticket.endpoint = outage->others[outage->other_count - 1];
    char cause[TGL_REASON_SIZE];
    const enum tgl_dial_result result = tgl_dial(&dial, TRY_TIMEOUT_MS, cause);
    if (result == TGL_DIAL_WELCOME) {
        go_on(link, &dial);
    } else if (result == TGL_DIAL_REFUSED && dial.server_id == client->server_id) {
        tgl_link_finish(link, cause, true);
    } else if (tgl_awake_ns() - outage->since_ns >= TGL_MAX(client->reconnect_ms, QUIET_MS) * TGL_NS_PER_MS) {
        tgl_fail(cause, "lost the server at %s: %s; connecting again: %s%s", client->login.address.text, link->trouble,
                 result == TGL_DIAL_REFUSED ? "another server answered: " : "", cause);
        tgl_link_finish(link, cause, true);
    } else {
        plan_next_try(client);
    }
}

uint64_t tgl_link_reconnect(struct tgl_link *link) {
    assert(!link->wire);
    const struct tgl_outage *outage = &link->client->outage;
    if (!tgl_awake_step_ms(outage->next_try_ns))
        try_once(link);
    if (!link->wire && tgl_awake_ns() - outage->since_ns >= QUIET_MS * TGL_NS_PER_MS)
        report(link);
    return (uint64_t)tgl_awake_step_ms(outage->next_try_ns);
}
