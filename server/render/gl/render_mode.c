#include "server/render/gl/render_mode.h"

#include "server/render/calls/results.h"

void tglr_records_release(struct tglr_record_buffers *records) {
    free(records->selection.words);
    free(records->feedback.words);
}

GLboolean tglr_records_set_buffer(struct tglr_call *call, GLenum mode, GLsizei size, GLenum type) {
    struct tglr_context *context = call->context;
    size = TGL_MIN(size, TGL_MAX_RESULTS);
    const size_t count = (size_t)TGL_MAX(size, 0);
    void *words = context->driver.in_primitive ? NULL : calloc(count + 1, sizeof(GLuint));
    if (!words) {
        tglr_call_refuse(call, context->driver.in_primitive ? GL_INVALID_OPERATION : GL_OUT_OF_MEMORY);
        return GL_FALSE;
    }
    tglr_errors_collect(&context->driver);
    if (mode == GL_SELECT)
        tglr_gl.SelectBuffer(size, words);
    else
        tglr_gl.FeedbackBuffer(size, type, words);
    /* The old memory is freed only once the driver is seen to hold the new. */
    void *held = NULL;
    if (!tglr_errors_collect(&context->driver))
        tglr_gl.GetPointerv(mode == GL_SELECT ? GL_SELECTION_BUFFER_POINTER : GL_FEEDBACK_BUFFER_POINTER, &held);
    if (held != words) {
        free(words);
        return GL_FALSE;
    }
    struct tglr_record_buffer *buffer = mode == GL_SELECT ? &context->records.selection : &context->records.feedback;
    free(buffer->words);
    *buffer = (struct tglr_record_buffer){words, count};
    return GL_TRUE;
}

/* How many words so many hits fill. Each has the number of its names, two depths, and the names. */
static size_t words_of_hits(const struct tglr_record_buffer *buffer, GLint hits) {
    size_t at = 0;
    while (hits-- > 0 && at < buffer->count)
        at += 3 + (size_t)buffer->words[at];
    return at;
}

GLint tglr_records_set_mode(struct tglr_call *call, GLenum mode, GLsizei capacity, GLuint *words) {
    struct tglr_record_buffers *records = &call->context->records;
    GLint before = GL_RENDER;
    if (!call->driver->in_primitive && !call->driver->is_core && !call->driver->is_es)
        tglr_gl.GetIntegerv(GL_RENDER_MODE, &before);
    const GLint result = tglr_gl.RenderMode(mode);
    const struct tglr_record_buffer *buffer = before == GL_SELECT ? &records->selection : &records->feedback;
    /* A negative result means that the buffer overflowed, and is full. */
    const size_t filled = result < 0            ? buffer->count
                          : before == GL_SELECT ? words_of_hits(buffer, result)
                                                : (size_t)result;
    records->given = before == GL_RENDER ? 0 : TGL_MIN(TGL_MIN(filled, buffer->count), tgl_bytes(capacity, 1));
    if (records->given)
        memcpy(words, buffer->words, records->given * sizeof *words);
    return result;
}

void tglr_records_give(struct tglr_call *call, const GLuint *words) {
    tglr_out_set_written(call, words, (int64_t)call->context->records.given);
}
