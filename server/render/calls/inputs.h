/* Parameters of variable size, with one function for each kind in proto/generator/kinds.py. The worker works out
 * each size by itself, from the arguments and the driver's state, and compares it with what it was sent. So the
 * driver never reads past what a function here returns, and never takes an offset from the client for a pointer.
 *
 * Each of them returns a pointer that is good until the call ends. After any of them, the call may have been
 * refused. */
#pragma once

#include "common/gl/pixel_layout.h"
#include "server/render/calls/call.h"

struct tglr_input {
    enum tgl_blob_form form;
    const uint8_t *bytes;
    uint64_t size; /* Or the offset. */
};

/* One that cannot be used refuses the call, and comes back as TGL_BLOB_NULL. */
struct tglr_input tglr_take_input(struct tglr_call *call);

/* Refuses the call unless the client and the driver agree on whether a buffer is bound to the target. */
bool tglr_input_matches_binding(struct tglr_call *call, bool is_offset, GLenum target);

const void *tglr_take_array(struct tglr_call *call, uint64_t size);
/* The first contents of a buffer. Where the app gave none, they are zeros. */
const void *tglr_take_contents(struct tglr_call *call, uint64_t size);
/* Values whose count comes from a parameter name. They get spare room, in case the driver knows of more. */
const void *tglr_take_vector(struct tglr_call *call, uint64_t size);
/* A list of names and values. Whatever was sent, it ends with GL_NONE. */
const void *tglr_take_attributes(struct tglr_call *call);
const char *tglr_take_string(struct tglr_call *call, int64_t length);
const char *const *tglr_take_strings(struct tglr_call *call, GLsizei count);
/* Data that comes from the buffer bound to the target if there is one, and else from the app's memory. */
const void *tglr_take_sourced(struct tglr_call *call, GLenum target, uint64_t size);
const void *const *tglr_take_index_lists(struct tglr_call *call, const GLsizei *counts, GLenum type, GLsizei draws);
const void *tglr_take_image(struct tglr_call *call, const struct tgl_image *image);
const void *tglr_take_compressed(struct tglr_call *call, const struct tgl_compressed_image *image);
