/* Display lists, glBegin and glEnd, and the selection and feedback buffers. */
#pragma once

#include "common/gl/gl.h"

#include <stdatomic.h>

struct tgl_context;

struct tgl_shared_lists {
    GLuint highest;
    _Atomic uint64_t effects; /* The mirrored state that any list may change. */
};

struct tgl_list_state {
    GLenum mode; /* 0 unless one is being compiled. */
    GLenum primitive;
    bool primitive_is_open; /* In a list too. */
};

/* Notes that the call in hand changes this state, and tells whether it does so now. */
bool tgl_list_executes(struct tgl_context *ctx, uint64_t state);
void tgl_lists_forget(struct tgl_context *ctx, uint64_t state);

GLuint tgl_lists_generate(struct tgl_context *ctx, GLsizei range);
void tgl_list_begin(struct tgl_context *ctx, GLuint list, GLenum mode);
void tgl_list_end(struct tgl_context *ctx);
void tgl_lists_called(struct tgl_context *ctx);

void tgl_primitive_begin(struct tgl_context *ctx, GLenum mode);
void tgl_primitive_end(struct tgl_context *ctx);

struct tgl_records {
    struct tgl_record_buffer {
        void *memory;
        GLsizei size;
    } selection, feedback;
    GLenum mode;
};

void tgl_records_set_buffer(struct tgl_context *ctx, GLenum mode, GLsizei size, GLenum type, void *memory);
GLint tgl_records_set_mode(struct tgl_context *ctx, GLenum mode);
