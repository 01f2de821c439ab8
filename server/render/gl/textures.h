/* Asks the driver about the texture that a call names. */
#pragma once

#include "server/render/calls/call.h"

struct tgl_texture {
    enum tgl_addressing addressing;
    GLuint which; /* The name or the unit. */
    GLenum target;
};

struct tgl_texture_level {
    GLint width, height, depth, compressed_size;
};

/* All 0 if there is no such level. A whole cube map has a depth of 6. The second raises no error. */
struct tgl_texture_level tgl_texture_level_size(struct tgl_texture texture, GLint level);
struct tgl_texture_level tgl_texture_measure(struct tgl_render_context *context, struct tgl_texture texture,
                                             GLint level);

/* The driver's name for it. False for a proxy, and for a target that does not exist. */
bool tgl_texture_name(struct tgl_render_context *context, struct tgl_texture texture, GLuint *name);
