/* Surviving a reset of the device, as a robust app does on a local driver: it learns that its contexts are lost, and
 * makes new ones for the same surfaces.
 *
 * A reset is noticed as a failure of the session, so the message in hand stops as it would for any other. Between two
 * messages, that failure is taken back: every context is closed, and the client is told. The client may have sent more
 * for those contexts meanwhile, so their ids are kept, and such messages are answered without the driver. */
#pragma once

#include "server/render/gl/session_state.h"

/* Returns whether there was a reset that the session survives. It does so only if the client can be told. */
bool tglr_reset_recover(struct tglr_session *session);

/* Returns whether the message is for a context that was lost. It has then been dealt with. */
bool tglr_reset_intercept(struct tglr_session *session, const Tgl__Message *message);
