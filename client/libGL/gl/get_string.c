#include "client/libGL/gl/get_string.h"

#include "client/libGL/state/calls.h"
#include "client/libGL/state/errors.h"
#include "client/libGL/state/strings.h"
#include "proto/gl_encoders.h"

enum { MAX_ASKED_STRING = 4096 };

static const GLubyte *ask(struct tgl_context *ctx, GLenum name, bool indexed, GLuint index) {
    GLchar text[MAX_ASKED_STRING + 1] = "";
    const bool exists = TGL_WAITING_FOR(&ctx->stream, "glGetString",
                                        tgl_send_TglGetString(ctx, name, indexed, index, MAX_ASKED_STRING, text));
    return exists ? (const GLubyte *)tgl_string_intern(text) : NULL;
}

const GLubyte *tgl_string_get(struct tgl_context *ctx, GLenum name) {
    const struct tgl_strings *strings = ctx->strings;
    if (tgl_error_if_in_primitive(ctx))
        return NULL;
    const char *known = name == GL_VENDOR                        ? strings->vendor
                        : name == GL_RENDERER                    ? strings->renderer
                        : name == GL_VERSION                     ? strings->version
                        : name == GL_SHADING_LANGUAGE_VERSION    ? strings->shading_language_version
                        : name == GL_EXTENSIONS && !ctx->is_core ? strings->extensions
                                                                 : "";
    if (!*known)
        return ask(ctx, name, false, 0);
    tgl_call_is_valid(ctx);
    return (const GLubyte *)known;
}

const GLubyte *tgl_string_get_indexed(struct tgl_context *ctx, GLenum name, GLuint index) {
    if (tgl_error_if_in_primitive(ctx))
        return NULL;
    if (name != GL_EXTENSIONS)
        return ask(ctx, name, true, index);
    if (index >= ctx->strings->extension_count) {
        tgl_error_raise(ctx, GL_INVALID_VALUE);
        return NULL;
    }
    tgl_call_is_valid(ctx);
    return (const GLubyte *)ctx->strings->extension_names[index];
}
