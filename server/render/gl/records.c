#include "server/render/gl/records.h"

#include "server/render/calls/results.h"
#include "server/render/session.h"

void tgl_records_release(struct tgl_record_buffers *records) {
    free(records->selection.words);
    free(records->feedback.words);
}

GLboolean tgl_records_set_buffer(struct tgl_call *call, GLenum mode, GLsizei size, GLenum type) {
    struct tgl_render_context *context = call->context;
    size = TGL_MIN(size, TGL_MAX_RESULTS);
    const size_t count = (size_t)TGL_MAX(size, 0);
    void *words = context->in_primitive ? NULL : malloc(count * sizeof(GLuint) + 1);
    if (!words) {
        tgl_call_refuse(call, context->in_primitive ? GL_INVALID_OPERATION : GL_OUT_OF_MEMORY);
        return GL_FALSE;
    }
    tgl_out_mark_unwritten(words, count * sizeof(GLuint));
    tgl_errors_collect(context);
    if (mode == GL_SELECT)
        tgl_gl.SelectBuffer(size, words);
    else
        tgl_gl.FeedbackBuffer(size, type, words);
    /* The old memory is freed only once the driver is seen to hold the new. */
    void *held = NULL;
    if (!tgl_errors_collect(context))
        tgl_gl.GetPointerv(mode == GL_SELECT ? GL_SELECTION_BUFFER_POINTER : GL_FEEDBACK_BUFFER_POINTER, &held);
    if (held != words) {
        free(words);
        return GL_FALSE;
    }
    struct tgl_record_buffer *buffer = mode == GL_SELECT ? &context->records.selection : &context->records.feedback;
    free(buffer->words);
    *buffer = (struct tgl_record_buffer){words, count};
    return GL_TRUE;
}

GLint tgl_records_set_mode(struct tgl_call *call, GLenum mode, GLsizei capacity, GLuint *words) {
    GLint before = GL_RENDER;
    tgl_gl.GetIntegerv(GL_RENDER_MODE, &before);
    const GLint result = tgl_gl.RenderMode(mode);
    const struct tgl_record_buffer *buffer =
        before == GL_SELECT ? &call->context->records.selection : &call->context->records.feedback;
    if (before != GL_RENDER && buffer->words) {
        memcpy(words, buffer->words, TGL_MIN((size_t)TGL_MAX(capacity, 0), buffer->count) * sizeof *words);
        tgl_out_mark_unwritten(buffer->words, buffer->count * sizeof *words);
    }
    return result;
}
