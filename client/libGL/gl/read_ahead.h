/* Apps read pixels into a pack buffer, and map that some frames later so as not to wait. Far from the server the worker
 * therefore pushes the contents ahead, once the context has gone on to something else.
 *
 * Invariant: whatever changes a buffer drops what was asked for or has arrived, through tgl_buffer_drop_read_ahead().
 * Each function takes the group's lock. */
#pragma once

#include "client/libGL/gl/buffer.h"

/* Before a call that writes at most so many bytes to the bound pack buffer. */
void tgl_read_ahead_expect(struct tgl_context *ctx, uint64_t offset, uint64_t size);
/* Asks for what the context has written so far. At a flush, a swap, a fence or a mapping. */
void tgl_read_ahead_send(struct tgl_context *ctx);

/* The app is about to read that range of an unmapped buffer. Returns whether it is now in the shadow. */
bool tgl_read_ahead_take(struct tgl_context *ctx, struct tgl_buffer *buffer, size_t offset, size_t size);

/* glGetBufferSubData, from the shadow. */
bool tgl_buffer_get_contents(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                             GLsizeiptr size, void *data);
