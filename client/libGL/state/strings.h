/* The strings that the server gave when the context was made. */
#pragma once

#include "client/libGL/state/context_state.h"

struct tgl_strings {
    const char *vendor, *renderer, *version, *shading_language_version, *extensions;
    const char **extension_names;
    GLuint extension_count;
};

struct tgl_strings *tgl_strings_new(const Tgl__ContextInfo *info);
void tgl_strings_free(struct tgl_strings *strings);

bool tgl_context_has_extension(const struct tgl_context *ctx, const char *name);

/* A copy that lasts as long as the process, since apps keep such pointers after their context is gone. */
const char *tgl_string_intern(const char *text);
