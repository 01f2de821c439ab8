#include "tests/e2e/link/cutter.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <pthread.h>
#include <unistd.h>

#include "tests/e2e/link/rig.h"

enum { POLL_MS = 10 };

static enum tgl_cut carry(struct tgl_cutter *cutter, const int sockets[2], size_t budget) {
    struct pollfd watched[] = {{sockets[0], POLLIN, 0}, {sockets[1], POLLIN, 0}};
    while (!cutter->order) {
        poll(watched, 2, POLL_MS);
        for (int i = 0; i < 2; i++) {
            char bytes[16384];
            const ssize_t size = watched[i].revents ? read(sockets[i], bytes, TGL_MIN(sizeof bytes, budget)) : 0;
            if (watched[i].revents && (size <= 0 || send(sockets[1 - i], bytes, (size_t)size, MSG_NOSIGNAL) != size))
                return TGL_CUT_CLOSE;
            if (!(budget -= (size_t)size))
                return tgl_random_below(&cutter->random, 2) ? TGL_CUT_RESET : TGL_CUT_CLOSE;
        }
    }
    return atomic_exchange(&cutter->order, TGL_CUT_NONE);
}

static void *run(void *argument) {
    struct tgl_cutter *cutter = argument;
    for (int client; (client = accept4(cutter->listener, NULL, NULL, SOCK_CLOEXEC)) >= 0;) {
        const char *server = cutter->server;
        if (!server) {
            close(client);
            continue;
        }
        const int number = cutter->connections++;
        char from[32];
        snprintf(from, sizeof from, "127.0.0.%d", 2 + number % 250);
        const int sockets[] = {client, tgl_rig_connect(server, from)};
        for (int i = 0; i < 2; i++)
            setsockopt(sockets[i], IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        size_t budget = SIZE_MAX;
        if (!number && cutter->first_bytes)
            budget = cutter->first_bytes;
        else if (cutter->most_bytes)
            budget = 1 + (size_t)tgl_random_below(&cutter->random, cutter->most_bytes);
        const enum tgl_cut cut = carry(cutter, sockets, budget);
        for (int i = 0; i < 2 && cut != TGL_CUT_STALL; i++) {
            setsockopt(sockets[i], SOL_SOCKET, SO_LINGER, &(struct linger){cut == TGL_CUT_RESET, 0},
                       sizeof(struct linger));
            close(sockets[i]);
        }
    }
    return NULL;
}

const char *tgl_cutter_start(struct tgl_cutter *cutter) {
    const char *address;
    pthread_t thread;
    cutter->listener = tgl_rig_listen(&address);
    cr_assert_eq(pthread_create(&thread, NULL, run, cutter), 0);
    return address;
}
