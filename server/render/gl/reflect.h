/* Pushes all that a compile or a link decided, in one message. */
#pragma once

#include "server/render/calls/call.h"

void tgl_reflect(struct tgl_call *call, GLuint name, GLuint request);
void tgl_link_count(struct tgl_call *call, GLuint program);
