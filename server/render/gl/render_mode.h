/* The selection and feedback buffers, which the driver writes to until the render mode changes. They live in the
 * worker, and the invariant is that the driver only ever holds a pointer to one that is allocated. What it wrote is
 * sent when the mode changes. */
#pragma once

#include "server/render/gl/session_state.h"

/* glSelectBuffer or glFeedbackBuffer, as the mode says. False if the driver refused it. */
GLboolean tglr_records_set_buffer(struct tglr_call *call, GLenum mode, GLsizei size, GLenum type);
GLint tglr_records_set_mode(struct tglr_call *call, GLenum mode, GLsizei capacity, GLuint *words);
/* After that: says how many of the words are results. */
void tglr_records_give(struct tglr_call *call, const GLuint *words);
void tglr_records_release(struct tglr_record_buffers *records);
