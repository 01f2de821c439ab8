/* Lets a swap go without a copy. A flip exchanges the back pbuffer with the last frame's, so nothing waits for the
 * renderer. The app must still find its old picture in the back buffer, though.
 *
 * So a surface flips only if its last frame began by clearing every buffer, and if the next one does not, what it
 * has not cleared is copied back before it can look. That is safe because every call counts as looking, unless
 * annotations/worker/passive.txt says otherwise. On the GPU path no surface is ever untouched, so none flips. */
#pragma once

#include "server/render/gl/session_state.h"

/* Before any call that is not TGLR_PASSIVE, while a surface of the context is untouched. The context stays bound. */
void tglr_flip_touch_current(struct tglr_call *call);

/* Before glClear. False if the session has ended. */
bool tglr_flip_follow_clear(struct tglr_call *call, GLbitfield mask);
void tglr_flip_follow_conditional_rendering(struct tglr_call *call);
