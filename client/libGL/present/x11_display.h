/* A connection of our own to an X server, shared by all outputs on it, and a thread that takes its events. */
#pragma once

#include "client/libGL/present/output.h"

#include <pthread.h>
#include <xcb/xcb.h>

/* A drawable that the display's events are matched against. The fields after `drawable` need the display's lock. */
struct tgl_x11_watch {
    struct tgl_output *output;
    xcb_drawable_t drawable;
    uint32_t width, height;
    bool on_screen; /* The drawable holds this output's last frame, but for what is exposed. */
    struct tgl_x11_watch *next;
};

struct tgl_x11_display {
    xcb_connection_t *connection;
    bool passes_memory; /* MIT-SHM 1.2, on a local socket. */
    uint32_t refresh_hz;
    pthread_mutex_t lock;

    /* Private. */
    char *name;
    unsigned holds;
    struct tgl_x11_watch *watches;
    pthread_t thread;
    xcb_window_t mailbox; /* Changes to its property mark places in the stream of events. */
    pthread_cond_t caught_up;
    uint32_t marks_sent, marks_seen;
    struct tgl_x11_display *next;
};

/* NULL if the server cannot be reached. */
struct tgl_x11_display *tgl_x11_display_hold(const char *name);
void tgl_x11_display_release(struct tgl_x11_display *display);

/* Starts to follow the drawable, and fills in its size. False if it does not exist. */
bool tgl_x11_display_watch(struct tgl_x11_display *display, struct tgl_x11_watch *watch);
void tgl_x11_display_unwatch(struct tgl_x11_display *display, struct tgl_x11_watch *watch);

/* One round trip. On return, the watches know of all that the server had done before the call. */
void tgl_x11_display_catch_up(struct tgl_x11_display *display);

/* Notes that the watch is about to draw. Returns false if the drawable does not hold its last frame. */
bool tgl_x11_display_claim(struct tgl_x11_display *display, struct tgl_x11_watch *watch);

/* In the child of a fork: lets go of the connections without a word to the server. */
void tgl_x11_displays_forget(void);
