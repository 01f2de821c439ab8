/* Extensions that are carried, but that proto/checked.txt does not list. Nobody has seen what such an extension does to
 * other state, so the mirror and the remembered answers may be wrong once the app has used it.
 *
 * Invariant: from the first such use on, the driver answers every query for that state and every glGetError, and
 * nothing more is remembered. That holds for the whole process, since objects and display lists carry an effect to
 * other contexts. An extension that the app does not use, or that the context lacks, costs nothing. */
#pragma once

#include "client/libGL/state/functions.h"

#include <stdatomic.h>

/* Generated, and ended by a row with no name. */
extern const struct tgl_unchecked_extension {
    const char *name;
    const uint16_t *enums; /* Those that nothing checked has too, ended by 0. */
} tgl_unchecked_extensions[];

/* Fills ctx->unchecked_enums, from the context's extensions. */
void tgl_unchecked_list_enums(struct tgl_context *ctx);

/* The generated entry points call these before the call has any effect. */
void tgl_unchecked_note_call(struct tgl_context *ctx, enum tgl_function function);
void tgl_unchecked_look_up_enum(struct tgl_context *ctx, GLenum value);
static inline void tgl_unchecked_note_enum(struct tgl_context *ctx, GLenum value) {
    if (TGL_UNLIKELY(ctx->unchecked_enums.count))
        tgl_unchecked_look_up_enum(ctx, value);
}

extern atomic_bool tgl_unchecked_was_used;
static inline bool tgl_unchecked_is_in_use(void) {
    return TGL_UNLIKELY(atomic_load_explicit(&tgl_unchecked_was_used, memory_order_relaxed));
}
