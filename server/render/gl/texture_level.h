/* Asks the driver for the size of one level of a texture, however a call names that. */
#pragma once

#include "server/render/gl/context_state.h"

struct tglr_texture_level {
    GLint width, height, depth, compressed_size;
    int dimensions; /* As the pixel store modes count them. */
};

/* The sides are 0 if there is no such level. A whole cube map has a depth of 6. It may raise errors. */
struct tglr_texture_level tglr_texture_level_size(struct tglr_texture_address texture, GLint level);
