/* Reads a linked program's uniforms with few questions to the driver. Mesa searches all uniforms to answer about
 * one, so asking about each takes time quadratic in their number. What makes them many is an array of structures in
 * a uniform block, where every member of every element is a uniform.
 *
 * GL lays such an array out with a constant stride, so its elements follow from the first two. The order of the
 * indices is the driver's own, though. So each run of elements is checked against the driver at its start, at
 * doubling distances, and at its end. Where a check fails, the driver is asked about each uniform. */
#pragma once

#include "server/render/device/device.h"

enum { TGLR_MAX_VARIABLE_NAME = 2048 };

enum {
    TGLR_UNIFORM_TYPE,
    TGLR_UNIFORM_SIZE,
    TGLR_UNIFORM_NAME_LENGTH,
    TGLR_UNIFORM_BLOCK,
    TGLR_UNIFORM_OFFSET,
    TGLR_UNIFORM_PROPERTIES = 8,
};

/* The names of the properties, for glGetActiveUniformsiv. */
extern const GLenum tglr_uniform_pnames[TGLR_UNIFORM_PROPERTIES];

struct tglr_uniform {
    char *name;
    GLint values[TGLR_UNIFORM_PROPERTIES];
    bool has_properties; /* Without uniform blocks, a driver tells only the type and the size. */
};

struct tglr_uniform_list {
    struct tglr_uniform *items;
    GLuint count;
};

static inline bool tglr_uniform_is_in_block(const struct tglr_uniform *uniform) {
    return uniform->has_properties && uniform->values[TGLR_UNIFORM_BLOCK] >= 0;
}

/* The context must be in a probe. */
struct tglr_uniform_list tglr_uniform_list_read(GLuint program, GLuint count);
void tglr_uniform_list_release(struct tglr_uniform_list *list);
