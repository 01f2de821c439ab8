#include "server/render/gl/answers.h"

#include "common/gl/pnames.h"
#include "server/render/calls/results.h"
#include "server/render/gl/default_framebuffer.h"
#include "server/render/gl/framebuffer.h"
#include "server/render/gl/object.h"

static GLuint read_name(const void *values, GLenum type) {
    const double real = type == GL_FLOAT ? *(const GLfloat *)values : type == GL_DOUBLE ? *(const GLdouble *)values : 0;
    if (type == GL_FLOAT || type == GL_DOUBLE)
        return real >= 0 && real <= UINT32_MAX ? (GLuint)real : 0;
    return *(const GLuint *)values;
}

static void write_value(void *values, GLenum type, GLuint value) {
    switch (type) {
    case GL_BOOL: *(GLboolean *)values = value != 0; break;
    case GL_FLOAT: *(GLfloat *)values = (GLfloat)value; break;
    case GL_DOUBLE: *(GLdouble *)values = value; break;
    case GL_INT64_ARB: *(GLint64 *)values = value; break;
    default: *(GLuint *)values = value;
    }
}

static void translate(struct tglr_call *call, enum tgl_class class, void *values, GLenum type) {
    if (class != TGL_NO_CLASS && type != GL_BOOL)
        write_value(values, type, tglr_name_to_client(call->context, class, read_name(values, type)));
}

void tglr_results_name(struct tglr_call *call, GLenum pname, void *values, GLenum type) {
    if (tglr_out_written(call, values))
        translate(call, tgl_pname_class(pname), values, type);
}

void tglr_results_adjust(struct tglr_call *call, GLenum pname, void *values, GLenum type) {
    struct tglr_context *context = call->context;
    if (!tglr_out_written(call, values))
        return;
    GLuint value;
    const GLenum target = pname == GL_READ_BUFFER ? GL_READ_FRAMEBUFFER : GL_DRAW_FRAMEBUFFER;
    if (tglr_framebuffer_state(context, pname, &value) && tglr_framebuffer_is_default(context, TGL_BY_TARGET, target))
        write_value(values, type, value);
    else if (pname == GL_LIST_INDEX && context->driver.list_mode)
        write_value(values, type, context->list.name);
    else
        tglr_results_name(call, pname, values, type);
}

void tglr_results_adjust_framebuffer(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLenum pname,
                                     GLint *values) {
    GLuint value;
    if (tglr_out_written(call, values) && tglr_framebuffer_state(call->context, pname, &value) &&
        tglr_framebuffer_is_default(call->context, addressing, which))
        *values = (GLint)value;
}

void tglr_results_name_attachment(struct tglr_call *call, enum tgl_addressing addressing, GLuint which,
                                  GLenum attachment, GLenum pname, GLint *values) {
    if (pname != GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME || !tglr_out_written(call, values) || !*values)
        return;
    GLint type = GL_NONE;
    tglr_framebuffer_attachment_parameter(call, addressing, which, attachment, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE,
                                          &type);
    translate(call, tgl_identifier_class((GLenum)type), values, GL_INT);
}

void tglr_results_name_programs(struct tglr_call *call, GLuint *names) {
    for (size_t i = 0; i < tglr_out_written(call, names); i++)
        translate(call, TGL_PROGRAM, names + i, GL_INT);
}

void tglr_results_name_stage(struct tglr_call *call, GLenum pname, GLint *values) {
    if (tglr_out_written(call, values) && pname != GL_VALIDATE_STATUS && pname != GL_INFO_LOG_LENGTH)
        translate(call, TGL_PROGRAM, values, GL_INT);
}

GLboolean tglr_string_copy(TGL_UNUSED struct tglr_call *call, GLenum name, GLboolean indexed, GLuint index,
                           GLsizei capacity, GLchar *text) {
    const GLubyte *found = indexed ? tglr_gl.GetStringi(name, index) : tglr_gl.GetString(name);
    if (found && text && capacity > 0)
        snprintf(text, (size_t)capacity, "%s", (const char *)found);
    return found != NULL;
}
