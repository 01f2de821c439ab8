/* What is current in this thread, in terms of GLX or EGL objects. A thread that ends lets go of it.
 *
 * The binding holds its handles, so an object that the app destroys while it is current lives until it is released. */
#pragma once

#include "client/libGL/context/context.h"
#include "client/libGL/platform/handle.h"

struct tgl_thread_binding {
    void *context, *draw, *read; /* Handles, held while they are bound. */
    void *display;
};

/* Empty unless the current context is of this kind. */
struct tgl_thread_binding tgl_thread_binding_get(enum tgl_handle_kind context_kind);

/* False, and nothing changes, if the context is current in another thread. */
bool tgl_thread_binding_set(struct tgl_thread_binding binding, struct tgl_context *context, struct tgl_surface *draw,
                            struct tgl_surface *read);
void tgl_thread_binding_clear(void);

/* Takes NULL. */
bool tgl_thread_binding_is_elsewhere(const void *object);
