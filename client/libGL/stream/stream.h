/* One context's calls on their way to the server, and the replies to those that wait. Calls are gathered into a batch,
 * which is sent when it is full, at a flush or a swap, or when a call must wait. For the context's own thread.
 *
 * Invariant: every error that the driver raises reaches `error`, oldest first, or the late errors. The worker hands the
 * driver's flag over with each reply and each poll, and nowhere else clears it. */
#pragma once

#include "client/libGL/stream/request.h"
#include "client/libGL/stream/session.h"
#include "client/libGL/stream/verdict.h"

#include <string.h>

struct tgl_stream {
    uint8_t *cursor, *end; /* The free part of the batch. */
    uint64_t calls;        /* The app's GL calls so far, so also the number of the one in hand. */
    /* Of those, how many are known to raise no error or had theirs reported, and the last that was counted so. */
    uint64_t cleared_calls, last_cleared_call;
    uint64_t refused_call; /* The last for which the client has raised an error itself. */
    bool needs_epilogue;   /* The call in hand has more to do before it returns, such as run the debug callback. */
    bool skips_wait;       /* The call in hand has its answer already, so its results are left with the worker. */
    bool is_unanswered;    /* Calls were sent since the last reply. */
    uint64_t calls_counted;
    struct tgl_payload *payload;
    unsigned generation;
    const char *waiting_for; /* The name that round trips are counted under, if not the call's own. */

    struct tgl_request reply, events; /* The id of the second is the context's. */
    const uint8_t *results;           /* What is left to read of the last reply. */
    size_t results_size;
    /* While the audit has the server repeat a query, results are compared with the app's memory and not copied. */
    void (*compare_result)(struct tgl_stream *stream, const void *own, const void *servers, size_t size);

    uint32_t error;       /* What glGetError returns next. */
    uint32_t reply_error; /* The error that came with the last reply. */
    bool run_has_failed;  /* An error was pushed since the last reply. */
    double memory_room;   /* What the quota had left at the last reply, less what may have been taken since. */
    uint64_t failed_call; /* The call that was in hand when the last error came. */
    struct tgl_verdict *verdict;
};

/* The stream of this thread's context. It is the first member of the context, whose own floor sets this. */
extern _Thread_local struct tgl_stream *tgl_current_stream __attribute__((tls_model("initial-exec")));

void tgl_stream_init(struct tgl_stream *stream);
void tgl_stream_release(struct tgl_stream *stream);

static inline uint32_t tgl_stream_context_id(const struct tgl_stream *stream) {
    return stream->events.id;
}

/* True also after a reset of the server's device, and in the child of a fork for a stream of the parent. */
static inline bool tgl_stream_is_lost(const struct tgl_stream *stream) {
    return tgl_session_lost() || stream->generation != tgl_session_generation() || stream->events.reset_status;
}

/* After opening a request for a push that may be awaited without end. A lost stream sends nothing, so none would come.
 * If it is lost later, the request is open by then, and is abandoned with the others. */
static inline void tgl_stream_abandon_if_lost(const struct tgl_stream *stream, struct tgl_request *request) {
    if (tgl_stream_is_lost(stream))
        request->is_abandoned = true;
}

/* Writing calls. */

/* Sends what is gathered, and makes room for a call of that size. */
void tgl_stream_make_room(struct tgl_stream *stream, size_t size);

/* Writes the opcode, and returns room for the rest of the call. The encoder then moves the cursor past it. */
static inline uint8_t *tgl_stream_begin_call(struct tgl_stream *stream, uint32_t opcode, size_t size) {
    if (TGL_UNLIKELY((size_t)(stream->end - stream->cursor) < sizeof opcode + size))
        tgl_stream_make_room(stream, sizeof opcode + size);
    memcpy(stream->cursor, &opcode, sizeof opcode);
    return stream->cursor + sizeof opcode;
}

#define TGL_PUT(at, type, value)                                                                                       \
    do {                                                                                                               \
        const type put_value = (type)(value);                                                                          \
        memcpy(at, &put_value, sizeof put_value);                                                                      \
        (at) += sizeof put_value;                                                                                      \
    } while (0)

/* Pads with zeros to a multiple of 4 bytes. A null pointer stands for zeros. */
static inline uint8_t *tgl_put_fixed(uint8_t *at, const void *bytes, size_t size) {
    const size_t padded = (size + 3) & ~(size_t)3;
    const size_t copied = bytes ? size : 0;
    if (bytes)
        memcpy(at, bytes, size);
    if (padded != copied)
        memset(at + copied, 0, padded - copied);
    return at + padded;
}

/* Sends the calls that are gathered. The second does so for this thread's context, if it has one. */
void tgl_stream_submit(struct tgl_stream *stream);
void tgl_stream_submit_current(void);

/* Waiting. */

/* Whether the server has answered since the last call. */
bool tgl_stream_is_settled(const struct tgl_stream *stream);

/* Sends the batch and waits for the reply to its last call. A call that failed may have no results. */
void tgl_stream_wait(struct tgl_stream *stream, const char *function);

/* Waits until the server has run every call so far. */
void tgl_stream_sync(struct tgl_stream *stream, const char *function);

static inline bool tgl_stream_end_waiting_for(struct tgl_stream *stream, bool result) {
    stream->waiting_for = NULL;
    return result;
}

/* The result of a call of TeleGL's own, whose wait is counted under a name that users know. */
#define TGL_WAITING_FOR(stream, name, call) tgl_stream_end_waiting_for(stream, ((stream)->waiting_for = (name), (call)))

/* Whether the driver wrote anything for the last call that waited. A reply holds at least the size of a result. */
static inline bool tgl_reply_has_results(const struct tgl_stream *stream) {
    return stream->reply.bytes.size > sizeof(uint64_t);
}

/* Each reads the next result. A destination may be NULL; a result longer than its bound ends the session. */
uint64_t tgl_reply_value(struct tgl_stream *stream);
void tgl_reply_copy(struct tgl_stream *stream, void *destination, uint64_t bound);
void tgl_reply_scatter(struct tgl_stream *stream, void *destination, uint64_t bound);

/* Errors. */

/* Counts the call in hand as one that leaves no error to report. */
static inline void tgl_stream_clear_call(struct tgl_stream *stream) {
    if (stream->last_cleared_call == stream->calls || stream->refused_call == stream->calls)
        return;
    stream->cleared_calls++;
    stream->last_cleared_call = stream->calls;
}

/* Takes that back for good, for a call that raises an error after all. */
static inline void tgl_stream_refuse_call(struct tgl_stream *stream) {
    stream->cleared_calls -= stream->calls && stream->last_cleared_call == stream->calls;
    stream->last_cleared_call = 0;
    stream->refused_call = stream->calls;
}

static inline bool tgl_stream_may_have_failed(const struct tgl_stream *stream) {
    assert(stream->cleared_calls <= stream->calls);
    return stream->cleared_calls != stream->calls;
}

/* For the call in hand, which the client has refused and not sent. */
void tgl_stream_take_own_error(struct tgl_stream *stream, uint32_t error);
/* Takes in an error that the worker has pushed in answer to a poll, if there is one. */
void tgl_stream_collect_pushed_error(struct tgl_stream *stream);
/* A row of struct tgl_late_error, for the caller to free. */
struct tgl_byte_buffer tgl_stream_take_late_errors(struct tgl_stream *stream);

/* The verdict on the calls since the last reply, with a reference for the caller. */
struct tgl_verdict *tgl_stream_verdict(struct tgl_stream *stream);
