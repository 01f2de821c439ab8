/* Listening sockets. They last until telegld ends. */
#pragma once

#include "common/link/address.h"

#include <sys/queue.h>
#include <uv.h>

struct tgl_listener;

/* Takes over the socket, which does not block. */
typedef void tgl_accept_callback(struct tgl_listener *listener, int socket, const struct tgl_endpoint *peer);

struct tgl_listener {
    uv_poll_t poll;
    uv_timer_t pause;
    SLIST_ENTRY(tgl_listener) entry;
    int socket;
    struct tgl_endpoint endpoint;
    char address[TGL_ADDRESS_SIZE]; /* With the port that was picked for 0. */
    tgl_accept_callback *on_accept;
};

/* The first endpoint of an address to listen on. */
bool tgl_listener_resolve(const char *text, struct tgl_endpoint *endpoint, char error[TGL_REASON_SIZE]);

/* A Unix socket gets this mode, and replaces one that nothing listens on. */
struct tgl_listener *tgl_listener_open(uv_loop_t *loop, const struct tgl_endpoint *endpoint, mode_t mode,
                                       tgl_accept_callback *on_accept, char error[TGL_REASON_SIZE]);

/* Also removes the Unix sockets. */
void tgl_listeners_close(void);
