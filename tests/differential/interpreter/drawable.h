/* The guard of draws. It is too many queries to spell out in each program. */
#pragma once

#include "tests/support/context.h"

/* Whether every enabled vertex array lies in a buffer or in the pool. It may raise GL errors, and changes no state. */
bool tgl_arrays_are_readable(enum tgl_test_api api);
/* Before glDeleteBuffers. */
void tgl_buffers_note_deletion(GLsizei count, const GLuint *buffers);
