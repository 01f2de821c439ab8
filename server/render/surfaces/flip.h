/* A swap that exchanges the back pbuffer with the last frame's needs no copy, so nothing waits for the renderer. The
 * app must still find its old picture there, though. So a surface flips only if its last frame began by clearing every
 * buffer, and if the next one does not, what it has not cleared is copied back before it can look. */
#pragma once

#include "server/render/calls/call.h"

struct tgl_render_surface;

/* The masks are as glClear takes them. */
struct tgl_flip {
    bool is_untouched; /* Since the swap, it has only been cleared. */
    bool is_stale;     /* The swap was a flip. */
    GLbitfield cleared;
};

/* Whether the swap in hand may flip. */
bool tgl_flip_is_promising(struct tgl_session *session, const struct tgl_render_surface *surface);

/* Before anything but a clear reads or writes the surface. It may bind the helper context. */
void tgl_flip_touch(struct tgl_session *session, struct tgl_render_surface *surface);
/* The same for the surfaces of the call's context, which stays bound. */
void tgl_flip_touch_current(struct tgl_call *call);

/* Before glClear. False if the session has ended. */
bool tgl_flip_follow_clear(struct tgl_call *call, GLbitfield mask);
void tgl_flip_follow_conditional_rendering(struct tgl_call *call);
