/* Whether the raster position is valid, which apps that draw labels ask after each glRasterPos.
 *
 * Invariant: it is set only if the point is so far inside or outside the view volume that no driver's rounding could
 * say otherwise, and nothing but that volume clips it. */
#pragma once

#include "client/libGL/state/context_state.h"

void tgl_raster_position_set(struct tgl_context *ctx, double x, double y, double z, double w);
