/* Makes and ends a session's contexts and their share groups. All of them run on the one GL thread, which binds each
 * when its next batch comes. A group lives as long as one of its contexts, and takes all its objects with it. */
#pragma once

#include "server/render/gl/session_state.h"

enum { TGLR_MAX_CONTEXTS = 1024 };

void tglr_context_open(struct tglr_session *session, const Tgl__ContextCreate *request);
void tglr_context_close(struct tglr_session *session, uint32_t id);
void tglr_context_bind(struct tglr_session *session, const Tgl__ContextBind *request);

/* Ends the session if there is none. */
struct tglr_context *tglr_context_find(struct tglr_session *session, uint32_t id);

/* With their images and fences. The session must be marked as ending. */
void tglr_contexts_close_all(struct tglr_session *session);
/* Closes all that is in one of the session's maps. */
void tglr_session_close_each(struct tglr_session *session, struct tgl_id_map *map,
                             void (*close_one)(struct tglr_session *, uint32_t));
