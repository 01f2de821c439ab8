/* One session on the GL thread: it runs the client's messages in the order of the stream, and owns all that they
 * make. Nothing here ever waits for a fence or a query, because all the app's threads share this one: they are
 * polled between messages. */
#pragma once

#include "server/render/gl/session_state.h"

/* The session must be zeroed memory. The caller sets worker.link and surfaces.frames before the first message. */
void tglr_session_init(struct tglr_session *session, struct tglr_device *device, const struct tglr_limits *limits);

void tglr_session_handle(struct tglr_session *session, const struct tgl_packet *packet);

/* Pushes the fences, query results and writes to mappings that have become ready. Returns whether more are to come. */
bool tglr_session_poll(struct tglr_session *session);

void tglr_session_release(struct tglr_session *session);
