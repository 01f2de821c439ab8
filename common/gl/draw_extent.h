/* Which elements of its vertex arrays a draw uses. The client sends those, and the worker checks that it has them. */
#pragma once

#include "common/gl/sizes.h"
#include "common/gl/wire.h"

/* Any of GL's draws. Pointers are offsets where a buffer is bound. */
struct tgl_draw {
    GLint first; /* Or the base vertex. */
    GLsizei count, instances;
    GLuint base_instance;
    GLenum index_type; /* 0 for a draw without indices. */
    const void *indices;

    bool is_multiple, is_indirect;
    GLsizei draws;
    const GLint *firsts;
    const GLsizei *counts;
    const void *const *index_lists;
    const void *commands;
    GLsizei command_stride;
};

/* For the annotations, in terms of the parameters' names. */
#define TGL_ELEMENTS .count = count, .index_type = type, .indices = indices
#define TGL_MULTIPLE_ELEMENTS                                                                                          \
    .is_multiple = true, .draws = drawcount, .counts = count, .index_type = type, .index_lists = indices, .instances = 1
#define TGL_INDIRECT .is_indirect = true, .commands = indirect

/* The state that a draw's extent depends on. */
struct tgl_draw_state {
    bool indices_in_buffer, commands_in_buffer;
    bool restarts, restarts_at_maximum;
    uint32_t restart_index;
    /* False if that range of the bound buffer cannot be read. */
    bool (*read_buffer)(void *user, GLenum target, uint64_t offset, uint64_t size, void *bytes);
    void *user;
};

struct tgl_draw_extent {
    int64_t first_vertex, last_vertex;
    uint32_t first_index, last_index; /* Before the base vertex is added. */
    uint32_t least_base_instance, greatest_base_instance, most_instances;
};

/* False if it draws nothing, or if that cannot be told. */
bool tgl_draw_measure(const struct tgl_draw *draw, const struct tgl_draw_state *state, struct tgl_draw_extent *extent);

struct tgl_element_range {
    int64_t first;
    uint64_t size; /* In bytes, from the start of the first element to the end of the last. */
};

struct tgl_element_range tgl_extent_range(const struct tgl_draw_extent *extent, uint32_t divisor, uint32_t stride,
                                          uint32_t element_size);

static inline unsigned tgl_array_of_attribute(GLuint index) {
    return index < TGL_GENERIC_ARRAYS ? index : TGL_ARRAYS;
}

static inline unsigned tgl_array_of_unit(GLuint unit) {
    return unit < TGL_TEXTURE_ARRAYS ? TGL_ARRAY_TEXTURE + unit : TGL_ARRAYS;
}

/* The names by which GL tells of a fixed-function array; 0 where it has a fixed value. */
struct tgl_array_names {
    GLenum capability, size, type, stride, pointer, buffer;
};

const struct tgl_array_names *tgl_fixed_array_names(unsigned array);
unsigned tgl_array_of_capability(GLenum capability, GLuint texture_unit);
