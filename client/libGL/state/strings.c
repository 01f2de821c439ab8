#include "client/libGL/state/strings.h"

#include "common/gl/extensions.h"

#include <search.h>

enum { MAX_STRING = 64 << 10 };

const char *tgl_string_intern(const char *text) {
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
    const char *kept = tgl_string_intern(text);
    free(text);
    return kept;
}

struct tgl_strings *tgl_strings_new(const Tgl__ContextInfo *info) {
    struct tgl_strings *strings = TGL_NEW(struct tgl_strings);
    strings->vendor = intern_bytes("", info->vendor, "");
    strings->renderer = intern_bytes("TeleGL (", info->renderer, ")");
    strings->version = intern_bytes("", info->version, "");
    strings->shading_language_version = intern_bytes("", info->shading_language_version, "");
    /* A newer server may carry more than this client does. */
    char *list = tgl_extensions_filter(intern_bytes("", info->extensions, "")), *rest = NULL;
    strings->extensions = tgl_string_intern(list);
    strings->extension_names = tgl_checked(calloc(strlen(list) / 2 + 1, sizeof(char *)));
    for (char *name = strtok_r(list, " ", &rest); name; name = strtok_r(NULL, " ", &rest))
        strings->extension_names[strings->extension_count++] = tgl_string_intern(name);
    free(list);
    return strings;
}

void tgl_strings_free(struct tgl_strings *strings) {
    free(strings->extension_names);
    free(strings);
}

bool tgl_context_has_extension(const struct tgl_context *ctx, const char *name) {
    return tgl_extension_listed(ctx->strings->extensions, name);
}
