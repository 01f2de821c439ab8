#include "client/libGL/present/x11_image.h"

#include "common/util.h"

#include <assert.h>
#include <string.h>

/* Every X server takes a request of this size. */
enum { PUT_IMAGE_BYTES = 240 * 1024 };

static const xcb_visualtype_t *default_visual(const xcb_screen_t *screen) {
    for (xcb_depth_iterator_t d = xcb_screen_allowed_depths_iterator(screen); d.rem; xcb_depth_next(&d))
        for (xcb_visualtype_iterator_t v = xcb_depth_visuals_iterator(d.data); v.rem; xcb_visualtype_next(&v))
            if (v.data->visual_id == screen->root_visual)
                return v.data;
    return NULL;
}

enum tgl_x11_visual_rank tgl_x11_visual_rank(const xcb_screen_t *screen, const xcb_visualtype_t *visual) {
    const xcb_visualtype_t *model = default_visual(screen);
    if (visual->_class < XCB_VISUAL_CLASS_TRUE_COLOR)
        return TGL_X11_NO_MASKS;
    if (visual == model)
        return TGL_X11_DEFAULT_VISUAL;
    return model && visual->red_mask == model->red_mask && visual->green_mask == model->green_mask &&
                   visual->blue_mask == model->blue_mask
               ? TGL_X11_SCREEN_MASKS
               : TGL_X11_OTHER_MASKS;
}

static const xcb_visualtype_t *find_visual(const xcb_setup_t *setup, uint8_t depth, xcb_visualid_t id) {
    const xcb_visualtype_t *best = NULL;
    enum tgl_x11_visual_rank best_rank = TGL_X11_NO_MASKS;
    for (xcb_screen_iterator_t screen = xcb_setup_roots_iterator(setup); screen.rem; xcb_screen_next(&screen)) {
        for (xcb_depth_iterator_t d = xcb_screen_allowed_depths_iterator(screen.data); d.rem; xcb_depth_next(&d)) {
            xcb_visualtype_iterator_t v = xcb_depth_visuals_iterator(d.data);
            for (; v.rem && d.data->depth == depth; xcb_visualtype_next(&v)) {
                const enum tgl_x11_visual_rank rank = tgl_x11_visual_rank(screen.data, v.data);
                if (v.data->visual_id == id)
                    return rank == TGL_X11_NO_MASKS ? NULL : v.data;
                if (rank < best_rank) {
                    best = v.data;
                    best_rank = rank;
                }
            }
        }
    }
    return best;
}

bool tgl_x11_format_find(struct tgl_x11_format *format, const xcb_setup_t *setup, uint8_t depth,
                         xcb_visualid_t visual) {
    *format = (struct tgl_x11_format){.depth = depth};
    struct tgl_pixel_format *pixel = &format->pixel;
    for (xcb_format_iterator_t f = xcb_setup_pixmap_formats_iterator(setup); f.rem; xcb_format_next(&f))
        if (f.data->depth == depth)
            pixel->bytes = f.data->bits_per_pixel / 8;
    const xcb_visualtype_t *type = find_visual(setup, depth, visual);
    uint32_t masks[4] = {0xff, 0xff00, 0xff0000, 0}; /* Blue, green, red and alpha. */
    if (type)
        memcpy(masks, (uint32_t[]){type->blue_mask, type->green_mask, type->red_mask}, 3 * sizeof masks[0]);
    else if (depth != 24 && depth != 32)
        return false;
    /* A visual has no mask for alpha. By convention it is the rest of a depth of 32. */
    if (depth == 32)
        masks[3] = ~(masks[0] | masks[1] | masks[2]);
    for (size_t channel = 0; channel < 4; channel++) {
        pixel->bits[channel] = (uint8_t)__builtin_popcount(masks[channel]);
        pixel->shift[channel] = masks[channel] ? (uint8_t)__builtin_ctz(masks[channel]) : 0;
        if (pixel->bits[channel] > 16)
            return false;
    }
    format->has_alpha = masks[3] != 0;
    format->is_big_endian = setup->image_byte_order == XCB_IMAGE_ORDER_MSB_FIRST;
    format->is_bgra =
        !format->is_big_endian && pixel->bytes == 4 && masks[0] == 0xff && masks[1] == 0xff00 && masks[2] == 0xff0000;
    return pixel->bytes == 2 || pixel->bytes == 4;
}

/* The server never converts images, so they go both ways in its byte order. Ours is always little-endian. */
static void reverse_bytes(uint8_t *pixels, uint32_t count, size_t size) {
    for (uint8_t *pixel = pixels; pixel < pixels + count * size; pixel += size) {
        for (size_t i = 0; i < size / 2; i++) {
            const uint8_t byte = pixel[i];
            pixel[i] = pixel[size - 1 - i];
            pixel[size - 1 - i] = byte;
        }
    }
}

/* Scales each channel to 8 bits, to the nearest. One that the format lacks becomes 255. It may change `from`. */
static void convert_to_bgra(uint8_t *to, uint8_t *from, uint32_t count, const struct tgl_x11_format *format) {
    const struct tgl_pixel_format *layout = &format->pixel;
    if (format->is_bgra) {
        memcpy(to, from, (size_t)count * 4);
        if (!format->has_alpha)
            tgl_kernels()->make_opaque(to, count);
        return;
    }
    if (format->is_big_endian)
        reverse_bytes(from, count, layout->bytes);
    for (size_t i = 0; i < count; i++) {
        uint32_t pixel = 0;
        memcpy(&pixel, from + i * layout->bytes, layout->bytes);
        for (size_t channel = 0; channel < 4; channel++) {
            uint32_t most = (1U << layout->bits[channel]) - 1, value = pixel >> layout->shift[channel] & most;
            to[i * 4 + channel] = most ? (uint8_t)((value * 255 + most / 2) / most) : 255;
        }
    }
}

bool tgl_x11_read_picture(xcb_connection_t *connection, xcb_drawable_t drawable, const struct tgl_x11_format *format,
                          const struct tgl_picture *picture) {
    xcb_generic_error_t *error = NULL;
    xcb_get_image_cookie_t cookie = xcb_get_image(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, drawable, 0, 0,
                                                  (uint16_t)picture->width, (uint16_t)picture->height, UINT32_MAX);
    xcb_get_image_reply_t *image = xcb_get_image_reply(connection, cookie, &error);
    size_t stride = image ? (size_t)xcb_get_image_data_length(image) / picture->height : 0;
    bool whole = stride >= (size_t)picture->width * format->pixel.bytes;
    for (uint32_t y = 0; whole && y < picture->height; y++)
        convert_to_bgra(tgl_picture_at(picture, 0, y), xcb_get_image_data(image) + y * stride, picture->width, format);
    free(image);
    free(error);
    return whole;
}

struct tgl_x11_image *tgl_x11_image_new(const struct tgl_x11_format *format, uint32_t width, uint32_t height,
                                        bool shareable) {
    struct tgl_x11_image *image = TGL_NEW(struct tgl_x11_image);
    image->holds = 1;
    image->format = *format;
    image->padded_width = tgl_tiles_over(width) * TGL_TILE;
    image->padded_height = tgl_tiles_over(height) * TGL_TILE;
    const size_t count = (size_t)image->padded_width * image->padded_height, size = count * format->pixel.bytes;
    int descriptor;
    if (shareable && tgl_shared_memory_map(&image->pixels, size, &descriptor))
        image->descriptor = tgl_descriptor_keep(descriptor);
    if ((!image->pixels.bytes && !tgl_shared_memory_map(&image->pixels, size, NULL)) ||
        (!format->is_bgra && !tgl_shared_memory_map(&image->separate_canvas, count * 4, NULL))) {
        tgl_x11_image_release(image);
        return NULL;
    }
    image->canvas = (struct tgl_picture){format->is_bgra ? image->pixels.bytes : image->separate_canvas.bytes,
                                         (ptrdiff_t)image->padded_width * 4, width, height};
    return image;
}

struct tgl_x11_image *tgl_x11_image_hold(struct tgl_x11_image *image) {
    if (image)
        image->holds++;
    return image;
}

void tgl_x11_image_release(struct tgl_x11_image *image) {
    if (!image || --image->holds)
        return;
    tgl_descriptor_close(&image->descriptor);
    tgl_shared_memory_unmap(&image->pixels);
    tgl_shared_memory_unmap(&image->separate_canvas);
    free(image);
}

static uint8_t *pixel_at(const struct tgl_x11_image *image, uint32_t x, uint32_t y) {
    return image->pixels.bytes + ((size_t)y * image->padded_width + x) * image->format.pixel.bytes;
}

void tgl_x11_image_convert(struct tgl_x11_image *image, struct tgl_rectangle area) {
    assert(area.x % TGL_TILE == 0); /* The kernel converts whole tiles. */
    const uint32_t count = tgl_tiles_over(area.width) * TGL_TILE;
    for (uint32_t y = area.y; !image->format.is_bgra && y < area.y + area.height; y++) {
        uint8_t *line = pixel_at(image, area.x, y);
        tgl_kernels()->convert_line(line, tgl_picture_at(&image->canvas, area.x, y), count, &image->format.pixel);
        if (image->format.is_big_endian)
            reverse_bytes(line, count, image->format.pixel.bytes);
    }
}

xcb_void_cookie_t tgl_x11_image_put_rows(const struct tgl_x11_image *image, xcb_connection_t *connection,
                                         xcb_drawable_t drawable, xcb_gcontext_t gc, struct tgl_rectangle *area) {
    assert(area->x + area->width <= image->canvas.width && area->y + area->height <= image->canvas.height);
    const size_t stride = ((size_t)area->width * image->format.pixel.bytes + 3) / 4 * 4; /* X pads rows to 32 bits. */
    const uint32_t count = TGL_MIN(area->height, (uint32_t)(PUT_IMAGE_BYTES / stride));
    uint8_t *rows = tgl_checked(malloc(count * stride));
    for (uint32_t i = 0; i < count; i++)
        memcpy(rows + i * stride, pixel_at(image, area->x, area->y + i), stride);
    const xcb_void_cookie_t cookie = xcb_put_image_checked(
        connection, XCB_IMAGE_FORMAT_Z_PIXMAP, drawable, gc, (uint16_t)area->width, (uint16_t)count, (int16_t)area->x,
        (int16_t)area->y, 0, image->format.depth, (uint32_t)(count * stride), rows);
    free(rows);
    area->y += count;
    area->height -= count;
    return cookie;
}

void tgl_x11_image_put(const struct tgl_x11_image *image, xcb_connection_t *connection, xcb_drawable_t drawable) {
    const xcb_gcontext_t gc = xcb_generate_id(connection);
    xcb_discard_reply(connection, xcb_create_gc_checked(connection, gc, drawable, 0, NULL).sequence);
    for (struct tgl_rectangle area = tgl_x11_image_area(image); area.height;)
        xcb_discard_reply(connection, tgl_x11_image_put_rows(image, connection, drawable, gc, &area).sequence);
    free(xcb_request_check(connection, xcb_free_gc_checked(connection, gc)));
}
