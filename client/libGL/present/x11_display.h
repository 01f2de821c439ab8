/* A connection of our own to an X server, which all outputs on that server share, and the thread that uses it.
 *
 * While any client holds XGrabServer, the server answers no other, and the app's own connection may be the one that
 * holds it. So only the display's thread ever touches our connection, even to open it. Other threads give it tasks, and
 * stop waiting for one when the server has been silent for a while. The task is then done once the server answers. */
#pragma once

#include <stdbool.h>
#include <xcb/xcb.h>

struct tgl_x11_display;

/* Display thread. tgl_x11_display_proceed() and tgl_x11_display_sync() replace a connection that has ended. */
struct tgl_x11_server {
    xcb_connection_t *connection; /* In an error state, where requests do nothing, if it has ended. */
    bool passes_memory;           /* It has MIT-SHM 1.2, on a local socket. */
    uint8_t damage_event;         /* The code of DamageNotify; 0 unless it has both DAMAGE and XFIXES. */
};

struct tgl_x11_task {
    void (*run)(void *user);
    void *user;

    /* Private. */
    bool is_queued;
    uint64_t place; /* In the order of all tasks. */
    struct tgl_x11_task *next;
};

/* Gets every event and error of the connection, and NULL when the connection has ended. */
struct tgl_x11_listener {
    void (*on_event)(void *user, const xcb_generic_event_t *event);
    void *user;
    struct tgl_x11_listener *next;
};

/* Any thread; neither waits. A NULL name is $DISPLAY. The connection closes after the last hold and the last task. */
struct tgl_x11_display *tgl_x11_display_hold(const char *name);
void tgl_x11_display_release(struct tgl_x11_display *display);

/* Any other thread. Queues the task, unless it is in the queue still. Returns true once it has run, or false once the
 * server has been silent for too long. A task may free itself. */
bool tgl_x11_display_run(struct tgl_x11_display *display, struct tgl_x11_task *task);

/* Any thread. False if it is known that the server cannot map our memory. */
bool tgl_x11_display_may_pass_memory(const struct tgl_x11_display *display);

/* The rest is for tasks. */
const struct tgl_x11_server *tgl_x11_display_server(const struct tgl_x11_display *display);
void tgl_x11_display_listen(struct tgl_x11_display *display, struct tgl_x11_listener *listener);
void tgl_x11_display_unlisten(struct tgl_x11_display *display, struct tgl_x11_listener *listener);

/* Call it before each large request: a long task is not a silent server. False if the app has closed the socket, and
 * nothing more may be sent. */
bool tgl_x11_display_proceed(struct tgl_x11_display *display);

/* One round trip. On return the server has done all requests so far, and the listeners have had their events. */
void tgl_x11_display_sync(struct tgl_x11_display *display);

/* In the child of a fork: lets go of the connections without a word to the server. */
void tgl_x11_displays_forget(void);
