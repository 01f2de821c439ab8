/* GL contexts, fences and images as GLX and EGL see them. Errors are EGL's codes. */
#pragma once

#include "proto/telegl.pb-c.h"

#include <stdbool.h>
#include <stdint.h>

struct tgl_context;
struct tgl_fence;
struct tgl_surface;

/* The GL function of that name, or NULL. */
void *tgl_gl_function(const char *name);

/* One round trip. The ids in the request are filled in here. The server's driver judges versions and flags. */
struct tgl_context *tgl_context_create(const Tgl__ContextCreate *request, struct tgl_context *share, int *egl_error);

/* A context that is current somewhere lives on until it is released. */
void tgl_context_destroy(struct tgl_context *context);

/* Binds to this thread, and releases what was bound; all may be NULL. Never waits. Holds the surfaces while they are
 * bound. Returns false, and changes nothing, if the context is current in another thread. */
bool tgl_context_make_current(struct tgl_context *context, struct tgl_surface *draw, struct tgl_surface *read);

struct tgl_context *tgl_context_current(void);

/* Ends the frame in this thread's context, if it has one, and swaps the surface. */
void tgl_context_swap(struct tgl_surface *surface);

/* glFlush and glFinish on this thread's context, if it has one. Finishing also waits for frames to be shown. */
void tgl_context_flush_current(void);
void tgl_context_finish_current(void);

/* eglBindTexImage and eglReleaseTexImage in this thread's context. */
void tgl_context_bind_tex_image(struct tgl_surface *surface, bool bind);

/* Gives level 0 of the texture bound to the target these pixels: BGRA, tightly packed. Leaves all other state alone. */
void tgl_context_load_texture(uint32_t target, bool has_alpha, int width, int height, const void *pixels);

/* Signals when all that this thread's context has been given so far is done. */
struct tgl_fence *tgl_fence_create(void);
/* Any thread, with or without a context; no round trip. True if it signalled, or if the session is lost. */
bool tgl_fence_wait(struct tgl_fence *fence, uint64_t timeout_ns);
/* Makes the later work of this thread's context wait for it on the server. */
void tgl_fence_wait_on_server(struct tgl_fence *fence);
/* Safe while other threads wait on it. */
void tgl_fence_destroy(struct tgl_fence *fence);

/* One round trip. The id, cast to a pointer, is the EGLImage that GL functions take. 0 on failure. */
uint32_t tgl_image_create(struct tgl_context *context, uint32_t target, uint32_t name, int level, int z_offset,
                          int *egl_error);
void tgl_image_destroy(uint32_t image);
