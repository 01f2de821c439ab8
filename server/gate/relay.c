#include "server/gate/relay.h"

#include "common/clock.h"
#include "common/util.h"

#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/socket.h>
#include <unistd.h>

enum { BUFFER_SIZE = 128 << 10, STACK_SIZE = 512 << 10, TURNS = 8, LINGER_MS = 2000 };

/* One direction. */
struct lane {
    struct tgl_wire *from, *to;
    size_t start, end;
    bool ended;   /* Nothing more will pass. */
    bool blocked; /* It waits for room, rather than for bytes. */
    bool hungry;  /* There may be more to read, in TLS's buffer where poll() does not see it. */
    uint8_t bytes[BUFFER_SIZE];
};

struct relay {
    struct lane up, down;
};

static atomic_uint running;

static void carry(struct lane *lane) {
    for (int turn = 0; !lane->ended; turn++) {
        ssize_t result = TGL_WIRE_DONE;
        while (lane->start < lane->end && result > 0) {
            result = tgl_wire_write(lane->to, &(struct iovec){lane->bytes + lane->start, lane->end - lane->start}, 1);
            lane->start += result > 0 ? (size_t)result : 0;
        }
        result = result > 0 ? tgl_wire_flush(lane->to) : result;
        lane->blocked = result == TGL_WIRE_AGAIN;
        lane->ended = result == TGL_WIRE_ENDED;
        if (result <= 0 || !lane->hungry || turn == TURNS)
            return;
        result = tgl_wire_read(lane->from, &(struct iovec){lane->bytes, BUFFER_SIZE}, 1);
        lane->start = 0;
        lane->end = result > 0 ? (size_t)result : 0;
        lane->hungry = result == BUFFER_SIZE;
        lane->ended = result == TGL_WIRE_ENDED;
    }
}

static short wanted(const struct lane *reading, const struct lane *writing) {
    return (short)((reading->blocked || reading->ended ? 0 : POLLIN) | (writing->blocked ? POLLOUT : 0));
}

static void *run(void *argument) {
    struct relay *relay = argument;
    struct lane *lanes[] = {&relay->up, &relay->down};
    bool gone[2] = {false, false};
    uint64_t deadline_ns = UINT64_MAX;
    /* When one side goes, what it said last must still reach the other. */
    while (!(gone[0] && relay->up.ended) && !(gone[1] && relay->down.ended) && tgl_now_ns() < deadline_ns) {
        struct pollfd sockets[2];
        bool ready = false;
        for (int i = 0; i < 2; i++) {
            sockets[i] = (struct pollfd){gone[i] ? -1 : tgl_wire_socket(lanes[i]->from),
                                         (short)(wanted(lanes[i], lanes[1 - i]) | POLLRDHUP), 0};
            ready |= lanes[i]->hungry && !lanes[i]->blocked && !lanes[i]->ended;
        }
        poll(sockets, 2, ready ? 0 : deadline_ns == UINT64_MAX ? -1 : LINGER_MS);
        for (int i = 0; i < 2; i++) {
            gone[i] |= (sockets[i].revents & (POLLHUP | POLLRDHUP | POLLERR)) != 0;
            lanes[i]->hungry |= gone[i] || sockets[i].revents & POLLIN;
            carry(lanes[i]);
            lanes[i]->hungry |= gone[i];
            if (deadline_ns == UINT64_MAX && (gone[i] || lanes[i]->ended))
                deadline_ns = tgl_now_ns() + LINGER_MS * TGL_NS_PER_MS;
        }
    }
    tgl_wire_free(relay->up.from);
    tgl_wire_free(relay->down.from);
    free(relay);
    running--;
    return NULL;
}

int tgl_relay_start(struct tgl_wire *client) {
    int pair[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, pair) != 0)
        return -1;
    struct relay *relay = TGL_NEW(struct relay);
    relay->up.from = relay->down.to = client;
    relay->up.to = relay->down.from = tgl_wire_new(pair[0]);
    relay->up.hungry = true;

    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    sigset_t all; /* Signals are for the loop thread, which holds them back during an upgrade. */
    sigfillset(&all);
    pthread_attr_setsigmask_np(&attributes, &all);
    running++;
    const int failure = pthread_create(&thread, &attributes, run, relay);
    pthread_attr_destroy(&attributes);
    if (!failure)
        return pair[1];
    running--;
    tgl_wire_free(relay->up.to);
    free(relay);
    close(pair[1]);
    return -1;
}

bool tgl_relays_running(void) {
    return running > 0;
}
