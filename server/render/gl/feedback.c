#include "server/render/gl/feedback.h"

#include "server/render/gl/object.h"

void tglr_feedback_changed(struct tglr_call *call, enum tgl_addressing addressing, GLuint name) {
    struct tglr_context *context = call->context;
    const GLint count = TGL_MAX(tglr_driver_integer(call->driver, GL_MAX_TRANSFORM_FEEDBACK_BUFFERS),
                                tglr_driver_integer(call->driver, GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS));
    if (count <= 0) /* Also between glBegin and glEnd. */
        return;
    const struct tglr_probe probe = tglr_probe_begin(call->driver);
    if (addressing == TGL_BY_TARGET)
        tglr_gl.GetIntegerv(GL_TRANSFORM_FEEDBACK_BINDING, (GLint *)&name);
    struct tglr_object *feedback = name ? tglr_object_find(context, TGL_FEEDBACK, name) : context->default_feedback;
    for (GLuint index = 0; feedback && index < (GLuint)count; index++) {
        GLint buffer = 0;
        if (addressing == TGL_BY_TARGET)
            tglr_gl.GetIntegeri_v(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, index, &buffer);
        else
            tglr_gl.GetTransformFeedbacki_v(name, GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, index, &buffer);
        tglr_attach(&feedback->attachments, index + 1, tglr_object_find(context, TGL_BUFFER, (GLuint)buffer));
    }
    tglr_probe_end(call->driver, probe);
}
