/* Pushes the results of queries as they become ready. */
#pragma once

#include "server/render/calls/call.h"

void tgl_query_watch(struct tgl_call *call, GLuint name, GLuint request);
void tgl_query_to_buffer(struct tgl_call *call, GLuint name, GLenum pname, GLenum type, GLuint64 offset);
void tgl_queries_poll(struct tgl_call *call);

/* Binds the context if it has any to look at. Returns whether some are still to come. */
bool tgl_queries_push_ready(struct tgl_render_context *context);
