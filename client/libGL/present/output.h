/* What a window system gives to a surface. Each kind of output begins with this struct. */
#pragma once

#include "common/frames/damage.h"

#include <stdatomic.h>

struct tgl_output_calls;
struct tgl_surface;

struct tgl_output {
    const struct tgl_output_calls *calls;
    bool shows_alpha, is_window;
    bool shares_connection; /* With the app, so nothing may be shown once the app has let go of the surface. */
    uint32_t refresh_hz;    /* 0 if unknown. */
    _Atomic bool gone;
    _Atomic bool exposed; /* The display has lost pixels, and `show` would mend them. */

    /* The surface sets these. Frames of another size were asked for before the last resize. */
    struct tgl_surface *surface;
    _Atomic uint32_t surface_width, surface_height;
};

struct tgl_output_calls {
    /* App threads. Without `ask`, gives the size from the events so far, and never waits. */
    void (*get_size)(struct tgl_output *output, bool ask, uint32_t *width, uint32_t *height);
    /* App threads; may be NULL. Fills the picture with what the drawable holds; false if it cannot be read. */
    bool (*read)(struct tgl_output *output, const struct tgl_picture *picture);
    /* App threads; may be NULL. After each frame; waits while the display wants no more, if it is to be followed. */
    void (*pace)(struct tgl_output *output, bool follows_display);
    /* App threads. The app's connection may not be used from now on. */
    void (*detach)(struct tgl_output *output);

    /* Presenter thread. Memory for a picture, in whole tiles, that replaces the one before. False if there is none. */
    bool (*make_canvas)(struct tgl_output *output, uint32_t width, uint32_t height, struct tgl_picture *canvas);
    /* Presenter thread. Takes the damage out, and returns once the display has it and the canvas may change. */
    void (*show)(struct tgl_output *output, const struct tgl_picture *canvas, struct tgl_damage *damage);

    /* Once nothing else uses the output. */
    void (*close)(struct tgl_output *output);
};
