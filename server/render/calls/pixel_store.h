/* The driver's pixel store modes. Sizes are worked out from what the driver has, never from what the client says it
 * has. An image may travel in another layout than the app's; the modes are then changed for that one call, and are
 * the app's again before the next. glPixelStorei is never compiled into a display list, so that holds there too. */
#pragma once

#include "server/render/calls/call.h"

/* Refuses the call if the driver does not tell. */
struct tgl_pixel_store tglr_driver_pixel_store(struct tglr_call *call, enum tgl_pixel_direction direction);

/* Gives the driver other modes until the end of the call. `now` is what it has. */
void tglr_pixel_store_override(struct tglr_call *call, enum tgl_pixel_direction direction,
                               const struct tgl_pixel_store *now, const struct tgl_pixel_store *wanted);
/* For a call that takes one pixel, to which no mode applies. Mesa would skip rows all the same, and read past it. */
bool tglr_pixel_store_suspend(struct tglr_call *call);
/* When the call ends. */
void tglr_pixel_store_restore(struct tglr_call *call);
