/* Requests: what the client expects from the server. Each has an id that the server repeats in its reply, or in what it
 * pushes later. The link's loop thread fills a request in, and its owner reads it.
 *
 * Invariant: the loop thread touches a request only under this module's lock, and only while it is open. So an owner
 * may free a request as soon as it has closed it. Whatever arrives for no open request is dropped. */
#pragma once

#include "common/gl/runs.h"
#include "common/link/link.h"

#include <stdatomic.h>

enum tgl_request_kind {
    /* These complete once. */
    TGL_REQUEST_REPLY,
    TGL_REQUEST_REFLECTION,
    TGL_REQUEST_FENCE,
    TGL_REQUEST_QUERY,
    TGL_REQUEST_CONTENTS,
    /* These are subscriptions, for which messages keep coming. */
    TGL_REQUEST_CONTEXT_EVENTS, /* Debug messages and pushed errors. The id is the context's. */
    TGL_REQUEST_MAPPING_CHANGES,
};

/* The owner may read the content once it is complete. */
struct tgl_request {
    uint32_t id; /* 0 while it is closed. */
    enum tgl_request_kind kind;
    _Atomic bool is_complete;      /* For a context's events: debug messages are waiting. */
    _Atomic bool is_abandoned;     /* Its context is lost, so it will never complete. */
    _Atomic uint32_t reset_status; /* For a context's events: what the server said when its device was reset. */
    bool is_valid;                 /* The query had a result. */
    bool in_primitive;             /* The driver was between glBegin and glEnd when it replied. */
    _Atomic uint32_t gl_error;
    uint32_t egl_error;
    uint64_t value; /* A query's result, a reply's memory room, or the most bytes of contents that may come. */
    struct tgl_byte_buffer bytes; /* Results, a packed ContextInfo or Reflection, or debug records. */
    struct tgl_byte_buffer late_errors;
    _Atomic bool has_late_errors;
    /* Takes a mapping's changes, on the loop thread. Returns false if they lie outside the mapping. */
    bool (*on_runs)(struct tgl_request *request, const uint8_t *runs, size_t size);
};

/* One debug message among a context's events. The text follows, with a zero at its end. */
struct tgl_debug_record {
    uint32_t source, type, id, severity, length;
};

/* Among a context's events: an error of calls that were predicted to be good. So many can wait to be taken. */
struct tgl_late_error {
    uint32_t span, error;
};
enum { TGL_MAX_LATE_ERRORS = 4096 };

#define TGL_FOREVER UINT64_MAX

/* Gives the request a new id. It must stay at its address until it is closed. */
void tgl_request_open(struct tgl_request *request, enum tgl_request_kind kind);
/* Opens a subscription to a mapping's changes under the mapping's id. */
void tgl_request_open_mapping(struct tgl_request *request, uint32_t id,
                              bool (*on_runs)(struct tgl_request *, const uint8_t *, size_t));
void tgl_request_open_contents(struct tgl_request *request, uint64_t size);
/* Empties a complete request, so that the same id can be used again. */
void tgl_request_reset(struct tgl_request *request);
/* Leaves it zeroed. Closing a zeroed request does nothing. */
void tgl_request_close(struct tgl_request *request);

/* False at the deadline, when the session is lost, and when the request is abandoned. */
bool tgl_request_wait(struct tgl_request *request, uint64_t deadline_ns);

/* Takes the debug records that have arrived for a context. The caller frees them. */
struct tgl_byte_buffer tgl_request_take_debug_records(struct tgl_request *events);
struct tgl_byte_buffer tgl_request_take_late_errors(struct tgl_request *events);

/* Loop thread. Returns what is wrong with the packet, or NULL. */
const char *tgl_requests_deliver(const struct tgl_packet *packet);
/* Makes every wait look again at whether the session is lost. */
void tgl_requests_wake(void);
/* In the child of a fork, where none will ever complete. */
void tgl_requests_forget(void);
