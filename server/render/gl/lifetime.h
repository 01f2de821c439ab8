/* Decides when a deleted object is really gone. Until then its storage counts against the quota, and glGet names it.
 *
 * Attachments to framebuffers, textures and feedback objects are always counted. Those of vertex array objects, and
 * the bindings of contexts, are counted late, by a survey that asks the driver. The invariant is that a shared
 * object is freed only straight after a survey of its whole group. A context that has run no call since its last
 * survey needs none, so with a single context a deletion costs next to nothing. One that is between glBegin and
 * glEnd cannot be asked, and then everything waits until the end of its next batch. */
#pragma once

#include "server/render/gl/session_state.h"

/* What another context binds there, or NULL. That context may be left current. */
struct tglr_object *tglr_lifetimes_bound(struct tglr_context *context, GLenum pname);

/* After a glDelete call, with the driver's names. */
void tglr_objects_deleted(struct tglr_call *call, enum tgl_class kind, GLsizei count, const GLuint *names);

/* Frees all deleted objects that nothing holds. False if that could not be told. The current context stays so. */
bool tglr_objects_collect(struct tglr_share_group *group);

/* Before a context runs calls, and after. */
void tglr_lifetimes_begin_batch(struct tglr_context *context);
void tglr_lifetimes_end_batch(struct tglr_context *context);
/* Once the driver's context is destroyed. */
void tglr_lifetimes_leave_context(struct tglr_context *context);
