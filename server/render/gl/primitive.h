/* Keeps track of whether the driver is between glBegin and glEnd, where the worker may not ask it anything.
 *
 * Asking whether it is there would itself be an error that the app gets. So the worker finds out before a glBegin
 * whether the driver will accept it, by trying an empty primitive. The answer holds until a call that is not
 * TGLR_NEUTRAL, so a run of primitives needs one trial.
 *
 * A glBegin in a display list cannot be tried, and is taken to succeed. If it did not, the worker is only too
 * careful: it asks nothing until glEnd, or until the app makes a call that is an error inside a primitive, which is
 * then checked. */
#pragma once

#include "server/render/gl/session_state.h"

/* In place of the driver's functions. */
void tglr_primitive_begin(struct tglr_call *call, GLenum mode);
void tglr_primitive_end(struct tglr_call *call);

/* Before a call of display lists, which may leave a primitive open. Always true. */
bool tglr_primitive_prepare_for_lists(struct tglr_call *call);

/* A display list's glBegin is taken to succeed, until this asks the driver. */
void tglr_primitive_check(struct tglr_call *call);
