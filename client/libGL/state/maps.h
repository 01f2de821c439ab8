/* Mapped buffers. The app gets the buffer's view, and the worker holds the real mapping. */
#pragma once

#include "client/libGL/context_state.h"

void *tgl_map_whole(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum access);
void *tgl_map_range(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                    GLsizeiptr length, GLbitfield access);
void tgl_map_pointer(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum pname,
                     void **pointer);
void tgl_map_flush(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                   GLsizeiptr length);
GLboolean tgl_map_end(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which);

void tgl_maps_send_persistent(struct tgl_context *ctx);

/* Before a call that may read what the app wrote into a persistent mapping. */
static inline void tgl_maps_send_changes(struct tgl_context *ctx) {
    if (TGL_UNLIKELY(atomic_load_explicit(&ctx->group->buffers.persistent, memory_order_relaxed)))
        tgl_maps_send_persistent(ctx);
}

/* After a wait from which on the app may look at what the device wrote into a persistent mapping. */
void tgl_maps_refresh(struct tgl_context *ctx);
