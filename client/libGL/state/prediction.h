/* Predicts that calls raise no error, for `--errors auto`. A call's form is its function, its enums, the ranges of its
 * numbers and the state that its validity usually rests on. One that the driver has accepted is taken to be good again.
 *
 * Invariant: a prediction only lets glGetError answer before the driver has. No record depends on it, and the driver's
 * error still arrives. It is then counted as late, and every form that may have raised it waits from then on. */
#pragma once

#include "client/libGL/state/context_state.h"
#include "client/libGL/state/key.h"

#include <float.h>

struct tgl_predictions *tgl_predictions_new(void);
void tgl_predictions_free(struct tgl_predictions *predictions);

/* Before a call is written, if the context predicts errors. With no key, glGetError has to wait for the call. */
void tgl_predict(struct tgl_context *ctx, enum tgl_function function, tgl_key form);

/* A rough size for the annotations, which give the sides of an image with their number first. */
#define TGL_IMAGE_BYTES(dimensions, width, height, depth) (4.0 * (width) * (height) * (depth))

/* After a call that allocates. However valid it is, it may find the device or the tenant's quota full. */
void tgl_predict_allocation(struct tgl_context *ctx, double bytes);

/* Whether a call since the last glGetError was only predicted to be good. */
bool tgl_predictions_are_open(const struct tgl_context *ctx);

/* At the end of each glGetError. Learns from its result, and finds out whether an earlier one was wrong. */
void tgl_predictions_close(struct tgl_context *ctx, GLenum error);
