/* One of the app's contexts as the driver has it: what it offers, and the two modes in which the worker cannot use
 * it freely. Between glBegin and glEnd nearly every call is an error, which the app would get. While a display list
 * is being compiled, most calls are recorded in the app's list instead of being run.
 *
 * The invariant is that the worker's own calls leave no trace in either mode. So it asks nothing while in_primitive
 * is set, and while list_mode is set it makes only calls that GL runs at once: queries, buffer and vertex array
 * calls, and pixel store modes. gl/primitive.h and gl/list.h keep the two fields true. */
#pragma once

#include "common/id_map.h"
#include "server/render/device/worker.h"

struct tglr_driver_context {
    struct tglr_worker *worker;
    uint32_t id; /* The client's. */
    EGLContext egl;
    bool in_primitive;
    GLenum list_mode; /* 0 unless a list is being compiled. */

    /* Fixed once the context is made. */
    bool is_es, is_core, loses_on_reset, flushes_on_release;
    unsigned version;       /* 10 * major + minor */
    unsigned pname_edition; /* The client's; see common/gl/pnames.h. */
    char *extensions;
    struct tgl_id_map pnames; /* The constants, bindings and basic state that glGet accepts. */

    struct tglr_error_state {
        GLenum oldest; /* Taken from the driver, and not yet told. */
        bool has_debug_output;
        _Atomic int muted; /* Open probes. The driver may call the debug callback on any thread. */
    } errors;
};

/* Makes an EGL context current, unless it is. The caller sets worker->current. Ends the session if it fails. */
bool tglr_egl_bind(struct tglr_worker *worker, EGLContext context, EGLSurface draw, EGLSurface read);

/* Makes whichever context is bound next see all the work of the bound one, which must not be in a primitive. On the
 * GPU path it is the GPU that waits for that work, and otherwise this thread.
 *
 * There, binding does it for an app's context by itself. So the GPU runs the work of all contexts in the order of the
 * stream, provided that each of the worker's own hands over after its work. */
void tglr_egl_hand_over(struct tglr_worker *worker);
/* Starts the bound context's work, and gives a fence for its end. Gives none if the work is done on return. */
EGLSync tglr_egl_fence(struct tglr_worker *worker);
/* At the session's end. */
void tglr_egl_release(struct tglr_worker *worker);

/* Fails the session, in the way that it may survive, if the driver says that this context was lost in a reset. The
 * context must be current. `is_known` says that the driver has raised GL_CONTEXT_LOST. */
void tglr_driver_check_reset(struct tglr_driver_context *driver, bool is_known);

bool tglr_driver_has(const struct tglr_driver_context *driver, GLenum pname);

/* The value of one of those pnames. It is 0 if the context lacks the pname, and between glBegin and glEnd. */
GLint tglr_driver_integer(const struct tglr_driver_context *driver, GLenum pname);

/* Asks the driver whether it is between glBegin and glEnd, and corrects in_primitive. If it is, asking raises
 * GL_INVALID_OPERATION, so this is only for when the app's own call has earned that error. */
bool tglr_driver_check_primitive(struct tglr_driver_context *driver);
