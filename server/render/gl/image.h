/* EGL images, which the client knows by id. An image keeps the storage of the texture or renderbuffer that it was
 * made from, so it holds that object, for as long as the object's share group lives. */
#pragma once

#include "server/render/gl/session_state.h"

enum { TGLR_MAX_IMAGES = 65536 };

void tglr_image_open(struct tglr_session *session, const Tgl__ImageCreate *request);
void tglr_image_close(struct tglr_session *session, uint32_t id);
/* NULL for an id that is nobody's, which the driver refuses. */
void *tglr_image_to_driver(struct tglr_call *call, uint32_t id);

/* Before a group is freed. */
void tglr_images_forget_group(struct tglr_share_group *group);
