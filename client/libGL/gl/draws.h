/* Before a draw, sends the app's memory that it reads: coherent mappings, and the used part of its client arrays. */
#pragma once

#include "client/libGL/gl/mapping.h"
#include "client/libGL/gl/vertex_array.h"

void tgl_draw_begin_slowly(struct tgl_context *ctx);

/* Before any call that runs shaders or fetches vertices. */
static inline void tgl_draw_begin(struct tgl_context *ctx) {
    if (TGL_UNLIKELY(ctx->list_mode) || tgl_group_has_coherent_mappings(ctx))
        tgl_draw_begin_slowly(ctx);
}

static inline bool tgl_draw_needs_memory(const struct tgl_context *ctx) {
    return TGL_UNLIKELY(ctx->arrays->bound->enabled & ~ctx->arrays->bound->buffered);
}

void tgl_draw_send_memory(struct tgl_context *ctx, const struct tgl_draw *draw);
void tgl_arrays_send_element(struct tgl_context *ctx, GLint element);

/* IBM_multimode_draw_arrays, as single draws. */
void tgl_draw_modes(struct tgl_context *ctx, const GLenum *modes, GLint mode_stride, GLsizei draws,
                    const GLsizei *counts, const GLint *firsts, GLenum type, const void *const *indices);
