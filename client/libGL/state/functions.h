/* Which functions a context has. An app can get the address of any function, and the driver then refuses those that
 * the context lacks, so the client must neither mirror them nor answer for them. */
#pragma once

#include "client/libGL/state/context_state.h"
#include "client/libGL/state/key.h"

/* Generated from the registry. Aliases count as one function. */
struct tgl_function_info {
    const char *name;
    uint64_t name_hash;
    uint8_t gl_version, core_version, es1_version, es2_version; /* The first that has it, or 0 if none does. */
    /* The extensions that bring it to each kind of context, separated by spaces. */
    const char *gl_extensions, *core_extensions, *es_extensions;
};
extern const struct tgl_function_info tgl_function_infos[TGL_FUNCTION_COUNT];

/* Adds the function to a key. It goes by its name, since its number changes when more are carried. */
static inline tgl_key tgl_key_add_function(tgl_key key, enum tgl_function function) {
    return tgl_key_add(key, tgl_function_infos[function].name_hash);
}

/* Sets the function's availability, by the context's version and extensions. */
void tgl_function_look_up(struct tgl_context *ctx, enum tgl_function function);

static inline bool tgl_function_is_present(struct tgl_context *ctx, enum tgl_function function) {
    if (TGL_UNLIKELY(ctx->availability[function] == TGL_NOT_LOOKED_UP))
        tgl_function_look_up(ctx, function);
    return ctx->availability[function] == TGL_PRESENT;
}
