#include "common/gl/sizes.h"

#include <string.h>

enum { MAX_EVALUATOR_ORDER = 64 };

unsigned tgl_index_size(GLenum type) {
    return type == GL_UNSIGNED_BYTE ? 1 : type == GL_UNSIGNED_SHORT ? 2 : type == GL_UNSIGNED_INT ? 4 : 0;
}

unsigned tgl_list_name_size(GLenum type) {
    static const uint8_t from_byte_to_4_bytes[] = {1, 1, 2, 2, 4, 4, 4, 2, 3, 4};
    return type >= GL_BYTE && type <= GL_4_BYTES ? from_byte_to_4_bytes[type - GL_BYTE] : 0;
}

unsigned tgl_vertex_size(GLint components, GLenum type) {
    const unsigned count = components == GL_BGRA ? 4 : (unsigned)components;
    if (count < 1 || count > 4)
        return 0;
    switch (type) {
    case GL_BYTE:
    case GL_UNSIGNED_BYTE: return count;
    case GL_SHORT:
    case GL_UNSIGNED_SHORT:
    case GL_HALF_FLOAT:
    case GL_HALF_FLOAT_OES: return 2 * count;
    case GL_INT:
    case GL_UNSIGNED_INT:
    case GL_FLOAT:
    case GL_FIXED: return 4 * count;
    case GL_DOUBLE:
    case GL_INT64_ARB:
    case GL_UNSIGNED_INT64_ARB: return 8 * count;
    case GL_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_10F_11F_11F_REV: return 4;
    default: return 0;
    }
}

uint64_t tgl_map_points(GLenum target, GLint u_stride, GLint u_order, GLint v_stride, GLint v_order) {
    /* In the order of the enums: colour, index, normal, four texture coordinates, two vertices. */
    static const uint8_t components[] = {4, 1, 3, 1, 2, 3, 4, 3, 4};
    const GLenum which = target - (target >= GL_MAP2_COLOR_4 ? GL_MAP2_COLOR_4 : GL_MAP1_COLOR_4);
    if (u_stride < 1 || v_stride < 1 || u_order < 1 || v_order < 1 || u_order > MAX_EVALUATOR_ORDER ||
        v_order > MAX_EVALUATOR_ORDER)
        return 0;
    /* The other targets are NVIDIA's, of 4 components. */
    return (uint64_t)u_stride * (uint64_t)(u_order - 1) + (uint64_t)v_stride * (uint64_t)(v_order - 1) +
           (which < sizeof components ? components[which] : 4);
}

unsigned tgl_map_query_count(GLenum query) {
    return query == GL_COEFF ? 4 * MAX_EVALUATOR_ORDER * MAX_EVALUATOR_ORDER : query == GL_DOMAIN ? 4 : 2;
}

uint64_t tgl_indirect_size(GLsizei draws, GLsizei stride, unsigned command_size) {
    if (draws < 1)
        return 0;
    /* A driver may not refuse a negative stride, and would step backwards out of the data. */
    if (stride < 0)
        return TGL_SIZE_CEILING;
    return tgl_size_add(tgl_bytes(draws - 1, stride ? (unsigned)stride : command_size), command_size);
}

GLuint tgl_list_offset(GLenum type, const uint8_t *bytes) {
    union {
        GLbyte byte;
        GLshort half;
        GLuint whole;
        GLfloat real;
    } value = {.whole = 0};
    const unsigned size = tgl_list_name_size(type);
    memcpy(&value, bytes, size);
    switch (type) {
    case GL_BYTE: return (GLuint)(GLint)value.byte;
    case GL_SHORT: return (GLuint)(GLint)value.half;
    case GL_FLOAT: return value.real > -2e9F && value.real < 2e9F ? (GLuint)(GLint)value.real : 0;
    /* GL_2_BYTES and its kin have the high byte first. */
    default: return type >= GL_2_BYTES ? __builtin_bswap32(value.whole) >> (32 - 8 * size) : value.whole;
    }
}
