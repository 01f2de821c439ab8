/* Pushes all that a compile or a link decided in one message, so that the client can answer the app's many questions
 * about it. Whatever the driver refuses to tell is left out, and a reflection that would be too large is marked as
 * not valid. The client then asks, so leaving out is always safe. */
#pragma once

#include "server/render/gl/session_state.h"

/* Takes the client's name of a shader or a program. */
void tglr_reflect(struct tglr_call *call, GLuint name, GLuint request);
/* Tells of what loading the program's binary into a new program gives. The app sees nothing of that. */
void tglr_reflect_binary(struct tglr_call *call, GLuint name, GLuint request);
