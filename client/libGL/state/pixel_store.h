/* The pixel store modes, which say how an image lies in the app's memory.
 *
 * Invariant: they are always known, and only ever have values that the app gave. They bound what is read from the app's
 * memory and written to it, so the server must not be able to choose them. */
#pragma once

#include "client/libGL/state/calls.h"
#include "client/libGL/state/mirror.h"

/* A driver may answer for a mode that its version of GLES lacks, and still refuse to set it. */
tgl_check tgl_pixel_store_check(struct tgl_context *ctx, GLenum pname, double value);
void tgl_pixel_store_set(struct tgl_context *ctx, GLenum pname, double value);
/* Makes the call too, if the context has that mode and it differs. */
void tgl_pixel_store_change(struct tgl_context *ctx, GLenum pname, GLint value);
struct tgl_pixel_store tgl_pixel_store_get(struct tgl_context *ctx, enum tgl_pixel_direction direction);

/* After a call that some drivers apply to the compressed block modes and some do not: asks which of the two it is. */
void tgl_pixel_store_settle(struct tgl_context *ctx, const struct tgl_pixel_store before[2],
                            const struct tgl_pixel_store if_applied[2]);
