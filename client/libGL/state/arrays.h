/* Vertex array objects, as far as it takes to know which arrays lie in the app's memory, and how. */
#pragma once

#include "common/gl/draw_extent.h"
#include "common/id_map.h"

struct tgl_context;
struct tgl_saved_attributes;

/* In place of a vertex array object's name. */
#define TGL_BOUND (-INT64_C(1))

struct tgl_array {
    const void *pointer;
    uint8_t element_size, binding;
    /* Of the binding that has this array's number. */
    GLuint buffer, stride, divisor;
};

struct tgl_vertex_array {
    uint64_t enabled, buffered; /* A bit for each array. */
    GLuint name, element_buffer;
    struct tgl_array arrays[TGL_ARRAYS];
};

struct tgl_arrays {
    struct tgl_vertex_array *bound, initial;
    struct tgl_id_map objects;
    GLuint texture_unit, texture_units, attributes;
    struct tgl_saved_attributes *saved;
    int saved_count;
};

void tgl_arrays_init(struct tgl_context *ctx);
void tgl_arrays_release(struct tgl_arrays *arrays);

/* NULL if there is no such object. */
struct tgl_vertex_array *tgl_vertex_array_find(struct tgl_context *ctx, int64_t name);
void tgl_vertex_array_reset(struct tgl_vertex_array *object);
void tgl_vertex_array_bind(struct tgl_context *ctx, GLuint name);
void tgl_vertex_arrays_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names);
void tgl_arrays_drop_buffer(struct tgl_context *ctx, GLuint buffer);

void tgl_array_point(struct tgl_context *ctx, unsigned array, GLint size, GLenum type, GLsizei stride,
                     const void *pointer);
void tgl_array_offset(struct tgl_context *ctx, int64_t name, unsigned array, GLuint buffer, GLint size, GLenum type,
                      GLsizei stride, GLintptr offset);
void tgl_arrays_interleave(struct tgl_context *ctx, GLenum format, GLsizei stride, const void *pointer);
void tgl_arrays_select_unit(struct tgl_context *ctx, GLenum texture);
void tgl_array_enable(struct tgl_context *ctx, int64_t name, unsigned array, bool enabled);
void tgl_array_enable_capability(struct tgl_context *ctx, int64_t name, GLenum capability, GLuint unit, bool enabled);
void tgl_array_set_binding(struct tgl_context *ctx, int64_t name, GLuint attribute, GLuint binding);
void tgl_array_set_divisor(struct tgl_context *ctx, int64_t name, GLuint binding, GLuint divisor);
void tgl_array_set_format(struct tgl_context *ctx, int64_t name, GLuint attribute, GLint size, GLenum type);
void tgl_array_set_buffers(struct tgl_context *ctx, int64_t name, GLuint first, GLsizei count, const GLuint *buffers);
void tgl_array_set_element_buffer(struct tgl_context *ctx, int64_t name, GLuint buffer);
