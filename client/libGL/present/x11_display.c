#include "client/libGL/present/x11_display.h"

#include "client/libGL/present/thread.h"
#include "common/clock.h"
#include "common/descriptor.h"
#include "common/util.h"

#include <assert.h>
#include <poll.h>
#include <pthread.h>
#include <string.h>
#include <sys/socket.h>
#include <xcb/damage.h>
#include <xcb/shm.h>
#include <xcb/xcbext.h>
#include <xcb/xfixes.h>

/* A grab costs the app this long, once. Taking a slow server for a grabbed one only merges some frames. */
#define PATIENCE_NS (250 * TGL_NS_PER_MS)

struct tgl_x11_display {
    char *name;
    struct tgl_descriptor bell[2]; /* A socket pair: a byte sent to the second wakes the thread at the first. */
    _Atomic bool has_ended, lacks_shared_memory;
    _Atomic uint64_t progress_ns; /* When the thread was last known not to be stuck. */

    /* Under the lock. */
    unsigned holds;
    struct tgl_x11_task *queue;
    uint64_t tasks_queued, tasks_done;
    struct tgl_x11_display *next;

    /* Display thread. */
    struct tgl_x11_server server;
    struct tgl_descriptor socket;
    struct tgl_x11_listener *listeners;
};

/* One lock serves all displays. It is never held during a request. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t task_done = PTHREAD_COND_INITIALIZER;
static struct tgl_x11_display *displays;
static _Thread_local const struct tgl_x11_display *served_display;

static const xcb_query_extension_reply_t *find_extension(xcb_connection_t *connection, xcb_extension_t *id) {
    const xcb_query_extension_reply_t *extension = xcb_get_extension_data(connection, id);
    return extension && extension->present ? extension : NULL;
}

static bool can_pass_memory(xcb_connection_t *connection) {
    struct sockaddr_storage address = {0};
    if (!find_extension(connection, &xcb_shm_id) ||
        getsockname(xcb_get_file_descriptor(connection), (struct sockaddr *)&address, &(socklen_t){sizeof address}) ||
        address.ss_family != AF_UNIX)
        return false;
    xcb_shm_query_version_reply_t *version =
        xcb_shm_query_version_reply(connection, xcb_shm_query_version(connection), NULL);
    bool recent = version && (version->major_version > 1 || version->minor_version >= 2);
    free(version);
    return recent;
}

/* Both extensions refuse a client that has not told its version. Regions came with XFIXES 2. */
static uint8_t enable_damage(xcb_connection_t *connection) {
    const xcb_query_extension_reply_t *damage = find_extension(connection, &xcb_damage_id);
    if (!damage || !find_extension(connection, &xcb_xfixes_id))
        return 0;
    xcb_discard_reply(connection, xcb_damage_query_version(connection, 1, 1).sequence);
    xcb_xfixes_query_version_reply_t *version =
        xcb_xfixes_query_version_reply(connection, xcb_xfixes_query_version(connection, 2, 0), NULL);
    bool has_regions = version && version->major_version >= 2;
    free(version);
    return has_regions ? damage->first_event + XCB_DAMAGE_NOTIFY : 0;
}

static void connect_server(struct tgl_x11_display *display) {
    TGL_AVOID_STDIO;
    xcb_connection_t *connection = xcb_connect(*display->name ? display->name : NULL, NULL);
    display->socket = tgl_descriptor_keep(xcb_get_file_descriptor(connection));
    xcb_prefetch_extension_data(connection, &xcb_shm_id);
    xcb_prefetch_extension_data(connection, &xcb_damage_id);
    xcb_prefetch_extension_data(connection, &xcb_xfixes_id);
    display->server = (struct tgl_x11_server){connection, can_pass_memory(connection), enable_damage(connection)};
    display->lacks_shared_memory = !display->server.passes_memory;
}

static void tell_listeners(struct tgl_x11_display *display, const xcb_generic_event_t *event) {
    for (struct tgl_x11_listener *listener = display->listeners; listener; listener = listener->next)
        listener->on_event(listener->user, event);
}

bool tgl_x11_display_proceed(struct tgl_x11_display *display) {
    assert(served_display == display);
    display->progress_ns = tgl_now_ns();
    if (display->has_ended)
        return false;
    const bool is_ours = tgl_descriptor_number(&display->socket) >= 0;
    if (is_ours && !xcb_connection_has_error(display->server.connection))
        return true;
    /* xcb_disconnect() would shut down and close the number, so a connection whose socket is gone is left as it is.
     * From here on, requests go to one that is in an error state, as xcb gives for a bad name. */
    if (is_ours)
        xcb_disconnect(display->server.connection);
    display->socket = (struct tgl_descriptor){0};
    display->server.connection = xcb_connect("no display", NULL);
    display->has_ended = true;
    tell_listeners(display, NULL);
    return false;
}

/* Hands on this event, and those that xcb has read with it. Returns false if it is NULL. */
static bool take_events(struct tgl_x11_display *display, xcb_generic_event_t *first) {
    const bool any = first != NULL;
    for (xcb_generic_event_t *event = first; event; event = xcb_poll_for_queued_event(display->server.connection)) {
        tell_listeners(display, event);
        free(event);
    }
    return any;
}

/* xcb's own wait would read from the number after it has slept, whatever that stands for by then. */
void tgl_x11_display_sync(struct tgl_x11_display *display) {
    if (!tgl_x11_display_proceed(display))
        return;
    xcb_connection_t *connection = display->server.connection;
    const unsigned sequence = xcb_get_input_focus(connection).sequence;
    xcb_flush(connection);
    void *reply = NULL;
    while (tgl_x11_display_proceed(display) && !xcb_poll_for_reply(connection, sequence, &reply, NULL))
        poll(&(struct pollfd){display->socket.number, POLLIN, 0}, 1, -1);
    free(reply);
    if (tgl_x11_display_proceed(display))
        take_events(display, xcb_poll_for_queued_event(connection));
}

/* Takes events, or sleeps until there are some or the bell rings. The socket is read only when it has something: the
 * end of a frame is just when an app that is done with GL may replace it. */
static void idle(struct tgl_x11_display *display) {
    /* Listeners may send requests, and xcb may read further events while it sends them. */
    while (tgl_x11_display_proceed(display)) {
        xcb_flush(display->server.connection);
        if (!take_events(display, xcb_poll_for_queued_event(display->server.connection)))
            break;
    }
    /* If the app has closed the bell, nothing rings, and the queue is looked at now and then. */
    struct pollfd watched[] = {{tgl_descriptor_number(&display->bell[0]), POLLIN, 0},
                               {display->socket.is_open ? display->socket.number : -1, POLLIN, 0}};
    if (tgl_descriptor_number(&display->bell[1]) < 0)
        watched[0].fd = -1;
    poll(watched, TGL_COUNT(watched), watched[0].fd < 0 ? (int)(PATIENCE_NS / TGL_NS_PER_MS / 2) : -1);
    char rings[64];
    if (watched[0].revents)
        recv(tgl_descriptor_number(&display->bell[0]), rings, sizeof rings, MSG_DONTWAIT);
    if (watched[1].revents && tgl_x11_display_proceed(display))
        take_events(display, xcb_poll_for_event(display->server.connection));
}

static void free_display(struct tgl_x11_display *display) {
    assert(!display->listeners);
    if (tgl_x11_display_proceed(display))
        xcb_disconnect(display->server.connection);
    tgl_descriptor_close(&display->bell[0]);
    tgl_descriptor_close(&display->bell[1]);
    free(display->name);
    free(display);
}

static void *serve(void *user) {
    struct tgl_x11_display *display = user;
    served_display = display;
    connect_server(display);
    pthread_mutex_lock(&lock);
    while (display->holds || display->queue) {
        struct tgl_x11_task *task = display->queue;
        if (task) {
            display->queue = task->next;
            task->is_queued = false;
        }
        pthread_mutex_unlock(&lock);
        if (task) {
            tgl_x11_display_proceed(display);
            task->run(task->user);
        } else {
            idle(display);
        }
        pthread_mutex_lock(&lock);
        if (task) {
            display->tasks_done++;
            pthread_cond_broadcast(&task_done);
        }
    }
    struct tgl_x11_display **place = &displays;
    while (*place != display)
        place = &(*place)->next;
    *place = display->next;
    pthread_mutex_unlock(&lock);
    free_display(display);
    return NULL;
}

static void ring(struct tgl_x11_display *display) {
    send(tgl_descriptor_number(&display->bell[1]), "", 1, MSG_DONTWAIT | MSG_NOSIGNAL);
}

static struct tgl_x11_display *start_display(const char *name) {
    TGL_AVOID_STDIO;
    struct tgl_x11_display *display = TGL_NEW(struct tgl_x11_display);
    display->name = tgl_checked(strdup(name));
    int ends[2] = {-1, -1};
    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends);
    display->bell[0] = tgl_descriptor_keep(ends[0]);
    display->bell[1] = tgl_descriptor_keep(ends[1]);
    display->next = displays;
    displays = display;
    tgl_thread_start("telegl-x11", serve, display);
    return display;
}

/* The thread may sleep through the loss of its descriptors, so the bell is looked at here. */
static bool can_serve(const struct tgl_x11_display *display, const char *name) {
    return strcmp(display->name, name) == 0 && !display->has_ended && tgl_descriptor_number(&display->bell[1]) >= 0;
}

struct tgl_x11_display *tgl_x11_display_hold(const char *name) {
    name = name ? name : "";
    pthread_mutex_lock(&lock);
    struct tgl_x11_display *display = displays;
    while (display && !can_serve(display, name))
        display = display->next;
    if (!display)
        display = start_display(name);
    display->holds++;
    pthread_mutex_unlock(&lock);
    return display;
}

void tgl_x11_display_release(struct tgl_x11_display *display) {
    pthread_mutex_lock(&lock);
    assert(display->holds > 0);
    if (!--display->holds)
        ring(display);
    pthread_mutex_unlock(&lock);
}

bool tgl_x11_display_run(struct tgl_x11_display *display, struct tgl_x11_task *task) {
    assert(served_display != display);
    pthread_mutex_lock(&lock);
    /* An idle thread is not stuck, however long ago it last did something. */
    if (display->tasks_done == display->tasks_queued)
        display->progress_ns = tgl_now_ns();
    if (!task->is_queued) {
        struct tgl_x11_task **end = &display->queue;
        while (*end)
            end = &(*end)->next;
        *end = task;
        task->next = NULL;
        task->is_queued = true;
        task->place = ++display->tasks_queued;
    }
    const uint64_t place = task->place;
    pthread_mutex_unlock(&lock);
    ring(display);
    pthread_mutex_lock(&lock);
    for (uint64_t until_ns;
         display->tasks_done < place && (until_ns = display->progress_ns + PATIENCE_NS) > tgl_now_ns();) {
        const struct timespec until = tgl_timespec(until_ns);
        pthread_cond_clockwait(&task_done, &lock, CLOCK_MONOTONIC, &until);
    }
    const bool has_run = display->tasks_done >= place;
    pthread_mutex_unlock(&lock);
    return has_run;
}

bool tgl_x11_display_may_pass_memory(const struct tgl_x11_display *display) {
    return !display->lacks_shared_memory;
}

const struct tgl_x11_server *tgl_x11_display_server(const struct tgl_x11_display *display) {
    assert(served_display == display);
    return &display->server;
}

void tgl_x11_display_listen(struct tgl_x11_display *display, struct tgl_x11_listener *listener) {
    assert(served_display == display);
    listener->next = display->listeners;
    display->listeners = listener;
    if (display->has_ended)
        listener->on_event(listener->user, NULL);
}

void tgl_x11_display_unlisten(struct tgl_x11_display *display, struct tgl_x11_listener *listener) {
    assert(served_display == display);
    struct tgl_x11_listener **place = &display->listeners;
    while (*place != listener)
        place = &(*place)->next;
    *place = listener->next;
}

void tgl_x11_displays_forget(void) {
    for (struct tgl_x11_display *display = displays; display; display = display->next) {
        tgl_descriptor_close(&display->socket);
        tgl_descriptor_close(&display->bell[0]);
        tgl_descriptor_close(&display->bell[1]);
    }
    displays = NULL;
    pthread_mutex_init(&lock, NULL);
    pthread_cond_init(&task_done, NULL);
}
