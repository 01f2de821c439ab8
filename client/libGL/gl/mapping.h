/* Mapped buffers. The app gets the buffer's view, and the worker holds the real mapping.
 *
 * Invariants: what the app wrote reaches the worker before any call that can read it, and what the device wrote reaches
 * the view before the app can know that the work is done. For a coherent mapping, the first means that each call which
 * reads a buffer looks for changes in just that buffer. For the second, the worker pushes the device's writes ahead of
 * every fence, query result and reply. That also keeps the shadow true, so no write can be mistaken for no change. */
#pragma once

#include "client/libGL/gl/buffer.h"

/* These take the group's lock. */
void *tgl_map_whole(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum access);
void *tgl_map_range(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                    GLsizeiptr length, GLbitfield access);
void tgl_map_pointer(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum pname,
                     void **pointer);
void tgl_map_flush(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                   GLsizeiptr length);
GLboolean tgl_map_end(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which);

/* Before a call that reads the buffer, and before one through which the device writes to it. */
void tgl_buffer_before_read(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which);
void tgl_buffer_before_write(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which);

static inline bool tgl_group_has_coherent_mappings(const struct tgl_context *ctx) {
    return TGL_UNLIKELY(atomic_load_explicit(&ctx->group->buffers->coherent_mappings, memory_order_relaxed));
}

/* For glFinish, after which an app expects the work of uploading to be over. */
void tgl_mappings_send_all(struct tgl_context *ctx);

/* The rest are under the group's lock, and take NULL for the buffer. */

/* Starts a search for the app's writes, in which each mapping is compared once however often it is named. */
void tgl_mappings_begin_search(struct tgl_context *ctx);
/* Sends the changes within a range of the buffer, if it has a coherent mapping. A size of 0 is all of it. */
void tgl_mapping_send_changes(struct tgl_context *ctx, struct tgl_buffer *buffer, GLintptr offset, GLsizeiptr size);

/* From now on the device may write to the buffer at any time, as through a storage binding. */
void tgl_buffer_expose_to_device(struct tgl_context *ctx, struct tgl_buffer *buffer);
