/* A loopback TCP relay that behaves like a long, narrow link.
 *
 *     slowlink LISTEN_PORT TARGET_PORT RTT_MS MBIT_PER_S[:UP_MBIT_PER_S] [LIFETIME_S]
 *
 * It says "listening on ADDRESS" on stderr; port 0 takes a free one. MBIT_PER_S applies to each direction of each
 * connection, unless the one towards the target has its own rate, and 0 is unlimited. SIGUSR1 resets every open
 * connection. On SIGUSR2 it prints the bytes that it has carried as JSON. On SIGTERM, on SIGINT or after LIFETIME_S
 * (default 600) it does so and exits. */
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/util.h"

enum { CHUNK_SIZE = 64 * 1024, MAX_LINKS = 4096, ROUTER_BUFFER_MS = 20 };

struct chunk {
    struct chunk *next;
    uint64_t due_ns;
    ssize_t size;
    char bytes[CHUNK_SIZE];
};

/* What all connections share in one direction. */
struct direction {
    double ns_per_byte;
    atomic_ullong carried;
};

/* One direction of a connection. */
struct lane {
    int from, to;
    struct direction *direction;
    pthread_mutex_t lock;
    pthread_cond_t filled;
    struct chunk *head, *tail;
};

struct link {
    struct lane up, down;
    atomic_int open;
};

static uint64_t one_way_ns;
static uint16_t target_port;
static struct direction upward, downward;
static struct link links[MAX_LINKS];
static atomic_int link_count;

static void sleep_until(uint64_t when_ns) {
    const struct timespec when = tgl_timespec(when_ns);
    if (when_ns > tgl_now_ns())
        clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &when, NULL);
}

static void *take_in(void *argument) {
    struct lane *lane = argument;
    uint64_t wire_free_ns = tgl_now_ns();
    for (ssize_t size = 1; size > 0;) {
        sleep_until(wire_free_ns - ROUTER_BUFFER_MS * TGL_NS_PER_MS);
        struct chunk *chunk = tgl_checked(malloc(sizeof *chunk));
        chunk->next = NULL;
        chunk->size = size = read(lane->from, chunk->bytes, CHUNK_SIZE);
        const uint64_t now_ns = tgl_now_ns();
        wire_free_ns =
            TGL_MAX(wire_free_ns, now_ns) + (uint64_t)((double)TGL_MAX(size, 0) * lane->direction->ns_per_byte);
        chunk->due_ns = wire_free_ns + one_way_ns;
        pthread_mutex_lock(&lane->lock);
        *(lane->head ? &lane->tail->next : &lane->head) = chunk;
        lane->tail = chunk;
        pthread_cond_signal(&lane->filled);
        pthread_mutex_unlock(&lane->lock);
    }
    return NULL;
}

static void *hand_on(void *argument) {
    struct lane *lane = argument;
    pthread_t reader;
    pthread_create(&reader, NULL, take_in, lane);
    for (ssize_t size = 1; size > 0;) {
        pthread_mutex_lock(&lane->lock);
        while (!lane->head)
            pthread_cond_wait(&lane->filled, &lane->lock);
        struct chunk *chunk = lane->head;
        lane->head = chunk->next;
        pthread_mutex_unlock(&lane->lock);
        sleep_until(chunk->due_ns);
        size = chunk->size;
        if (size > 0 && send(lane->to, chunk->bytes, (size_t)size, MSG_NOSIGNAL) == size)
            lane->direction->carried += (size_t)size;
        free(chunk);
    }
    shutdown(lane->to, SHUT_WR);
    pthread_join(reader, NULL);
    return NULL;
}

static void *relay(void *argument) {
    struct link *link = argument;
    pthread_t down;
    pthread_create(&down, NULL, hand_on, &link->down);
    hand_on(&link->up);
    pthread_join(down, NULL);
    link->open = 0;
    close(link->up.from);
    close(link->up.to);
    return NULL;
}

static struct sockaddr_in loopback(uint16_t port) {
    return (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

static void open_lane(struct lane *lane, int from, int to, struct direction *direction) {
    *lane = (struct lane){from, to, direction, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, NULL, NULL};
    setsockopt(to, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
}

static void *accept_links(void *listener) {
    while (link_count < MAX_LINKS) {
        const int client = accept(*(int *)listener, NULL, NULL), server = socket(AF_INET, SOCK_STREAM, 0);
        struct sockaddr_in target = loopback(target_port);
        if (client < 0 || connect(server, (struct sockaddr *)&target, sizeof target)) {
            close(client);
            close(server);
            continue;
        }
        struct link *link = &links[link_count];
        open_lane(&link->up, client, server, &upward);
        open_lane(&link->down, server, client, &downward);
        link->open = 1;
        link_count++;
        pthread_t thread;
        pthread_create(&thread, NULL, relay, link);
        pthread_detach(thread);
    }
    return NULL;
}

static void reset_links(void) {
    /* Connecting to this sends a reset and wakes the readers. */
    const struct sockaddr disconnect = {.sa_family = AF_UNSPEC};
    for (int i = 0; i < link_count; i++) {
        if (links[i].open && (connect(links[i].up.from, &disconnect, sizeof disconnect) ||
                              connect(links[i].up.to, &disconnect, sizeof disconnect)))
            perror("slowlink: reset");
    }
}

static void report(void) {
    printf("{\"connections\": %d, \"bytes_up\": %llu, \"bytes_down\": %llu}\n", (int)link_count,
           (unsigned long long)upward.carried, (unsigned long long)downward.carried);
    fflush(stdout);
}

static double number(const char *text, double limit) {
    char *end;
    const double value = strtod(text, &end);
    if (end == text || *end || !(value >= 0 && value <= limit)) {
        fprintf(stderr, "slowlink: \"%s\" is not a number from 0 to %.0f\n", text, limit);
        exit(2);
    }
    return value;
}

static double ns_per_byte(const char *rate) {
    const double mbit_per_s = number(rate, 1e6);
    return mbit_per_s > 0 ? 8000 / mbit_per_s : 0;
}

static int listen_on(uint16_t port) {
    const int listener = socket(AF_INET, SOCK_STREAM, 0);
    struct sockaddr_in address = loopback(port);
    setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (bind(listener, (struct sockaddr *)&address, sizeof address) || listen(listener, SOMAXCONN) ||
        getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address})) {
        perror("slowlink");
        exit(1);
    }
    fprintf(stderr, "slowlink: listening on 127.0.0.1:%d\n", ntohs(address.sin_port));
    return listener;
}

int main(int argc, char **argv) {
    if (argc < 5 || argc > 6) {
        fputs("usage: slowlink LISTEN_PORT TARGET_PORT RTT_MS MBIT_PER_S[:UP_MBIT_PER_S] [LIFETIME_S]\n", stderr);
        return 2;
    }
    target_port = (uint16_t)number(argv[2], UINT16_MAX);
    one_way_ns = (uint64_t)(number(argv[3], 1e6) * (double)TGL_NS_PER_MS / 2);
    char *up_rate = argv[4];
    downward.ns_per_byte = ns_per_byte(strsep(&up_rate, ":"));
    upward.ns_per_byte = up_rate ? ns_per_byte(up_rate) : downward.ns_per_byte;

    sigset_t signals;
    sigemptyset(&signals);
    const int handled[] = {SIGTERM, SIGINT, SIGALRM, SIGUSR1, SIGUSR2};
    for (size_t i = 0; i < TGL_COUNT(handled); i++)
        sigaddset(&signals, handled[i]);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    alarm(argc > 5 ? (unsigned)number(argv[5], 1e6) : 600);

    static int listener;
    listener = listen_on((uint16_t)number(argv[1], UINT16_MAX));
    pthread_t thread;
    pthread_create(&thread, NULL, accept_links, &listener);

    for (int received; sigwait(&signals, &received) == 0;) {
        if (received == SIGUSR1)
            reset_links();
        else if (received == SIGUSR2)
            report();
        else
            break;
    }
    report();
    return 0;
}
