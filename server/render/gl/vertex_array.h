/* Vertex array objects, and the buffers that they hold. A call that may change an attachment only marks its point.
 * The driver is asked what is really there when a buffer has been deleted, so a call that failed leaves no wrong
 * record, and an app that deletes nothing pays for one OR.
 *
 * The invariant: every point that is not marked holds the buffer that the driver has there. */
#pragma once

#include "server/render/gl/session_state.h"

/* Points are the array numbers of wire.h, where a generic number is that of a binding; and this one. */
enum { TGLR_ELEMENT_POINT = 63 };
static_assert((int)TGL_ARRAYS < (int)TGLR_ELEMENT_POINT, "a mask of 64 bits has room for all points");
#define TGLR_FIXED_POINTS ((UINT64_C(1) << TGL_ARRAYS) - (UINT64_C(1) << TGL_GENERIC_ARRAYS))
#define TGLR_ELEMENT_POINTS (UINT64_C(1) << TGLR_ELEMENT_POINT)

/* The mask of so many generic bindings. */
static inline uint64_t tglr_generic_points(GLuint first, GLsizei count) {
    if (first >= TGL_GENERIC_ARRAYS || count <= 0)
        return 0;
    return (uint32_t)(((UINT64_C(1) << TGL_MIN(count, TGL_GENERIC_ARRAYS)) - 1) << first);
}

struct tglr_vertex_array {
    struct tglr_object object; /* Its attachments go by point plus 1. */
    struct tglr_context *context;
    uint64_t changed_points; /* If there are any, it is on the context's list. */
    LIST_ENTRY(tglr_vertex_array) in_changed;
    uint64_t buffered_epoch; /* 1 more than the epoch in which all its enabled arrays were seen to have buffers. */
};

/* Not between glBegin and glEnd. */
struct tglr_vertex_array *tglr_vertex_array_bound(struct tglr_context *context);
/* After a call that may have bound another. */
void tglr_vertex_array_rebound(struct tglr_call *call);

/* After a call that may have changed these points: of the bound object, or of the one with that driver's name. */
void tglr_vertex_array_changed(struct tglr_call *call, uint64_t points);
void tglr_vertex_array_changed_named(struct tglr_call *call, GLuint name, uint64_t points);

static inline void tglr_vertex_array_follow_bind(struct tglr_call *call, GLenum target) {
    if (target == GL_ELEMENT_ARRAY_BUFFER)
        tglr_vertex_array_changed(call, TGLR_ELEMENT_POINTS);
}

/* After glPushClientAttrib or glPopClientAttrib. The stack holds the buffers that it would restore. */
void tglr_client_stack_follow(struct tglr_call *call, GLbitfield pushed);

/* Brings all the context's objects up to date. It must be current, and in a probe. */
void tglr_vertex_arrays_survey(struct tglr_context *context);

void tglr_vertex_array_free(struct tglr_session *session, struct tglr_object *object);
