/* Predicts that calls raise no error, for `--errors auto`. A call's form is its function, its enums, the ranges of its
 * numbers and the state that its validity usually rests on. One that the driver has accepted is taken to be good again.
 * A call of a kind that has no such form can still be a habit: the app has made it with the very same arguments, and
 * without an error, in frames that lie apart.
 *
 * Invariant: a prediction only lets glGetError answer before the driver has. No record depends on it, and the driver's
 * error still arrives. It is then counted as late, and every form that may have raised it waits from then on. */
#pragma once

#include "client/libGL/state/context_state.h"
#include "client/libGL/state/key.h"

#include <float.h>

struct tgl_predictions *tgl_predictions_new(void);
void tgl_predictions_free(struct tgl_predictions *predictions);

/* Before a call is written, if the context predicts errors. The form may be no key. */
void tgl_predict(struct tgl_context *ctx, enum tgl_function function, tgl_key form);
/* After it, in such a context, if the call may still have failed. */
void tgl_predict_habit(struct tgl_context *ctx, enum tgl_function function, tgl_key form);

/* Before a call that allocates so many bytes more. However valid it is, it may find the device or the tenant's quota
 * full. The size is worked out only if it matters. */
void tgl_predict_allocation(struct tgl_context *ctx, double bytes);
#define TGL_ALLOCATES(ctx, bytes) tgl_predict_allocation(ctx, (ctx)->predictions ? (double)(bytes) : DBL_MAX)

/* Whether a call since the last glGetError was only predicted to be good. */
bool tgl_predictions_are_open(const struct tgl_context *ctx);
/* For a glGetError that waits. */
void tgl_predictions_explain_wait(const struct tgl_context *ctx);
/* For a glGetError that relies on those. Has the driver's error pushed, if there is one after all. */
void tgl_predictions_verify(struct tgl_context *ctx);

/* At the end of each glGetError. Learns from its result. Returns that, or else an error that came late. */
GLenum tgl_predictions_close(struct tgl_context *ctx, GLenum error);
