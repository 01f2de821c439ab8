/* The objects that GLX and EGL hand to the app. A handle from the app is looked up before it is used, so a stale or
 * wild one gives an error and not a crash. Any thread.
 *
 * No lock is held when these return, nor while an object is destroyed. That matters: a request on the app's X
 * connection may wait for another thread that holds XLockDisplay and is about to call us. */
#pragma once

#include <stdbool.h>

enum tgl_handle_kind {
    TGL_HANDLE_XLIB_DISPLAY,
    TGL_HANDLE_GLX_SCREEN,
    TGL_HANDLE_GLX_CONTEXT,
    TGL_HANDLE_GLX_DRAWABLE,
    TGL_HANDLE_EGL_DISPLAY,
    TGL_HANDLE_EGL_CONTEXT,
    TGL_HANDLE_EGL_SURFACE,
    TGL_HANDLE_EGL_SYNC,
    TGL_HANDLE_EGL_IMAGE,
    TGL_HANDLE_KINDS
};

/* Each object begins with this, and comes from malloc. */
struct tgl_handle {
    struct tgl_handle *next;
    enum tgl_handle_kind kind;
    _Atomic unsigned holds;
    unsigned generation;
    const void *owner;             /* Its display. */
    void (*destroy)(void *object); /* Runs before the memory is freed. May be NULL. */
    const void *_Atomic bound_by;  /* The thread in which it was last made current, until that lets go. */
    void *label;                   /* EGL_KHR_debug */
};

/* Runs under the lock, so it may only look at memory. */
typedef bool tgl_handle_test(const void *object, const void *key);

/* Gives a new object one hold, which is the list's. */
void tgl_handle_init(void *object, enum tgl_handle_kind kind, const void *owner, void (*destroy)(void *object));
void tgl_handle_publish(void *object);

/* Publishes it, unless another object passes the test. Returns whichever is listed, held; the loser is destroyed. */
void *tgl_handle_publish_unique(void *object, tgl_handle_test *test, const void *key);

/* Both return a held object, or NULL. With a NULL owner, any will do. */
void *tgl_handle_find(enum tgl_handle_kind kind, const void *owner, const void *address);
void *tgl_handle_search(enum tgl_handle_kind kind, tgl_handle_test *test, const void *key);

/* Takes it off the list, if it is there. It lives on while it is held. */
void tgl_handle_withdraw(void *object);

/* Calls `visit` on each object of this owner, or of any after NULL. It may withdraw them. */
void tgl_handle_visit(enum tgl_handle_kind kind, const void *owner, void (*visit)(void *object));

/* Both take NULL. */
void *tgl_handle_hold(void *object);
void tgl_handle_drop(void *object);

/* True in the child of a fork for the parent's objects, which have nothing behind them on the server. */
bool tgl_handle_is_inherited(const void *object);

/* Marks a variable whose hold ends with its scope. */
#define TGL_HELD __attribute__((cleanup(tgl_handle_drop_variable)))
void tgl_handle_drop_variable(void *variable);
