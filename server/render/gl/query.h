/* Query objects. The client asks for a query's result to be pushed, and the worker polls for it.
 *
 * GL promises that when a query is available, so are all earlier ones of its type. So a context's watched queries
 * form a queue in the order of their ends, and polling stops at the first that is not ready. That also keeps a
 * poll's cost to the results that it finds. */
#pragma once

#include "server/render/gl/session_state.h"

struct tglr_query {
    struct tglr_object object;
    struct tglr_context *context; /* NULL unless it is watched. */
    uint32_t request;
    TAILQ_ENTRY(tglr_query) in_watched;
};

/* Takes the client's name. A later watch of the same query replaces the earlier. */
void tglr_query_watch(struct tglr_call *call, GLuint name, GLuint request);
void tglr_query_to_buffer(struct tglr_call *call, GLuint name, GLenum pname, GLenum type, GLuint64 offset);
void tglr_query_free(struct tglr_session *session, struct tglr_object *object);

/* After a call from which the app could tell that queries are ready. */
void tglr_queries_poll(struct tglr_call *call);
/* Binds the context if it has any to look at. Returns whether some are still to come. */
bool tglr_queries_push_ready(struct tglr_context *context);
