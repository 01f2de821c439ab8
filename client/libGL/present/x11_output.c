/* Shows frames in an X window or pixmap. */
#include "client/libGL/present/shared_memory.h"
#include "client/libGL/present/surface.h"
#include "client/libGL/present/x11_display.h"
#include "client/libGL/stream/session.h"
#include "common/frames/kernels.h"

#include <string.h>
#include <xcb/shm.h>

/* Rows are sent in requests that every X server takes. */
enum { PUT_IMAGE_BYTES = 240 * 1024 };

struct x11_output {
    struct tgl_output base;
    xcb_connection_t *_Atomic app_connection;
    struct tgl_x11_display *display;
    struct tgl_x11_watch watch;
    xcb_gcontext_t gc;
    uint8_t depth;
    struct tgl_pixel_format format;
    bool takes_bgra;
    _Atomic bool overdrawn; /* X may have drawn over the last frame. */

    /* Presenter thread. The image is in the display's format; if that is BGRA, it is the canvas too. */
    struct tgl_shared_memory image, canvas;
    uint32_t image_width, image_height;
    xcb_shm_seg_t segment; /* 0 without MIT-SHM. */
};

static const xcb_visualtype_t *find_visual(const xcb_setup_t *setup, uint8_t depth, xcb_visualid_t id) {
    for (xcb_screen_iterator_t screen = xcb_setup_roots_iterator(setup); screen.rem; xcb_screen_next(&screen))
        for (xcb_depth_iterator_t d = xcb_screen_allowed_depths_iterator(screen.data); d.rem; xcb_depth_next(&d))
            for (xcb_visualtype_iterator_t v = xcb_depth_visuals_iterator(d.data); v.rem; xcb_visualtype_next(&v))
                if (d.data->depth == depth && v.data->_class >= XCB_VISUAL_CLASS_TRUE_COLOR &&
                    (!id || v.data->visual_id == id))
                    return v.data;
    return NULL;
}

/* A pixmap has no visual, and passes 0 for the first of its depth. */
static bool choose_format(struct x11_output *output, const xcb_setup_t *setup, xcb_visualid_t id) {
    struct tgl_pixel_format *format = &output->format;
    for (xcb_format_iterator_t f = xcb_setup_pixmap_formats_iterator(setup); f.rem; xcb_format_next(&f))
        if (f.data->depth == output->depth)
            format->bytes = f.data->bits_per_pixel / 8;
    const xcb_visualtype_t *visual = find_visual(setup, output->depth, id);
    uint32_t masks[4] = {0xff, 0xff00, 0xff0000, 0};
    if (visual)
        memcpy(masks, (uint32_t[]){visual->blue_mask, visual->green_mask, visual->red_mask}, 3 * sizeof masks[0]);
    else if (output->depth != 24 && output->depth != 32)
        return false;
    if (output->depth == 32)
        masks[3] = ~(masks[0] | masks[1] | masks[2]);
    for (size_t channel = 0; channel < 4; channel++) {
        format->bits[channel] = (uint8_t)__builtin_popcount(masks[channel]);
        format->shift[channel] = masks[channel] ? (uint8_t)__builtin_ctz(masks[channel]) : 0;
        if (format->bits[channel] > 16)
            return false;
    }
    output->base.shows_alpha = masks[3] != 0;
    output->takes_bgra = format->bytes == 4 && masks[0] == 0xff && masks[1] == 0xff00 && masks[2] == 0xff0000;
    return (format->bytes == 2 || format->bytes == 4) && setup->image_byte_order == XCB_IMAGE_ORDER_LSB_FIRST;
}

/* Through the app's connection, so that the server has done all that the app has asked for so far. */
static xcb_get_geometry_reply_t *ask_geometry(xcb_connection_t *app_connection, xcb_drawable_t drawable) {
    xcb_generic_error_t *error = NULL;
    xcb_get_geometry_reply_t *reply =
        xcb_get_geometry_reply(app_connection, xcb_get_geometry(app_connection, drawable), &error);
    free(error);
    return reply;
}

static void get_size(struct tgl_output *base, bool ask, uint32_t *width, uint32_t *height) {
    struct x11_output *output = (struct x11_output *)base;
    xcb_connection_t *app_connection = output->app_connection;
    pthread_mutex_lock(&output->display->lock);
    *width = output->watch.width;
    *height = output->watch.height;
    pthread_mutex_unlock(&output->display->lock);
    if (!ask || !app_connection || !output->base.is_window || base->gone)
        return;
    xcb_get_geometry_reply_t *geometry = ask_geometry(app_connection, output->watch.drawable);
    if (!geometry) {
        base->gone = true;
    } else if (geometry->width != *width || geometry->height != *height) {
        tgl_x11_display_catch_up(output->display);
        get_size(base, false, width, height);
    }
    free(geometry);
}

static void convert_to_bgra(uint8_t *to, const uint8_t *from, uint32_t count, const struct tgl_pixel_format *format) {
    for (size_t i = 0; i < count; i++) {
        uint32_t pixel = 0;
        memcpy(&pixel, from + i * format->bytes, format->bytes);
        for (size_t channel = 0; channel < 4; channel++) {
            uint32_t most = (1U << format->bits[channel]) - 1, value = pixel >> format->shift[channel] & most;
            to[i * 4 + channel] = most ? (uint8_t)((value * 255 + most / 2) / most) : 255;
        }
    }
}

static bool read_drawable(struct tgl_output *base, const struct tgl_picture *picture) {
    struct x11_output *output = (struct x11_output *)base;
    xcb_connection_t *connection = output->app_connection;
    output->overdrawn = true;
    if (!connection || base->gone)
        return false;
    xcb_generic_error_t *error = NULL;
    xcb_get_image_cookie_t cookie = xcb_get_image(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, output->watch.drawable, 0, 0,
                                                  (uint16_t)picture->width, (uint16_t)picture->height, UINT32_MAX);
    xcb_get_image_reply_t *image = xcb_get_image_reply(connection, cookie, &error);
    size_t stride = image ? (size_t)xcb_get_image_data_length(image) / picture->height : 0;
    bool whole = stride >= (size_t)picture->width * output->format.bytes;
    for (uint32_t y = 0; whole && y < picture->height; y++)
        convert_to_bgra(tgl_picture_at(picture, 0, y), xcb_get_image_data(image) + y * stride, picture->width,
                        &output->format);
    free(image);
    free(error);
    return whole;
}

static void detach(struct tgl_output *base) {
    ((struct x11_output *)base)->app_connection = NULL;
}

static void free_canvas(struct x11_output *output) {
    if (output->segment)
        xcb_shm_detach(output->display->connection, output->segment);
    output->segment = 0;
    tgl_shared_memory_unmap(&output->image);
    tgl_shared_memory_unmap(&output->canvas);
}

static bool map_image(struct x11_output *output, size_t size) {
    xcb_connection_t *connection = output->display->connection;
    int descriptor;
    if (!output->display->passes_memory || !tgl_shared_memory_map(&output->image, size, &descriptor))
        return tgl_shared_memory_map(&output->image, size, NULL);
    xcb_shm_seg_t segment = xcb_generate_id(connection);
    xcb_generic_error_t *error =
        xcb_request_check(connection, xcb_shm_attach_fd_checked(connection, segment, descriptor, true));
    output->segment = error ? 0 : segment;
    free(error);
    return true;
}

static bool make_canvas(struct tgl_output *base, uint32_t width, uint32_t height, struct tgl_picture *canvas) {
    struct x11_output *output = (struct x11_output *)base;
    free_canvas(output);
    output->image_width = tgl_tiles_over(width) * TGL_TILE;
    output->image_height = tgl_tiles_over(height) * TGL_TILE;
    size_t pixels = (size_t)output->image_width * output->image_height;
    if (!map_image(output, pixels * output->format.bytes) ||
        (!output->takes_bgra && !tgl_shared_memory_map(&output->canvas, pixels * 4, NULL)))
        return false;
    *canvas = (struct tgl_picture){output->takes_bgra ? output->image.bytes : output->canvas.bytes,
                                   (ptrdiff_t)output->image_width * 4, width, height};
    return true;
}

static uint8_t *image_at(const struct x11_output *output, uint32_t x, uint32_t y) {
    return output->image.bytes + ((size_t)y * output->image_width + x) * output->format.bytes;
}

static void put_through_socket(struct x11_output *output, struct tgl_rectangle area) {
    size_t stride = ((size_t)area.width * output->format.bytes + 3) / 4 * 4;
    uint32_t most_rows = TGL_MIN(area.height, (uint32_t)(PUT_IMAGE_BYTES / stride));
    uint8_t *rows = tgl_checked(malloc(most_rows * stride));
    for (uint32_t y = area.y, count; y < area.y + area.height; y += count) {
        count = TGL_MIN(most_rows, area.y + area.height - y);
        for (uint32_t i = 0; i < count; i++)
            memcpy(rows + i * stride, image_at(output, area.x, y + i), stride);
        xcb_put_image(output->display->connection, XCB_IMAGE_FORMAT_Z_PIXMAP, output->watch.drawable, output->gc,
                      (uint16_t)area.width, (uint16_t)count, (int16_t)area.x, (int16_t)y, 0, output->depth,
                      (uint32_t)(count * stride), rows);
    }
    free(rows);
}

static void put(struct x11_output *output, const struct tgl_picture *canvas, struct tgl_rectangle area) {
    for (uint32_t y = area.y; !output->takes_bgra && y < area.y + area.height; y++)
        tgl_kernels()->convert_line(image_at(output, area.x, y), tgl_picture_at(canvas, area.x, y),
                                    tgl_tiles_over(area.width) * TGL_TILE, &output->format);
    if (!output->segment) {
        put_through_socket(output, area);
        return;
    }
    xcb_shm_put_image(output->display->connection, output->watch.drawable, output->gc, (uint16_t)output->image_width,
                      (uint16_t)output->image_height, (uint16_t)area.x, (uint16_t)area.y, (uint16_t)area.width,
                      (uint16_t)area.height, (int16_t)area.x, (int16_t)area.y, output->depth, XCB_IMAGE_FORMAT_Z_PIXMAP,
                      false, output->segment, 0);
}

static void show(struct tgl_output *base, const struct tgl_picture *canvas, struct tgl_damage *damage) {
    struct x11_output *output = (struct x11_output *)base;
    xcb_connection_t *connection = output->display->connection;
    bool intact = tgl_x11_display_claim(output->display, &output->watch);
    intact &= !atomic_exchange(&output->overdrawn, false);
    /* No event tells what became of a pixmap. */
    if (!intact || !output->base.is_window)
        tgl_damage_add(damage, (struct tgl_rectangle){0, 0, canvas->width, canvas->height});
    bool any = false;
    for (struct tgl_rectangle area; tgl_damage_take(damage, canvas, &area); any = true)
        put(output, canvas, area);
    if (any)
        free(xcb_get_input_focus_reply(connection, xcb_get_input_focus(connection), NULL));
}

static void close_output(struct tgl_output *base) {
    struct x11_output *output = (struct x11_output *)base;
    tgl_x11_display_unwatch(output->display, &output->watch);
    free_canvas(output);
    xcb_free_gc(output->display->connection, output->gc);
    xcb_flush(output->display->connection);
    tgl_x11_display_release(output->display);
    free(output);
}

static bool describe_drawable(struct x11_output *output, xcb_connection_t *connection) {
    xcb_visualid_t visual = 0;
    if (output->base.is_window) {
        xcb_generic_error_t *error = NULL;
        xcb_get_window_attributes_reply_t *attributes = xcb_get_window_attributes_reply(
            connection, xcb_get_window_attributes(connection, output->watch.drawable), &error);
        free(error);
        if (!attributes)
            return false;
        visual = attributes->visual;
        free(attributes);
    }
    xcb_get_geometry_reply_t *geometry = ask_geometry(connection, output->watch.drawable);
    if (!geometry)
        return false;
    output->depth = geometry->depth;
    free(geometry);
    if (choose_format(output, xcb_get_setup(connection), visual))
        return true;
    tgl_say(
        "cannot show frames in a drawable of depth %u: it needs true colour in little-endian pixels of 16 or 32 bits",
        output->depth);
    return false;
}

struct tgl_output *tgl_output_open_x11(xcb_connection_t *connection, const char *display_name, uint32_t drawable,
                                       bool is_window) {
    static const struct tgl_output_calls calls = {.get_size = get_size,
                                                  .read = read_drawable,
                                                  .detach = detach,
                                                  .make_canvas = make_canvas,
                                                  .show = show,
                                                  .close = close_output};
    struct x11_output *output = TGL_NEW(struct x11_output);
    output->base.calls = &calls;
    output->base.is_window = is_window;
    output->app_connection = connection;
    output->watch = (struct tgl_x11_watch){.output = &output->base, .drawable = drawable};
    if (describe_drawable(output, connection)) {
        output->display = tgl_x11_display_hold(display_name);
        if (!output->display)
            tgl_say("cannot open a connection for frames to the X display \"%s\"", display_name ? display_name : "");
    }
    if (!output->display || !tgl_x11_display_watch(output->display, &output->watch)) {
        if (output->display)
            tgl_x11_display_release(output->display);
        free(output);
        return NULL;
    }
    output->base.refresh_hz = output->display->refresh_hz;
    output->gc = xcb_generate_id(output->display->connection);
    xcb_create_gc(output->display->connection, output->gc, drawable, XCB_GC_GRAPHICS_EXPOSURES, &(uint32_t){0});
    return &output->base;
}
