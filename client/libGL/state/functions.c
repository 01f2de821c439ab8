#include "client/libGL/state/functions.h"

#include "client/libGL/state/strings.h"

enum { MAX_EXTENSION_NAME = 128 };

static bool has_any_extension(const struct tgl_context *ctx, const char *names) {
    for (size_t length; (length = strcspn(names, " ")); names += length + (names[length] == ' ')) {
        char name[MAX_EXTENSION_NAME];
        snprintf(name, sizeof name, "%.*s", (int)length, names);
        if (tgl_context_has_extension(ctx, name))
            return true;
    }
    return false;
}

void tgl_function_look_up(struct tgl_context *ctx, enum tgl_function function) {
    const struct tgl_function_info *info = &tgl_function_infos[function];
    const unsigned since = ctx->is_es     ? ctx->version < 20 ? info->es1_version : info->es2_version
                           : ctx->is_core ? info->core_version
                                          : info->gl_version;
    const char *extensions = ctx->is_es     ? info->es_extensions
                             : ctx->is_core ? info->core_extensions
                                            : info->gl_extensions;
    const bool is_promised = (since && since <= ctx->version) || has_any_extension(ctx, extensions);
    ctx->availability[function] = is_promised ? TGL_PRESENT : TGL_NOT_PROMISED;
}
