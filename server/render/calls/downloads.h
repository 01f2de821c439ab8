/* Pixels that the driver writes to the app's memory. Bytes that it leaves alone must stay as the app had them, so the
 * worker finds out which it wrote: by marking the image's corners or, failing that, by running the call on two fills.
 */
#pragma once

#include "common/gl/pixel_layout.h"
#include "server/render/calls/call.h"

struct tgl_download {
    enum { TGL_TO_BUFFER, TGL_CORNERS, TGL_AFTER_CORNERS, TGL_ZEROS, TGL_ONES, TGL_AFTER_ONES, TGL_DOWNLOADED } step;
    uint64_t offset; /* Into the pack buffer. */
    struct tgl_pixel_layout layout;
    uint64_t extent, lead; /* The driver may write from -lead to extent. */
    unsigned pixel_size;
    uint8_t *first, *second;
};

struct tgl_download tgl_download_image(struct tgl_call *call, int dimensions, GLsizei width, GLsizei height,
                                       GLsizei depth, GLenum format, GLenum type);
struct tgl_download tgl_download_texture(struct tgl_call *call, enum tgl_addressing addressing, GLuint which,
                                         GLenum target, GLint level, GLenum format, GLenum type);
struct tgl_download tgl_download_compressed(struct tgl_call *call, enum tgl_addressing addressing, GLuint which,
                                            GLenum target, GLint level);
struct tgl_download tgl_download_values(struct tgl_call *call, uint64_t count, uint64_t size);

/* True while the driver's function has to be called, with this pointer. At the end, the runs are in the reply. */
bool tgl_download_next(struct tgl_call *call, struct tgl_download *download, void **pointer);
