/* Listening sockets. They last until telegld ends, and an upgrade keeps them. */
#pragma once

#include "common/link/address.h"

#include <sys/queue.h>
#include <uv.h>

struct tgl_listener;

enum tgl_listener_role {
    TGL_LISTENS_FOR_CLIENTS,
    TGL_LISTENS_FOR_ADMIN,
    TGL_LISTENS_FOR_METRICS,
    TGL_LISTENS_FOR_AGENT
};

/* Takes over the socket, which does not block. */
typedef void tgl_accept_callback(struct tgl_listener *listener, int socket, const struct tgl_endpoint *peer);

struct tgl_listener {
    uv_poll_t poll;
    uv_timer_t pause;
    STAILQ_ENTRY(tgl_listener) entry;
    enum tgl_listener_role role;
    int socket;
    struct tgl_endpoint endpoint;
    char address[TGL_ADDRESS_SIZE]; /* With the port that was picked for 0. */
    tgl_accept_callback *on_accept; /* NULL while it is inherited and not yet claimed. */
};

/* The first endpoint of an address to listen on. */
bool tgl_listener_resolve(const char *text, struct tgl_endpoint *endpoint, char error[TGL_REASON_SIZE]);

/* A Unix socket replaces one that nothing listens on. The admin's is for its owner alone. */
struct tgl_listener *tgl_listener_open(uv_loop_t *loop, enum tgl_listener_role role,
                                       const struct tgl_endpoint *endpoint, tgl_accept_callback *on_accept,
                                       char error[TGL_REASON_SIZE]);

/* Takes over a socket that an earlier program listened on. A server that has inherited any opens none of its own. */
void tgl_listener_inherit(uv_loop_t *loop, enum tgl_listener_role role, int socket);
bool tgl_listeners_are_inherited(void);
/* The next inherited one of that role, or NULL. */
struct tgl_listener *tgl_listener_claim(enum tgl_listener_role role, tgl_accept_callback *on_accept);

/* For a role that has at most one: claims it, or opens it unless the address is empty. `*listener` is NULL for none. */
bool tgl_listener_provide(uv_loop_t *loop, enum tgl_listener_role role, const char *address,
                          tgl_accept_callback *on_accept, const struct tgl_listener **listener,
                          char error[TGL_REASON_SIZE]);

/* The first after NULL, and NULL after the last. */
const struct tgl_listener *tgl_listener_next(const struct tgl_listener *listener);

/* While they pause, new connections wait in the kernel's queues. */
void tgl_listeners_pause(bool pauses);

/* Also removes the Unix sockets. */
void tgl_listeners_close(void);
