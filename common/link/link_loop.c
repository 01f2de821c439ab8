/* The link's thread: it watches the connection, keeps the time, and changes to a new connection. */
#include "common/clock.h"
#include "common/link/link_state.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { HEARTBEAT_MS = 1000, BEATS_PER_PATIENCE = 4, AWAY_MS = 10000 };

static _Thread_local const struct tgl_link *running_link;

static void on_socket(uv_poll_t *poll, int status, int events);
static void on_timer(uv_timer_t *timer);

bool tgl_link_is_loop_thread(const struct tgl_link *link) {
    return running_link == link;
}

void tgl_link_wake(struct tgl_link *link) {
    /* Without its descriptors, the loop thread wakes at its next heartbeat. */
    if (link->state != TGL_LINK_CLOSED && tgl_loop_is_intact(link->loop))
        uv_async_send(&link->wake);
}

static void free_handle(uv_handle_t *handle) {
    free(handle);
}

/* Makes libuv watch the socket for what the link needs now. */
static void watch(struct tgl_link *link) {
    if (!link->wire)
        return;
    if (!link->poll) {
        link->poll = TGL_NEW(uv_poll_t);
        link->polled_events = 0;
        if (tgl_wire_socket(link->wire) < 0 ||
            uv_poll_init(&link->loop->uv, link->poll, tgl_wire_socket(link->wire)) != 0) {
            free(link->poll);
            link->poll = NULL;
            if (tgl_wire_socket(link->wire) >= 0)
                tgl_link_finish(link, "the connection's socket cannot be watched", false);
            return;
        }
    }
    pthread_mutex_lock(&link->lock);
    const int events = UV_READABLE | (link->congested ? UV_WRITABLE : 0);
    pthread_mutex_unlock(&link->lock);
    if (events != link->polled_events)
        uv_poll_start(link->poll, link->polled_events = events, on_socket);
}

/* Drops the connection. The stream and its unacknowledged messages stay. */
static void detach(struct tgl_link *link) {
    if (link->poll)
        uv_close((uv_handle_t *)link->poll, free_handle);
    link->poll = NULL;
    pthread_mutex_lock(&link->lock);
    struct tgl_wire *wire = link->wire;
    link->wire = NULL;
    link->connected = link->congested = false;
    pthread_mutex_unlock(&link->lock);
    tgl_wire_free(wire);
}

void tgl_link_finish(struct tgl_link *link, const char *reason, bool peer_knows) {
    pthread_mutex_lock(&link->lock);
    const enum tgl_link_state state = link->state;
    if (state == TGL_LINK_OPEN)
        snprintf(link->reason, sizeof link->reason, "%s", reason ? reason : "");
    link->state = TGL_LINK_CLOSED;
    pthread_cond_broadcast(&link->changed);
    pthread_mutex_unlock(&link->lock);
    if (state == TGL_LINK_CLOSED)
        return;
    detach(link);
    if (link->next_socket >= 0)
        close(link->next_socket);
    if (link->client)
        tgl_ticket_file_close(&link->client->ticket_file, peer_knows);
    uv_close((uv_handle_t *)&link->wake, NULL);
    uv_close((uv_handle_t *)&link->timer, NULL);
}

/* A client dials again. The server's end waits for that during its grace time, and ends at once without one. */
static void lose_connection(struct tgl_link *link, const char *cause, bool was_silent) {
    const bool was_taken = link->wire && tgl_wire_socket(link->wire) < 0;
    snprintf(link->trouble, sizeof link->trouble, "%s", was_taken ? TGL_LINK_TAKEN : cause);
    detach(link);
    if (link->deaf || (!link->grace_ms && (!link->client || was_taken))) {
        tgl_link_finish(link, link->trouble, true);
    } else if (link->client && link->state != TGL_LINK_CLOSED) {
        tgl_link_begin_outage(link, was_silent);
        uv_timer_start(&link->timer, on_timer, 0, 0);
    }
}

static void receive(struct tgl_link *link) {
    if (!tgl_link_receive(link))
        lose_connection(link, tgl_wire_error(link->wire), false);
}

bool tgl_link_attach(struct tgl_link *link, struct tgl_wire *wire, uint64_t offset) {
    detach(link);
    pthread_mutex_lock(&link->lock);
    const bool possible = tgl_outbox_rewind(&link->outbox, offset);
    if (possible) {
        link->wire = wire;
        link->connected = true;
        link->resumes++;
        tgl_link_write(link);
        tgl_link_send_ack(link);
    }
    pthread_mutex_unlock(&link->lock);
    if (!possible) {
        tgl_wire_free(wire);
        return false;
    }
    link->heard_ns = tgl_now_ns();
    link->more_to_read = true; /* TLS may hold bytes that came with the welcome. */
    tgl_link_wake(link);
    return true;
}

static void on_socket(uv_poll_t *poll, int status, int events) {
    struct tgl_link *link = poll->loop->data;
    if (status < 0)
        link->polled_events = 0; /* libuv has stopped watching. Reading finds the cause. */
    if (events & UV_WRITABLE) {
        pthread_mutex_lock(&link->lock);
        link->congested = false;
        tgl_link_write(link);
        pthread_mutex_unlock(&link->lock);
        pthread_cond_broadcast(&link->changed);
    }
    if (status < 0 || events & UV_READABLE)
        receive(link);
    watch(link);
}

/* The worker itself welcomes a client back, since only it knows how much has come. */
static void take_back(struct tgl_link *link, int socket, uint64_t offset) {
    struct tgl_wire *wire = tgl_wire_new(socket);
    Tgl__Welcome welcome = TGL__WELCOME__INIT;
    welcome.received = link->received;
    if (link->deaf || !tgl_wire_write_frame(wire, TGL_LINK_MESSAGE(WELCOME, welcome, &welcome)))
        tgl_wire_free(wire);
    else if (!tgl_link_attach(link, wire, offset))
        lose_connection(link, "the client asked to go on from a place that the stream does not hold", false);
}

/* 0 while the link is open. */
static uint64_t close_deadline(struct tgl_link *link) {
    pthread_mutex_lock(&link->lock);
    const uint64_t deadline_ns = link->close_deadline_ns;
    pthread_mutex_unlock(&link->lock);
    return deadline_ns;
}

/* The timer never passes the deadline of a link that is closing. */
static void set_timer(struct tgl_link *link, uint64_t delay_ms) {
    if (uv_is_closing((uv_handle_t *)&link->timer))
        return;
    const uint64_t deadline_ns = close_deadline(link), now = tgl_now_ns();
    if (deadline_ns)
        delay_ms = TGL_MIN(delay_ms, deadline_ns > now ? (deadline_ns - now) / TGL_NS_PER_MS + 1 : 0);
    uv_update_time(&link->loop->uv);
    uv_timer_start(&link->timer, on_timer, delay_ms, 0);
}

static void on_wake(uv_async_t *wake) {
    struct tgl_link *link = wake->loop->data;
    pthread_mutex_lock(&link->lock);
    const int socket = link->next_socket;
    const uint64_t offset = link->next_offset;
    link->next_socket = -1;
    pthread_mutex_unlock(&link->lock);
    if (socket >= 0)
        take_back(link, socket, offset);
    if (link->more_to_read)
        receive(link);
    watch(link);
}

static uint64_t heartbeat_ms(const struct tgl_link *link) {
    return link->grace_ms ? TGL_MIN(HEARTBEAT_MS, link->grace_ms / BEATS_PER_PATIENCE + 1) : HEARTBEAT_MS;
}

/* An idle link sends acknowledgements, so that the peer can tell silence from a dead connection. Each is kept
 * until it is acknowledged in turn, so a client that is stopped or asleep, perhaps for hours, gets none until it
 * speaks.
 */
static void beat(struct tgl_link *link) {
    const bool is_away = !link->client && link->grace_ms && tgl_now_ns() - link->heard_ns > AWAY_MS * TGL_NS_PER_MS;
    pthread_mutex_lock(&link->lock);
    link->connected = link->wire && !is_away;
    if (link->connected && !link->congested &&
        tgl_now_ns() - link->last_ack_ns > heartbeat_ms(link) * TGL_NS_PER_MS / 2)
        tgl_link_send_ack(link);
    pthread_mutex_unlock(&link->lock);
}

/* After too long a silence, a client tries a new connection, and the server gives the session up. */
static void check_silence(struct tgl_link *link) {
    const uint32_t patience_ms = link->client ? link->client->stall_ms : link->grace_ms;
    if (!patience_ms || tgl_now_ns() - link->heard_ns < patience_ms * TGL_NS_PER_MS)
        return;
    /* It may be this process that stood still. */
    const uint64_t heard_ns = link->heard_ns;
    receive(link);
    if (link->heard_ns != heard_ns)
        return;
    char reason[TGL_REASON_SIZE];
    tgl_fail(reason, "nothing came from the %s for %g s", link->client ? "server" : "client", patience_ms / 1000.0);
    if (!link->client)
        tgl_link_finish(link, reason, false);
    else if (link->wire)
        lose_connection(link, reason, true);
}

static void on_timer(uv_timer_t *timer) {
    struct tgl_link *link = timer->loop->data;
    const uint64_t deadline_ns = close_deadline(link);
    uint64_t delay_ms = heartbeat_ms(link);
    if (deadline_ns && tgl_now_ns() >= deadline_ns) {
        tgl_link_finish(link, NULL, false);
    } else if (link->client && !link->wire) {
        link->redial_is_due = true;
    } else {
        beat(link);
        check_silence(link);
        delay_ms = link->client && !link->wire ? 0 : delay_ms;
    }
    set_timer(link, delay_ms);
}

/* Returns libuv's error code, and then changes nothing. */
static int open_loop(struct tgl_link *link) {
    int error;
    struct tgl_loop *loop = tgl_loop_new(link->client != NULL, &error);
    if (!loop)
        return error;
    loop->uv.data = link;
    pthread_mutex_lock(&link->lock);
    link->loop = loop;
    uv_async_init(&loop->uv, &link->wake, on_wake);
    pthread_mutex_unlock(&link->lock);
    uv_timer_init(&loop->uv, &link->timer);
    return 0;
}

static void begin_watching(struct tgl_link *link) {
    link->more_to_read = true;
    set_timer(link, link->wire ? heartbeat_ms(link) : 0);
    on_wake(&link->wake);
}

/* Replaces what the app has closed: the loop by a new one, and the socket as after any broken connection. Returns false
 * if the link has ended and its loop cannot be run. */
static bool recover_descriptors(struct tgl_link *link) {
    struct tgl_loop *old = link->loop;
    if (!tgl_loop_is_intact(old)) {
        free(link->poll);
        link->poll = NULL;
        if (link->state == TGL_LINK_CLOSED || open_loop(link) != 0) {
            tgl_link_finish(link, TGL_LINK_TAKEN, false);
            return false;
        }
        tgl_loop_abandon(old);
        begin_watching(link);
    }
    if (link->wire && tgl_wire_socket(link->wire) < 0)
        lose_connection(link, TGL_LINK_TAKEN, false);
    return true;
}

/* The client's end is in an app's process. It sleeps and dials outside libuv, and checks its descriptors after either.
 * Returns false if the loop is no longer intact. */
static bool run_as_guest(struct tgl_link *link) {
    while (recover_descriptors(link)) {
        if (!uv_run(&link->loop->uv, UV_RUN_NOWAIT))
            return true;
        if (link->redial_is_due && !link->wire && link->state != TGL_LINK_CLOSED) {
            link->redial_is_due = false;
            const uint64_t pause_ms = tgl_link_reconnect(link);
            set_timer(link, link->wire ? heartbeat_ms(link) : pause_ms);
        }
        tgl_loop_await(link->loop);
    }
    return false;
}

static void *run(void *argument) {
    struct tgl_link *link = argument;
    running_link = link;
    pthread_setname_np(pthread_self(), "telegl-link");
    link->heard_ns = tgl_now_ns();
    begin_watching(link);
    if (link->client ? run_as_guest(link) : !uv_run(&link->loop->uv, UV_RUN_DEFAULT))
        tgl_loop_free(link->loop);
    else
        tgl_loop_abandon(link->loop);
    tgl_frame_reader_clear(&link->reader);

    link->events.on_closed(link->events.user, *link->reason ? link->reason : NULL);
    pthread_mutex_lock(&link->lock);
    link->finished = true;
    tgl_outbox_clear(&link->outbox);
    pthread_cond_broadcast(&link->changed);
    pthread_mutex_unlock(&link->lock);
    return NULL;
}

bool tgl_link_start(struct tgl_link *link, char error[TGL_REASON_SIZE]) {
    int status = open_loop(link);
    if (status != 0)
        return tgl_fail(error, "%s", uv_strerror(status));
    if (link->client) /* Tells the server the round trip. */
        tgl_link_send_ack(link);

    /* The app's signals are not for this thread. Faults stay open, so that a crash here is reported as any other. */
    sigset_t blocked, before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGBUS);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    status = pthread_create(&link->thread, NULL, run, link);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (status == 0)
        return true;
    tgl_link_finish(link, NULL, false);
    uv_run(&link->loop->uv, UV_RUN_DEFAULT);
    tgl_loop_free(link->loop);
    return tgl_fail(error, "cannot start a thread: %s", strerror(status));
}
