/* Pictures in the pixel format of an X drawable. */
#pragma once

#include "client/libGL/present/shared_memory.h"
#include "common/descriptor.h"
#include "common/frames/damage.h"
#include "common/frames/kernels.h"

#include <xcb/xcb.h>

struct tgl_x11_format {
    uint8_t depth;
    struct tgl_pixel_format pixel;
    bool has_alpha;
    bool is_big_endian;
    bool is_bgra; /* As frames are, so they need no conversion. */
};

/* A server may offer visuals with red and blue exchanged. Unless a compositor converts them, their pixels go to the
 * screen as they are, and look wrong there. So the visuals that we pick for an app are those of the lowest rank. */
enum tgl_x11_visual_rank { TGL_X11_DEFAULT_VISUAL, TGL_X11_SCREEN_MASKS, TGL_X11_OTHER_MASKS, TGL_X11_NO_MASKS };
enum tgl_x11_visual_rank tgl_x11_visual_rank(const xcb_screen_t *screen, const xcb_visualtype_t *visual);

/* A pixmap has no visual, so it passes that of its config. If that is not of this depth, the depth's best stands in.
 * False if frames cannot be shown in that format. */
bool tgl_x11_format_find(struct tgl_x11_format *format, const xcb_setup_t *setup, uint8_t depth, xcb_visualid_t visual);

/* One round trip. Fills the picture from the drawable's top left corner; false if the server refuses. */
bool tgl_x11_read_picture(xcb_connection_t *connection, xcb_drawable_t drawable, const struct tgl_x11_format *format,
                          const struct tgl_picture *picture);

/* The presenter paints an image, and other threads send it. It is counted, since a resize may replace it while the
 * display's thread still waits for the server. */
struct tgl_x11_image {
    _Atomic unsigned holds;
    struct tgl_x11_format format;
    struct tgl_picture canvas;            /* BGRA. It lies in `pixels` itself if that is the drawable's format. */
    uint32_t padded_width, padded_height; /* Whole tiles. */
    struct tgl_shared_memory pixels, separate_canvas;
    struct tgl_descriptor descriptor; /* Of `pixels`, for MIT-SHM; none once it has been passed on. */
};

/* With one hold. NULL if there is no memory. */
struct tgl_x11_image *tgl_x11_image_new(const struct tgl_x11_format *format, uint32_t width, uint32_t height,
                                        bool shareable);
/* Both take NULL. */
struct tgl_x11_image *tgl_x11_image_hold(struct tgl_x11_image *image);
void tgl_x11_image_release(struct tgl_x11_image *image);

static inline struct tgl_rectangle tgl_x11_image_area(const struct tgl_x11_image *image) {
    return (struct tgl_rectangle){0, 0, image->canvas.width, image->canvas.height};
}

/* Brings the pixels up to date with the canvas. The area begins on a tile. */
void tgl_x11_image_convert(struct tgl_x11_image *image, struct tgl_rectangle area);

/* Sends as many rows from the top of the area as fit in one PutImage, and takes them out of the area. The request is a
 * checked one. */
xcb_void_cookie_t tgl_x11_image_put_rows(const struct tgl_x11_image *image, xcb_connection_t *connection,
                                         xcb_drawable_t drawable, xcb_gcontext_t gc, struct tgl_rectangle *area);

/* One round trip. Sends all of the image. */
void tgl_x11_image_put(const struct tgl_x11_image *image, xcb_connection_t *connection, xcb_drawable_t drawable);
