#include "server/render/gl/errors.h"

#include "server/render/session.h"

enum { MAX_FLAGS = 8 };

static GLenum drain(struct tgl_render_context *context) {
    /* There, asking is itself an error. */
    const GLenum first = context->in_primitive ? GL_NO_ERROR : tgl_gl.GetError();
    for (int i = 0; first && i < MAX_FLAGS && tgl_gl.GetError(); i++)
        ;
    if (first == GL_CONTEXT_LOST)
        tgl_session_end(context->session, "the server's device was reset");
    return first;
}

GLenum tgl_errors_collect(struct tgl_render_context *context) {
    const GLenum error = drain(context);
    if (!context->errors.oldest)
        context->errors.oldest = error;
    return error;
}

GLenum tgl_error_take(struct tgl_render_context *context) {
    tgl_errors_collect(context);
    const GLenum error = context->errors.oldest;
    context->errors.oldest = GL_NO_ERROR;
    return error;
}

struct tgl_probe tgl_probe_begin(struct tgl_render_context *context) {
    tgl_errors_collect(context);
    context->errors.muted++;
    /* This keeps our errors out of the message log too. A display list would record it. */
    const bool stops = context->errors.has_debug_output && !context->list.mode && !context->in_primitive &&
                       tgl_gl.IsEnabled(GL_DEBUG_OUTPUT);
    if (stops)
        tgl_gl.Disable(GL_DEBUG_OUTPUT);
    return (struct tgl_probe){stops};
}

GLenum tgl_probe_end(struct tgl_render_context *context, struct tgl_probe probe) {
    if (probe.stopped_output)
        tgl_gl.Enable(GL_DEBUG_OUTPUT);
    context->errors.muted--;
    return drain(context);
}

void tgl_error_raise_in_turn(struct tgl_call *call, GLenum error) {
    tgl_errors_collect(call->context);
    if (!call->context->errors.oldest)
        call->context->errors.oldest = error;
}

void tgl_error_push(struct tgl_call *call) {
    Tgl__LateError late = TGL__LATE_ERROR__INIT;
    late.context = call->context->id;
    if ((late.gl_error = tgl_error_take(call->context)))
        TGL_PUSH(call->session, LATE_ERROR, late_error, &late);
}

GLenum tgl_error_get(struct tgl_call *call) {
    const GLenum error = tgl_gl.GetError();
    if (error)
        call->context->in_primitive = false;
    return error;
}

void tgl_primitive_set(struct tgl_call *call, bool begun) {
    struct tgl_render_context *context = call->context;
    context->in_primitive = begun && !context->is_core && !context->is_es && context->list.mode != GL_COMPILE;
}

/* The driver may call this on any thread. */
static void forward(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text,
                    const void *user) {
    const struct tgl_render_context *context = user;
    if (context->errors.muted)
        return;
    Tgl__DebugMessage message = TGL__DEBUG_MESSAGE__INIT;
    message.context = context->id;
    message.source = source;
    message.type = type;
    message.id = id;
    message.severity = severity;
    message.text =
        (ProtobufCBinaryData){TGL_MIN(length < 0 ? strlen(text) : (size_t)length, TGL_MAX_DEBUG_TEXT), (uint8_t *)text};
    tgl_link_send(context->session->link, TGL_MESSAGE(DEBUG_MESSAGE, debug_message, &message), NULL);
}

void tgl_debug_forward(struct tgl_call *call, GLboolean installed) {
    tgl_gl.DebugMessageCallback(installed ? forward : NULL, call->context);
}
