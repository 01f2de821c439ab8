#include "server/render/gl/answers.h"

#include "common/gl/pnames.h"
#include "server/render/calls/results.h"
#include "server/render/session.h"

static bool is_answered(const void *values, GLenum type) {
    return tgl_out_is_written(values, type == GL_BOOL ? 1 : type == GL_DOUBLE || type == GL_INT64_ARB ? 8 : 4);
}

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

static void translate(struct tgl_call *call, enum tgl_class class, void *values, GLenum type) {
    if (class != TGL_NO_CLASS && type != GL_BOOL && is_answered(values, type))
        write_value(values, type, tgl_name_to_client(call->context, class, read_name(values, type)));
}

void tgl_results_name(struct tgl_call *call, GLenum pname, void *values, GLenum type) {
    translate(call, tgl_pname_class(pname), values, type);
}

void tgl_results_adjust(struct tgl_call *call, GLenum pname, void *values, GLenum type) {
    struct tgl_render_context *context = call->context;
    if (!is_answered(values, type))
        return;
    GLuint value;
    const GLenum target = pname == GL_READ_BUFFER ? GL_READ_FRAMEBUFFER : GL_DRAW_FRAMEBUFFER;
    if (tgl_framebuffer_state(context, pname, &value) && tgl_framebuffer_is_default(context, TGL_BY_TARGET, target))
        write_value(values, type, value);
    else if (pname == GL_LIST_INDEX && context->list.mode)
        write_value(values, type, context->list.name);
    else
        tgl_results_name(call, pname, values, type);
}

void tgl_results_adjust_framebuffer(struct tgl_call *call, enum tgl_addressing addressing, GLuint which, GLenum pname,
                                    GLint *values) {
    GLuint value;
    if (is_answered(values, GL_INT) && tgl_framebuffer_state(call->context, pname, &value) &&
        tgl_framebuffer_is_default(call->context, addressing, which))
        *values = (GLint)value;
}

void tgl_results_name_programs(struct tgl_call *call, GLsizei count, GLuint *names) {
    for (GLsizei i = 0; i < count && is_answered(names + i, GL_INT); i++)
        translate(call, TGL_PROGRAM, names + i, GL_INT);
}

void tgl_results_name_stage(struct tgl_call *call, GLenum pname, GLint *values) {
    if (pname != GL_VALIDATE_STATUS && pname != GL_INFO_LOG_LENGTH)
        translate(call, TGL_PROGRAM, values, GL_INT);
}

GLboolean tgl_string_copy(TGL_UNUSED struct tgl_call *call, GLenum name, GLboolean indexed, GLuint index,
                          GLsizei capacity, GLchar *text) {
    const GLubyte *found = indexed ? tgl_gl.GetStringi(name, index) : tgl_gl.GetString(name);
    if (found && text && capacity > 0)
        snprintf(text, (size_t)capacity, "%s", (const char *)found);
    return found != NULL;
}
