#include "client/libGL/stream/session.h"

#include "client/reconnect_time.h"
#include "common/clock.h"
#include "common/link/awake.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

enum { WAIT_MEMORY_S = 5 };
enum { DEVICE_WAIT_S = 30, LOST_GRACE_S = 3 };

static struct session {
    bool tried;
    struct tgl_link *_Atomic link;
    Tgl__Device *_Atomic device;
    sem_t described; /* Posted when the device comes, or never will. */
    uint32_t reconnect_ms;
    _Atomic bool is_down; /* The link is trying to get its connection back. */
    _Atomic bool lost, noticed;
    _Atomic bool taken; /* The app closed the connection itself, and has not needed the session since. */
    _Atomic uint64_t failed_ns, bytes_sent, bytes_received;
} session;

static pthread_mutex_t opening = PTHREAD_MUTEX_INITIALIZER;
static _Atomic unsigned generation;
static _Atomic uint32_t last_id;
static const struct tgl_session_listener *listener;

void tgl_session_listen(const struct tgl_session_listener *new_listener) {
    listener = new_listener;
}

static void count_up_to(_Atomic uint64_t *counted, uint64_t now, _Atomic uint64_t *total) {
    uint64_t before = *counted;
    while (before < now && !atomic_compare_exchange_weak(counted, &before, now))
        ;
    if (before < now)
        *total += now - before;
}

static void count_bytes(void) {
    struct tgl_link *link = session.link;
    if (!link)
        return;
    const struct tgl_link_measures measures = tgl_link_measure(link);
    count_up_to(&session.bytes_sent, measures.bytes_sent, &tgl_session_stats()->bytes_sent);
    count_up_to(&session.bytes_received, measures.bytes_received, &tgl_session_stats()->bytes_received);
}

static void report(const char *what, const char *reason) {
    session.failed_ns = tgl_now_ns();
    tgl_session_stats()->unnoticed_failures++;
    tgl_say("%s%s", what, reason);
}

void tgl_session_report_if_taken(void) {
    if (session.taken && atomic_exchange(&session.taken, false))
        report("the GL context is lost: ", TGL_LINK_TAKEN);
}

/* True the first time. With no reason, it is an orderly end. */
static bool end(const char *what, const char *reason) {
    if (atomic_exchange(&session.lost, true))
        return false;
    if (reason) {
        report(what, reason);
    }
    sem_post(&session.described);
    listener->on_lost();
    return true;
}

void tgl_session_fail(const char *format, ...) {
    char reason[TGL_REASON_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    if (end("the GL context is lost: ", reason) && session.link)
        tgl_link_close(session.link, reason);
}

static void on_closed(TGL_UNUSED void *user, const char *reason) {
    /* An app that is done with GL may close every descriptor, and that is no failure. */
    if (reason && strcmp(reason, TGL_LINK_TAKEN) == 0) {
        session.taken = true;
        end(NULL, NULL);
    } else {
        end("the GL context is lost: ", reason ? reason : "the server ended the session");
    }
}

static void on_outage(TGL_UNUSED void *user, const char *cause) {
    session.is_down = cause != NULL;
    if (cause)
        tgl_say("%s; trying to reconnect for up to %u s", cause, (session.reconnect_ms + 999) / 1000);
    else
        tgl_say("reconnected to the server; the session goes on");
    listener->on_outage(cause != NULL);
}

static void keep_device(const Tgl__Device *device) {
    if (session.device)
        return;
    uint8_t *packed = tgl_checked(malloc(tgl__device__get_packed_size(device) + 1));
    session.device = tgl_checked(tgl__device__unpack(NULL, tgl__device__pack(device, packed), packed));
    free(packed);
    snprintf(tgl_session_stats()->renderer, TGL_STATS_RENDERER_SIZE, "TeleGL (%s)", device->renderer);
    sem_post(&session.described);
}

static void on_packet(TGL_UNUSED void *user, struct tgl_packet *packet) {
    count_bytes();
    if (packet->message->body_case != TGL__MESSAGE__BODY_DEVICE) {
        listener->on_packet(packet);
        return;
    }
    keep_device(packet->message->device);
    tgl_packet_free(packet);
}

static void forget_in_child(void) {
    if (session.link)
        tgl_link_abandon(session.link);
    memset(&session, 0, sizeof session);
    pthread_mutex_init(&opening, NULL);
    generation++;
    listener->on_fork();
}

static uint32_t read_reconnect_ms(void) {
    const char *text = getenv(TGL_RECONNECT_TIME_VARIABLE);
    uint32_t ms = TGL_DEFAULT_RECONNECT_MS;
    if (text && *text && !tgl_reconnect_time_parse(text, &ms))
        tgl_say(TGL_RECONNECT_TIME_VARIABLE " must be " TGL_RECONNECT_TIME_RULE ", not \"%s\"; using %u s", text,
                ms / 1000);
    return ms;
}

/* The driver gets its full time again after an outage, which has a limit of its own. */
static void await_device(void) {
    for (uint64_t start_ns = tgl_awake_ns(); tgl_awake_ns() - start_ns < DEVICE_WAIT_S * TGL_NS_PER_S;) {
        const struct timespec step = tgl_timespec(tgl_now_ns() + TGL_AWAKE_TICK_MS * TGL_NS_PER_MS);
        if (sem_clockwait(&session.described, CLOCK_MONOTONIC, &step) == 0)
            return;
        if (session.is_down)
            start_ns = tgl_awake_ns();
    }
}

static void open_session(void) {
    static bool watches_forks;
    if (!watches_forks)
        watches_forks = !pthread_atfork(NULL, NULL, forget_in_child);
    sem_init(&session.described, 0, 0);
    char error[TGL_REASON_SIZE];
    static const struct tgl_link_events events = {on_packet, on_closed, NULL, on_outage};
    session.reconnect_ms = read_reconnect_ms();
    session.link = tgl_link_connect(NULL, session.reconnect_ms, &events, error);
    if (!session.link) {
        end("", error);
        return;
    }
    tgl_session_stats()->sessions++;
    listener->on_connected();
    await_device();
    if (!session.device)
        tgl_session_fail("the server's driver did not start within %d s", DEVICE_WAIT_S);
}

const Tgl__Device *tgl_session_device(void) {
    pthread_mutex_lock(&opening);
    if (!session.tried) {
        session.tried = true;
        open_session();
    }
    pthread_mutex_unlock(&opening);
    return session.device;
}

bool tgl_session_lost(void) {
    return session.lost;
}

void tgl_session_notice_loss(void) {
    if (session.failed_ns && !atomic_exchange(&session.noticed, true))
        tgl_session_stats()->unnoticed_failures--;
}

void tgl_session_exit_if_abandoned(void) {
    const uint64_t failed_ns = session.failed_ns;
    if (!failed_ns || session.noticed || tgl_now_ns() - failed_ns < LOST_GRACE_S * TGL_NS_PER_S)
        return;
    tgl_say("ending the app, which goes on drawing with a lost context");
    _exit(EXIT_FAILURE);
}

unsigned tgl_session_generation(void) {
    return generation;
}

bool tgl_session_send(const Tgl__Message *message, struct tgl_payload *payload) {
    struct tgl_link *link = session.link;
    if (link && !session.lost)
        return tgl_link_send(link, message, payload);
    if (payload)
        tgl_payload_free(payload);
    return false;
}

uint32_t tgl_session_new_id(void) {
    const uint32_t id = ++last_id;
    return id ? id : ++last_id;
}

/* For its first second, the link knows only how long the handshake took, which includes the worker's start. */
static _Atomic uint64_t shortest_wait_ns, shortest_wait_expiry_ns;

void tgl_session_note_wait(uint64_t start_ns) {
    const uint64_t now = tgl_now_ns();
    if (now - start_ns > shortest_wait_ns && now < shortest_wait_expiry_ns)
        return;
    shortest_wait_ns = now - start_ns;
    shortest_wait_expiry_ns = now + WAIT_MEMORY_S * TGL_NS_PER_S;
}

uint64_t tgl_session_round_trip_ns(void) {
    struct tgl_link *link = session.link;
    const uint64_t measured = link ? tgl_link_measure(link).round_trip_ns : 0, wait = shortest_wait_ns;
    return wait && wait < measured && tgl_now_ns() < shortest_wait_expiry_ns ? wait : measured;
}

/* Destructors run after the app's exit handlers, which may still use GL. */
__attribute__((destructor)) static void close_at_exit(void) {
    if (!session.link || session.lost)
        return;
    listener->on_exit();
    if (end(NULL, NULL))
        tgl_link_close(session.link, NULL);
    count_bytes();
}
