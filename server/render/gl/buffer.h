/* Buffer objects: which one a call works on, its storage, and the worker's own reads from it. */
#pragma once

#include "server/render/gl/session_state.h"

struct tglr_buffer {
    struct tglr_object object;
    struct tglr_mapping *mapping; /* NULL unless it is mapped by TglMappingOpen. */
};

/* `which` is a target or a driver's name. The second gives NULL for none. */
GLuint tglr_buffer_name(struct tglr_context *context, enum tgl_addressing addressing, GLuint which);
struct tglr_buffer *tglr_buffer_find(struct tglr_context *context, enum tgl_addressing addressing, GLuint which);

/* Whether the target binds a buffer that another context has deleted. That could not be bound again, so the worker must
 * leave the binding alone. */
bool tglr_buffer_is_stuck(struct tglr_context *context, GLenum target);

/* Before glBufferData and its kin; see storage.h. */
bool tglr_buffer_allow_storage(struct tglr_call *call, enum tgl_addressing addressing, GLuint which, GLsizeiptr size);

/* All the forms of glMapBuffer. Here `which` is a target or the client's name. */
GLboolean tglr_buffer_map(struct tglr_call *call, GLuint addressing, GLuint which, GLboolean whole, GLintptr offset,
                          GLsizeiptr length, GLbitfield access);

/* Reads from the buffer bound to the target. Raises no error. */
bool tglr_buffer_fetch(struct tglr_context *context, GLenum target, uint64_t offset, uint64_t size, void *bytes);
GLboolean tglr_buffer_read(struct tglr_call *call, GLenum target, GLintptr offset, GLsizeiptr size, void *data);
