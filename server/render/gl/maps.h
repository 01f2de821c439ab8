/* Mapped buffers. The worker keeps no pointer: it asks the driver for the mapping each time, so none can go stale. */
#pragma once

#include "server/render/calls/call.h"

GLboolean tgl_map_buffer(struct tgl_call *call, GLuint addressing, GLuint which, GLboolean whole, GLintptr offset,
                         GLsizeiptr length, GLbitfield access, GLboolean wait);
/* NULL unless the buffer of that name is mapped. */
void *tgl_map_pointer(struct tgl_render_context *context, GLuint buffer);
void tgl_map_write(struct tgl_call *call, GLuint buffer, GLsizeiptr size, const void *runs);
void tgl_map_read(struct tgl_call *call, GLuint buffer, GLintptr offset, GLsizeiptr size, void *data);
GLuint tgl_map_changes(struct tgl_call *call, GLuint buffer, GLintptr offset, GLsizei count, const GLuint64 *hashes,
                       void *runs);

/* Reads from the buffer bound to the target. Raises no error. */
bool tgl_buffer_fetch(struct tgl_render_context *context, GLenum target, uint64_t offset, uint64_t size, void *bytes);
GLboolean tgl_buffer_read(struct tgl_call *call, GLenum target, GLintptr offset, GLsizeiptr size, void *data);
