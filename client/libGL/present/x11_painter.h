/* Puts images in one X drawable through the display's connection, and follows the drawable's events. Display thread
 * only. */
#pragma once

#include "client/libGL/present/output.h"
#include "client/libGL/present/x11_image.h"
#include "client/libGL/present/x11_overdraw.h"

/* What the drawable is still to be given. Several updates merge into one while the server is silent. */
struct tgl_x11_job {
    struct tgl_damage drawn;      /* By GL, so it replaces X drawing. */
    struct tgl_damage touched_up; /* It spares X drawing. */
    bool erases_overdraw;
};

struct tgl_x11_painter {
    struct tgl_x11_display *display;
    struct tgl_output *output;
    xcb_drawable_t drawable;
    _Atomic bool may_have_new_size; /* Any thread. The app's side clears it. */

    /* Private. */
    struct tgl_x11_listener listener;
    struct tgl_x11_overdraw overdraw;
    bool needs_repaint;
    struct tgl_x11_image *image; /* Held. */
    uint32_t segment;            /* The image in the server, or 0 without MIT-SHM. */
};

/* The first three fields must be set. */
void tgl_x11_painter_start(struct tgl_x11_painter *painter);
void tgl_x11_painter_stop(struct tgl_x11_painter *painter);

/* Takes the damage out of the job, and repaints what was exposed. Returns once the server has done so. */
void tgl_x11_painter_paint(struct tgl_x11_painter *painter, struct tgl_x11_image *image, xcb_gcontext_t gc,
                           struct tgl_x11_job *job);
