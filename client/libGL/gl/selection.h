/* The selection and feedback buffers. The driver fills memory in the worker, and glRenderMode brings it to the app's.
 */
#pragma once

#include "client/libGL/state/context_state.h"

struct tgl_selection {
    struct tgl_record_buffer {
        void *memory;
        GLsizei size;
    } selection, feedback;
    GLenum mode; /* 0 stands for GL_RENDER. */
};

void tgl_selection_set_buffer(struct tgl_context *ctx, GLenum mode, GLsizei size, GLenum type, void *memory);
GLint tgl_selection_set_mode(struct tgl_context *ctx, GLenum mode);
