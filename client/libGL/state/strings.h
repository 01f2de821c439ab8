/* glGetString and glGetStringi, from what the server said when the context was made. */
#pragma once

#include "common/gl/gl.h"
#include "proto/telegl.pb-c.h"

struct tgl_context;

struct tgl_strings {
    const char *vendor, *renderer, *version, *shading_language_version, *extensions;
    const char **extension_names;
    GLuint extension_count;
};

void tgl_strings_init(struct tgl_strings *strings, const Tgl__ContextInfo *info);
void tgl_strings_release(struct tgl_strings *strings);

const GLubyte *tgl_string_get(struct tgl_context *ctx, GLenum name);
const GLubyte *tgl_string_get_indexed(struct tgl_context *ctx, GLenum name, GLuint index);
