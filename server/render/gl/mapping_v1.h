/* Mapped buffers as protocol 1 has them, by the buffer's name. The worker keeps no pointer for these: it asks the
 * driver for the mapping each time, so none can go stale. All take the client's name. */
#pragma once

#include "server/render/gl/session_state.h"

void tglr_map_write(struct tglr_call *call, GLuint buffer, GLsizeiptr size, const void *runs);
void tglr_map_read(struct tglr_call *call, GLuint buffer, GLintptr offset, GLsizeiptr size, void *data);
/* The blocks whose hashes are not the client's, as runs. Returns the size of those. */
GLuint tglr_map_changes(struct tglr_call *call, GLuint buffer, GLintptr offset, GLsizei count, const GLuint64 *hashes,
                        void *runs);
