#include "common/gl/draw_extent.h"

#include "common/util.h"

#include <string.h>

#define DEFINE_SCAN(name, type)                                                                                        \
    static void name(const uint8_t *indices, size_t count, int64_t restart, uint32_t *least, uint32_t *greatest) {     \
        uint32_t low = UINT32_MAX, high = 0;                                                                           \
        for (size_t i = 0; i < count; i++) {                                                                           \
            type index;                                                                                                \
            memcpy(&index, indices + i * sizeof index, sizeof index);                                                  \
            if (index != restart) {                                                                                    \
                low = TGL_MIN(low, index);                                                                             \
                high = TGL_MAX(high, index);                                                                           \
            }                                                                                                          \
        }                                                                                                              \
        *least = low;                                                                                                  \
        *greatest = high;                                                                                              \
    }
DEFINE_SCAN(scan_bytes, uint8_t)
DEFINE_SCAN(scan_shorts, uint16_t)
DEFINE_SCAN(scan_ints, uint32_t)

/* A copy of part of the bound buffer, for the caller to free. */
static uint8_t *fetch(const struct tgl_draw_state *state, GLenum target, const void *offset, uint64_t size) {
    uint8_t *bytes = size <= TGL_MAX_BLOB ? malloc(size) : NULL;
    if (bytes && state->read_buffer(state->user, target, (uintptr_t)offset, size, bytes))
        return bytes;
    free(bytes);
    return NULL;
}

static bool scan_indices(const struct tgl_draw *draw, const struct tgl_draw_state *state, uint32_t *least,
                         uint32_t *greatest) {
    const unsigned size = tgl_index_size(draw->index_type);
    if (!size)
        return false;
    uint8_t *copy = NULL;
    if (state->indices_in_buffer)
        copy = fetch(state, GL_ELEMENT_ARRAY_BUFFER, draw->indices, tgl_bytes(draw->count, size));
    const uint8_t *indices = state->indices_in_buffer ? copy : draw->indices;
    if (!indices)
        return false;
    int64_t restart = state->restarts ? (int64_t)state->restart_index : -1;
    if (state->restarts_at_maximum)
        restart = UINT32_MAX >> (32 - 8 * size);
    (size == 1   ? scan_bytes
     : size == 2 ? scan_shorts
                 : scan_ints)(indices, (size_t)draw->count, restart, least, greatest);
    free(copy);
    return true;
}

static bool add_draw(const struct tgl_draw *draw, const struct tgl_draw_state *state, struct tgl_draw_extent *extent) {
    if (draw->count < 0 || draw->instances < 0 || (!draw->index_type && draw->first < 0))
        return false;
    if (!draw->count || !draw->instances)
        return true;
    uint32_t least = 0, greatest = (uint32_t)draw->count - 1;
    if (draw->index_type && !scan_indices(draw, state, &least, &greatest))
        return false;
    if (least > greatest)
        return true;
    extent->first_index = TGL_MIN(extent->first_index, least);
    extent->last_index = TGL_MAX(extent->last_index, greatest);
    extent->first_vertex = TGL_MIN(extent->first_vertex, (int64_t)least + draw->first);
    extent->last_vertex = TGL_MAX(extent->last_vertex, (int64_t)greatest + draw->first);
    extent->least_base_instance = TGL_MIN(extent->least_base_instance, draw->base_instance);
    extent->greatest_base_instance = TGL_MAX(extent->greatest_base_instance, draw->base_instance);
    extent->most_instances = TGL_MAX(extent->most_instances, (uint32_t)draw->instances);
    return true;
}

static bool add_multiple(const struct tgl_draw *draw, const struct tgl_draw_state *state,
                         struct tgl_draw_extent *extent) {
    if (!draw->counts || (draw->index_type && !draw->index_lists))
        return false;
    struct tgl_draw one = *draw;
    for (GLsizei i = 0; i < draw->draws; i++) {
        one.count = draw->counts[i];
        one.first = draw->firsts ? draw->firsts[i] : 0;
        one.indices = draw->index_type ? draw->index_lists[i] : NULL;
        if (!add_draw(&one, state, extent))
            return false;
    }
    return true;
}

static bool add_indirect(const struct tgl_draw *draw, const struct tgl_draw_state *state,
                         struct tgl_draw_extent *extent) {
    const unsigned command_size = draw->index_type ? 20 : 16;
    const uint64_t size = tgl_indirect_size(draw->draws, draw->command_stride, command_size);
    if (!size || size > TGL_MAX_BLOB || (draw->index_type && !state->indices_in_buffer))
        return false;
    uint8_t *copy = state->commands_in_buffer ? fetch(state, GL_DRAW_INDIRECT_BUFFER, draw->commands, size) : NULL;
    const uint8_t *commands = state->commands_in_buffer ? copy : draw->commands;
    bool known = commands != NULL;
    for (GLsizei i = 0; known && i < draw->draws; i++) {
        uint32_t words[5];
        memcpy(words, commands + tgl_bytes(i, draw->command_stride ? (unsigned)draw->command_stride : command_size),
               command_size);
        const uintptr_t index_offset = (uintptr_t)words[2] * tgl_index_size(draw->index_type);
        known = add_draw(&(struct tgl_draw){.count = (GLsizei)words[0],
                                            .instances = (GLsizei)words[1],
                                            .index_type = draw->index_type,
                                            .indices = (const void *)index_offset,
                                            .first = (GLint)words[command_size / 4 - 2],
                                            .base_instance = words[command_size / 4 - 1]},
                         state, extent);
    }
    free(copy);
    return known;
}

bool tgl_draw_measure(const struct tgl_draw *draw, const struct tgl_draw_state *state, struct tgl_draw_extent *extent) {
    *extent = (struct tgl_draw_extent){.first_vertex = INT64_MAX,
                                       .last_vertex = INT64_MIN,
                                       .first_index = UINT32_MAX,
                                       .least_base_instance = UINT32_MAX};
    const bool known = draw->is_indirect   ? add_indirect(draw, state, extent)
                       : draw->is_multiple ? add_multiple(draw, state, extent)
                                           : add_draw(draw, state, extent);
    /* Drivers count vertices in 32 bits; one that wraps would come from somewhere else. */
    return known && extent->most_instances && extent->first_vertex >= 0 && extent->last_vertex <= INT32_MAX;
}

struct tgl_element_range tgl_extent_range(const struct tgl_draw_extent *extent, uint32_t divisor, uint32_t stride,
                                          uint32_t element_size) {
    int64_t first = extent->first_vertex, last = extent->last_vertex;
    if (divisor) {
        first = extent->least_base_instance;
        last = (int64_t)extent->greatest_base_instance + (extent->most_instances - 1) / divisor;
    }
    /* The same goes for byte offsets. */
    if (tgl_bytes(last + 1, stride) > UINT32_MAX)
        return (struct tgl_element_range){first, TGL_SIZE_CEILING};
    return (struct tgl_element_range){first, tgl_bytes(last - first, stride) + element_size};
}

#define NAMES(array, size, type, suffix)                                                                               \
    {                                                                                                                  \
        GL_##array##_ARRAY##suffix, size, type, GL_##array##_ARRAY_STRIDE##suffix, GL_##array##_ARRAY_POINTER##suffix, \
            GL_##array##_ARRAY_BUFFER_BINDING##suffix                                                                  \
    }

static const struct tgl_array_names fixed_arrays[] = {
    NAMES(VERTEX, GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE, ),
    NAMES(NORMAL, 0, GL_NORMAL_ARRAY_TYPE, ),
    NAMES(COLOR, GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE, ),
    NAMES(SECONDARY_COLOR, GL_SECONDARY_COLOR_ARRAY_SIZE, GL_SECONDARY_COLOR_ARRAY_TYPE, ),
    NAMES(FOG_COORD, 0, GL_FOG_COORD_ARRAY_TYPE, ),
    NAMES(INDEX, 0, GL_INDEX_ARRAY_TYPE, ),
    NAMES(EDGE_FLAG, 0, 0, ),
    NAMES(POINT_SIZE, 0, GL_POINT_SIZE_ARRAY_TYPE_OES, _OES),
    NAMES(TEXTURE_COORD, GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE, ),
};

const struct tgl_array_names *tgl_fixed_array_names(unsigned array) {
    return &fixed_arrays[TGL_MIN(array, TGL_ARRAY_TEXTURE) - TGL_ARRAY_VERTEX];
}

unsigned tgl_array_of_capability(GLenum capability, GLuint texture_unit) {
    if (capability == GL_TEXTURE_COORD_ARRAY)
        return tgl_array_of_unit(texture_unit);
    if (capability >= GL_TEXTURE0 && capability <= GL_TEXTURE31) /* As EXT_direct_state_access allows. */
        return tgl_array_of_unit(capability - GL_TEXTURE0);
    for (unsigned array = TGL_ARRAY_VERTEX; array < TGL_ARRAY_TEXTURE; array++)
        if (tgl_fixed_array_names(array)->capability == capability)
            return array;
    return TGL_ARRAYS;
}
