/* Sends the part of the app's own vertex arrays that a draw uses. */
#pragma once

#include "client/libGL/context_state.h"

static inline bool tgl_draw_needs_memory(const struct tgl_context *ctx) {
    return TGL_UNLIKELY(ctx->arrays.bound->enabled & ~ctx->arrays.bound->buffered);
}

void tgl_draw_send_memory(struct tgl_context *ctx, const struct tgl_draw *draw);
void tgl_arrays_send_element(struct tgl_context *ctx, GLint element);

/* IBM_multimode_draw_arrays, as single draws. */
void tgl_draw_modes(struct tgl_context *ctx, const GLenum *modes, GLint mode_stride, GLsizei draws,
                    const GLsizei *counts, const GLint *firsts, GLenum type, const void *const *indices);
