/* EGL images. The client knows them by id. */
#pragma once

#include "server/render/calls/call.h"

void tgl_image_open(struct tgl_session *session, const Tgl__ImageCreate *request);
void tgl_image_close(struct tgl_session *session, uint32_t id);
void *tgl_image_to_driver(struct tgl_call *call, uint32_t id);
