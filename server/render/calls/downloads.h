/* Pixels that the driver writes to the app's memory. They travel as runs of exactly the bytes that it wrote, because
 * all others must stay as the app had them: the gaps between rows, and pixels that were clipped away.
 *
 * The worker first marks the image's first and last pixel. If both were overwritten, all rows were. If not, which
 * may also be because a pixel equals the mark, it runs the call on a fill of zeros and on a fill of ones, and sends
 * the bits that came out the same. An image that the pack modes spread over much more memory than it fills is read
 * without those modes, and its runs are moved to their true offsets. */
#pragma once

#include "server/render/calls/call.h"

struct tglr_download {
    enum tglr_download_step {
        TGLR_TO_BUFFER,
        TGLR_UNPLANNED,
        TGLR_CORNERS,
        TGLR_AFTER_CORNERS,
        TGLR_ZEROS,
        TGLR_ONES,
        TGLR_AFTER_ONES,
        TGLR_DOWNLOADED,
    } step;
    uint64_t offset; /* Into the pack buffer. */

    /* What is read. Hooks may refine these until the first tglr_download_next(). */
    struct tgl_image image;                 /* If it has dimensions. */
    struct tgl_compressed_image compressed; /* Likewise. Its size is an upper bound. */
    bool is_texture;
    uint64_t room; /* What the app has, for the functions that say. */

    struct tgl_pixel_layout layout;      /* As the driver writes it. */
    struct tgl_pixel_layout true_layout; /* As the app wants it, if that differs; else all zero. */
    uint64_t extent, lead;               /* The driver may write from -lead to extent. */
    unsigned pixel_size;
    uint8_t *first, *second;
};

/* Each takes the call's destination. The first leaves it to the caller to say what is read. */
struct tglr_download tglr_download_begin(struct tglr_call *call);
struct tglr_download tglr_download_image(struct tglr_call *call, int dimensions, GLsizei width, GLsizei height,
                                         GLsizei depth, GLenum format, GLenum type);
struct tglr_download tglr_download_values(struct tglr_call *call, uint64_t count, uint64_t size);

/* For a function with a bufSize. Always true. */
bool tglr_download_bound(struct tglr_call *call, struct tglr_download *download, GLsizei room);

/* True while the driver's function has to be called, with this pointer. At the end, the runs are in the reply. */
bool tglr_download_next(struct tglr_call *call, struct tglr_download *download, void **pointer);
