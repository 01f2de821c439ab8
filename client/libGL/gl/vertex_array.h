/* Vertex array objects: which arrays are enabled, and where each lies.
 *
 * Invariant: the record equals the driver's, since a draw reads the app's memory by it. Each call is checked first
 * (state/calls.h), and mirrored only if the driver accepts it. The verdict may be the server's, so the functions that
 * mirror still bound every index. Each takes the group's lock where it touches a buffer. */
#pragma once

#include "client/libGL/gl/binding.h"
#include "client/libGL/state/calls.h"
#include "common/gl/draw_extent.h"

/* In place of a vertex array object's name. */
#define TGL_BOUND (-INT64_C(1))

struct tgl_array {
    const void *pointer;
    bool is_in_memory; /* The pointer was given with no buffer bound. */
    uint8_t element_size, binding;
    tgl_key format; /* Of the last call that set it, or 0. */
    GLsizei given_stride;
    /* The rest is of the binding that has this array's number. */
    struct tgl_buffer *buffer;
    GLintptr offset;
    GLuint stride, divisor;
};

struct tgl_vertex_array {
    struct tgl_object object;
    uint64_t enabled, buffered; /* A bit for each array. */
    uint64_t unsure;            /* Those that were set by a call which some drivers refuse. */
    uint32_t unknown_divisors;  /* A bit for each attribute whose divisor a display list may have set. */
    struct tgl_binding element_buffer;
    struct tgl_array *arrays; /* TGL_ARRAYS of them, once the object is used. */
};

struct tgl_arrays {
    struct tgl_vertex_array *bound, *initial;
    GLuint texture_unit, texture_units, attributes;
    bool uses_nv_restart;
};

extern const struct tgl_class_info tgl_vertex_array_class;

/* Sets the context's element buffer binding too. */
struct tgl_arrays *tgl_arrays_new(struct tgl_context *ctx);
void tgl_arrays_free(struct tgl_arrays *arrays);

/* NULL if there is no such name. */
struct tgl_vertex_array *tgl_vertex_array_find(struct tgl_context *ctx, int64_t name);
/* Under the group's lock. */
void tgl_vertex_array_copy(struct tgl_vertex_array *to, const struct tgl_vertex_array *from);
void tgl_vertex_array_reset(struct tgl_vertex_array *object);
void tgl_arrays_drop_buffer(struct tgl_context *ctx, struct tgl_object *buffer);

tgl_check tgl_vertex_array_check_bind(struct tgl_context *ctx, GLuint name);
void tgl_vertex_array_bind(struct tgl_context *ctx, GLuint name);
void tgl_vertex_arrays_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names);

/* How an array's elements lie. `kind` is GL_FLOAT, or GL_INT or GL_DOUBLE for the I and L functions. */
struct tgl_array_format {
    unsigned array;
    GLint size;
    GLenum type, kind;
    bool is_normalized;
};
#define TGL_FORMAT(...) ((struct tgl_array_format){__VA_ARGS__})

/* In place of a buffer's name: the one at GL_ARRAY_BUFFER. */
#define TGL_ARRAY_BUFFER_BOUND (-INT64_C(1))

tgl_check tgl_array_check_pointer(struct tgl_context *ctx, int64_t name, struct tgl_array_format format, int64_t buffer,
                                  GLsizei stride, intptr_t pointer);
void tgl_array_point(struct tgl_context *ctx, int64_t name, struct tgl_array_format format, int64_t buffer,
                     GLsizei stride, intptr_t pointer);
tgl_check tgl_array_check_format(struct tgl_context *ctx, int64_t name, struct tgl_array_format format, GLuint offset);
void tgl_array_set_format(struct tgl_context *ctx, int64_t name, struct tgl_array_format format);
tgl_check tgl_arrays_check_interleaved(struct tgl_context *ctx, GLenum format, GLsizei stride);
void tgl_arrays_interleave(struct tgl_context *ctx, GLenum format, GLsizei stride, const void *pointer);

/* For the calls that take one or two numbers of attributes or bindings, and nothing else that can be wrong. */
tgl_check tgl_array_check_indices(struct tgl_context *ctx, int64_t name, GLuint first, GLuint second);
tgl_check tgl_array_check_enable(struct tgl_context *ctx, int64_t name, GLuint attribute);
void tgl_array_enable(struct tgl_context *ctx, int64_t name, unsigned array, bool is_enabled);
void tgl_array_set_binding(struct tgl_context *ctx, int64_t name, GLuint attribute, GLuint binding);
void tgl_array_set_binding_divisor(struct tgl_context *ctx, int64_t name, GLuint binding, GLuint divisor);
/* glVertexAttribDivisor, which some drivers put into display lists. It checks for itself. */
void tgl_array_set_divisor(struct tgl_context *ctx, int64_t name, GLuint attribute, GLuint divisor);
/* Asks for the divisors that are unknown. */
void tgl_arrays_resolve_divisors(struct tgl_context *ctx);

tgl_check tgl_array_check_capability(struct tgl_context *ctx, int64_t name, GLenum capability, GLuint unit);
void tgl_array_enable_capability(struct tgl_context *ctx, int64_t name, GLenum capability, GLuint unit,
                                 bool is_enabled);
/* Mesa lets glEnable switch the fixed-function arrays too. */
void tgl_array_follow_enable(struct tgl_context *ctx, GLenum capability, bool is_enabled);
tgl_check tgl_arrays_check_unit(struct tgl_context *ctx, GLenum texture);
void tgl_arrays_select_unit(struct tgl_context *ctx, GLenum texture);

tgl_check tgl_array_check_buffer(struct tgl_context *ctx, int64_t name, GLuint binding, GLuint buffer, GLintptr offset,
                                 GLsizei stride);
void tgl_array_set_buffer(struct tgl_context *ctx, int64_t name, GLuint binding, GLuint buffer, GLintptr offset,
                          GLsizei stride);
/* The multi-bind calls, which skip just the entries that are wrong. */
void tgl_array_set_buffers(struct tgl_context *ctx, int64_t name, GLuint first, GLsizei count, const GLuint *buffers,
                           const GLintptr *offsets, const GLsizei *strides);
tgl_check tgl_array_check_element_buffer(struct tgl_context *ctx, GLuint name, GLuint buffer);
void tgl_array_set_element_buffer(struct tgl_context *ctx, GLuint name, GLuint buffer);
