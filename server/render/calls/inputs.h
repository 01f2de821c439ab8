/* Parameters of variable size, one function for each kind of proto/generator/kinds.py. The worker works out each size
 * by itself, from the arguments and the driver's state, and compares it with what it was sent. */
#pragma once

#include "common/gl/pixel_layout.h"
#include "server/render/calls/call.h"

struct tgl_input {
    enum tgl_blob_form form;
    const uint8_t *bytes;
    uint64_t size; /* Or the offset. */
};

/* One that cannot be used refuses the call, and comes back as TGL_BLOB_NULL. */
struct tgl_input tgl_take_input(struct tgl_call *call);

/* Refuses the call unless the client and the driver agree on whether a buffer is bound to the target. */
bool tgl_input_matches_binding(struct tgl_call *call, bool is_offset, GLenum target);

/* Refuses the call if the driver does not tell. */
struct tgl_pixel_store tgl_driver_pixel_store(struct tgl_call *call, enum tgl_pixel_direction direction);

/* Gives the driver other modes until the end of the call. `now` is what it has. */
void tgl_pixel_store_override(struct tgl_call *call, enum tgl_pixel_direction direction,
                              const struct tgl_pixel_store *now, const struct tgl_pixel_store *wanted);
void tgl_pixel_store_restore(struct tgl_call *call);

const void *tgl_take_array(struct tgl_call *call, uint64_t size);
const void *tgl_take_contents(struct tgl_call *call, uint64_t size);
const void *tgl_take_vector(struct tgl_call *call, uint64_t size);
const char *tgl_take_string(struct tgl_call *call, int64_t length);
const char *const *tgl_take_strings(struct tgl_call *call, GLsizei count);
const void *tgl_take_sourced(struct tgl_call *call, GLenum target, uint64_t size);
const void *const *tgl_take_index_lists(struct tgl_call *call, const GLsizei *counts, GLenum type, GLsizei draws);
const void *tgl_take_image(struct tgl_call *call, const struct tgl_image *image);
const void *tgl_take_compressed(struct tgl_call *call, const struct tgl_compressed_image *image);
