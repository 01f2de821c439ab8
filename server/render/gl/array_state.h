/* Reads and sets one vertex array of the driver's bound object, fixed-function or generic. It keeps no state: every
 * answer is the driver's. None of these may be called between glBegin and glEnd. */
#pragma once

#include "common/gl/draw_extent.h"
#include "server/render/gl/context_state.h"

struct tglr_array_format {
    GLint size, type, stride, normalized, is_integer, is_long;
    uint32_t divisor, element_size, step;
};

/* The arrays that this context has, as a mask. */
uint64_t tglr_arrays_of_context(const struct tglr_context *context);

/* Those of the candidates that are enabled and have no buffer. */
uint64_t tglr_arrays_without_buffer(struct tglr_context *context, uint64_t candidates);

/* The driver's name of the buffer of a fixed-function array, or at a generic binding. It may raise an error. */
GLuint tglr_array_buffer(struct tglr_context *context, unsigned array);

/* A texture coordinate array must have been selected for the next four. Returns the unit that was selected before. */
GLint tglr_array_select(struct tglr_context *context, unsigned array);
void tglr_array_unselect(GLint unit);

/* False if it cannot be pointed at memory without a change that the app could see. */
bool tglr_array_describe(struct tglr_context *context, unsigned array, struct tglr_array_format *format);
const void *tglr_array_pointer(unsigned array);
/* No array buffer may be bound. */
void tglr_array_set_pointer(unsigned array, const struct tglr_array_format *format, const void *pointer);
void tglr_array_switch(unsigned array, bool enabled);
