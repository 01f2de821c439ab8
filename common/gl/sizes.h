/* Size arithmetic that cannot overflow, and the lengths of small arrays that other arguments decide. */
#pragma once

#include "common/gl/gl.h"

/* Where sizes stop growing. It is far above every limit, and two of them still add up without overflow. */
#define TGL_SIZE_CEILING (UINT64_C(1) << 60)

static inline uint64_t tgl_size_multiply(uint64_t a, uint64_t b) {
    uint64_t product;
    return __builtin_mul_overflow(a, b, &product) || product > TGL_SIZE_CEILING ? TGL_SIZE_CEILING : product;
}

static inline uint64_t tgl_size_add(uint64_t a, uint64_t b) {
    uint64_t sum;
    return __builtin_add_overflow(a, b, &sum) || sum > TGL_SIZE_CEILING ? TGL_SIZE_CEILING : sum;
}

static inline uint64_t tgl_size_min(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

/* A negative count is the driver's to refuse, and has no bytes. */
static inline uint64_t tgl_bytes(int64_t count, uint64_t element_size) {
    return count > 0 ? tgl_size_multiply((uint64_t)count, element_size) : 0;
}

/* Each of these is 0 for arguments that GL refuses. */
unsigned tgl_index_size(GLenum type);
unsigned tgl_list_name_size(GLenum type);
unsigned tgl_vertex_size(GLint components, GLenum type);
uint64_t tgl_map_points(GLenum target, GLint u_stride, GLint u_order, GLint v_stride, GLint v_order);
unsigned tgl_map_query_count(GLenum query);
uint64_t tgl_indirect_size(GLsizei draws, GLsizei stride, unsigned command_size);

/* One of the offsets that glCallLists takes, of a type that has a size. */
GLuint tgl_list_offset(GLenum type, const uint8_t *bytes);
