/* Program binaries, which toolkits keep on disk and load at every start. A driver refuses those of its other builds,
 * which its identity does not tell apart. So the first binary that it gives or takes in a share group is the group's
 * witness, and the reflection of a later one is cached under both.
 *
 * Invariant: an entry says what a driver that accepts the witness made of the binary when it really loaded it. */
#pragma once

#include "client/libGL/state/context_state.h"

/* glProgramBinary. */
void tgl_program_load(struct tgl_context *ctx, GLuint name, GLenum format, const void *binary, GLsizei length);
/* glGetProgramBinary. Far from the server, the worker also loads the binary, so that the next start has the entry. */
void tgl_program_retrieve(struct tgl_context *ctx, GLuint name, GLsizei capacity, GLsizei *length, GLenum *format,
                          void *binary);
