/* Reads and sets one vertex array of the driver's bound object, fixed-function or generic. */
#pragma once

#include "common/gl/draw_extent.h"

struct tgl_render_context;

struct tgl_array_format {
    GLint size, type, stride, normalized, is_integer, is_long;
    uint32_t divisor, element_size, step;
};

/* The arrays that this context has, as a mask. */
uint64_t tgl_arrays_of_context(const struct tgl_render_context *context);

/* Those of the candidates that are enabled and have no buffer. */
uint64_t tgl_arrays_without_buffer(struct tgl_render_context *context, uint64_t candidates);

/* A texture coordinate array must have been selected for the next three. Returns the unit that was selected before. */
GLint tgl_array_select(struct tgl_render_context *context, unsigned array);
void tgl_array_unselect(GLint unit);

/* False if it cannot be pointed at memory without a change that the app could see. */
bool tgl_array_describe(struct tgl_render_context *context, unsigned array, struct tgl_array_format *format);
/* No array buffer may be bound. */
void tgl_array_set_pointer(unsigned array, const struct tgl_array_format *format, const void *pointer);
void tgl_array_switch(unsigned array, bool enabled);
