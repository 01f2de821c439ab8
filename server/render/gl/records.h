/* The selection and feedback buffers, which the driver writes to until the render mode changes. */
#pragma once

#include "server/render/calls/call.h"

struct tgl_record_buffers {
    struct tgl_record_buffer {
        void *words;
        size_t count;
    } selection, feedback;
};

void tgl_records_release(struct tgl_record_buffers *records);
GLboolean tgl_records_set_buffer(struct tgl_call *call, GLenum mode, GLsizei size, GLenum type);
GLint tgl_records_set_mode(struct tgl_call *call, GLenum mode, GLsizei capacity, GLuint *words);
