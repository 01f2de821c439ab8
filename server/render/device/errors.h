/* GL errors and debug output. The app gets the errors of its own calls, oldest first, and none from the worker's.
 *
 * GL has one error flag for both, so the worker takes the app's error out of the driver and keeps it before any call
 * of its own that may fail. Such a stretch of calls is a probe. The context must be current for all of these. */
#pragma once

#include "server/render/device/driver_context.h"

/* Takes the driver's error, keeps it for the app unless an older one waits, and returns it. */
GLenum tglr_errors_collect(struct tglr_driver_context *driver);
/* The oldest error that the app has not been told, which is then forgotten. */
GLenum tglr_error_take(struct tglr_driver_context *driver);
/* An error that the driver did not raise itself takes its turn behind those that it did. */
void tglr_error_raise(struct tglr_driver_context *driver, GLenum error);

/* Around calls of the worker's own that may fail, never between glBegin and glEnd. The end returns their first error.
 */
struct tglr_probe {
    bool stopped_output;
};
struct tglr_probe tglr_probe_begin(struct tglr_driver_context *driver);
GLenum tglr_probe_end(struct tglr_driver_context *driver, struct tglr_probe probe);

/* Starts or stops pushing the driver's debug messages to the client. */
void tglr_debug_forward(struct tglr_driver_context *driver, bool forwards);
