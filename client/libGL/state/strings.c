#include "client/libGL/state/strings.h"

#include "client/libGL/context_state.h"
#include "common/gl/extensions.h"

#include <search.h>

enum { MAX_STRING = 64 << 10, MAX_ASKED_STRING = 4096 };

/* Apps keep these pointers after the context is gone, so each distinct string lives as long as the process. */
static const char *intern(const char *text) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static void *tree;
    char *copy = tgl_checked(strdup(text));
    pthread_mutex_lock(&lock);
    const char *kept = *(char **)tgl_checked(tsearch(copy, &tree, (int (*)(const void *, const void *))strcmp));
    pthread_mutex_unlock(&lock);
    if (kept != copy)
        free(copy);
    return kept; /* NOLINT(clang-analyzer-unix.Malloc): the tree holds the copy. */
}

static const char *intern_bytes(const char *before, ProtobufCBinaryData bytes, const char *after) {
    char *text = NULL;
    if (asprintf(&text, "%s%.*s%s", before, (int)TGL_MIN(bytes.len, MAX_STRING), bytes.len ? (char *)bytes.data : "",
                 after) < 0)
        tgl_checked(NULL);
    const char *kept = intern(text);
    free(text);
    return kept;
}

void tgl_strings_init(struct tgl_strings *strings, const Tgl__ContextInfo *info) {
    strings->vendor = intern_bytes("", info->vendor, "");
    strings->renderer = intern_bytes("TeleGL (", info->renderer, ")");
    strings->version = intern_bytes("", info->version, "");
    strings->shading_language_version = intern_bytes("", info->shading_language_version, "");
    /* A newer server may carry more than this client does. */
    char *list = tgl_extensions_filter(intern_bytes("", info->extensions, "")), *rest = NULL;
    strings->extensions = intern(list);
    strings->extension_names = tgl_checked(calloc(strlen(list) / 2 + 1, sizeof(char *)));
    for (char *name = strtok_r(list, " ", &rest); name; name = strtok_r(NULL, " ", &rest))
        strings->extension_names[strings->extension_count++] = intern(name);
    free(list);
}

void tgl_strings_release(struct tgl_strings *strings) {
    free(strings->extension_names);
}

static const GLubyte *ask(struct tgl_context *ctx, GLenum name, bool indexed, GLuint index) {
    GLchar text[MAX_ASKED_STRING + 1] = "";
    const bool exists =
        TGL_WAITING_FOR(ctx, "glGetString", tgl_send_TglGetString(ctx, name, indexed, index, MAX_ASKED_STRING, text));
    return exists ? (const GLubyte *)intern(text) : NULL;
}

const GLubyte *tgl_string_get(struct tgl_context *ctx, GLenum name) {
    const struct tgl_strings *strings = &ctx->strings;
    if (tgl_error_if_in_primitive(ctx))
        return NULL;
    const char *known = name == GL_VENDOR                        ? strings->vendor
                        : name == GL_RENDERER                    ? strings->renderer
                        : name == GL_VERSION                     ? strings->version
                        : name == GL_SHADING_LANGUAGE_VERSION    ? strings->shading_language_version
                        : name == GL_EXTENSIONS && !ctx->is_core ? strings->extensions
                                                                 : "";
    return *known ? (const GLubyte *)known : ask(ctx, name, false, 0);
}

const GLubyte *tgl_string_get_indexed(struct tgl_context *ctx, GLenum name, GLuint index) {
    if (tgl_error_if_in_primitive(ctx))
        return NULL;
    if (name != GL_EXTENSIONS)
        return ask(ctx, name, true, index);
    if (index < ctx->strings.extension_count)
        return (const GLubyte *)ctx->strings.extension_names[index];
    tgl_error_raise(ctx, GL_INVALID_VALUE);
    return NULL;
}
