/* The channel between telegld and a worker: a socket pair of datagrams, some of which carry a client's socket. */
#pragma once

#include "server/render/host/control.pb-c.h"

#include <stdbool.h>

enum { TGLR_CONTROL_FD = 3, TGLR_REPORT_MS = 250 };

/* Covers control.proto and the layout of the ledger. telegld takes over running workers of these versions. */
enum { TGLR_CONTROL_VERSION = 1, TGLR_OLDEST_CONTROL_VERSION = 1 };

/* Counts that only grow over a session. They travel by position, so new ones go at the end. */
enum tglr_total {
    TGLR_TOTAL_FRAMES,
    TGLR_TOTAL_FRAME_NS,
    TGLR_TOTAL_BYTES_SENT,
    TGLR_TOTAL_BYTES_RECEIVED,
    TGLR_TOTAL_LINKS,
    TGLR_TOTAL_LINK_FAILURES,
    TGLR_TOTAL_QUOTA_REFUSALS,
    TGLR_TOTAL_RESUMES,
    TGLR_TOTAL_CPU_NS,
    TGLR_TOTAL_RESETS,
    TGLR_TOTALS,
};

#define TGLR_CONTROL_MESSAGE(CASE, field, value)                                                                       \
    (&(Tgl__ControlMessage){PROTOBUF_C_MESSAGE_INIT(&tgl__control_message__descriptor),                                \
                            .body_case = TGL__CONTROL_MESSAGE__BODY_##CASE, .field = (value)})

/* `socket` is -1 for none, and stays the caller's. */
bool tglr_control_send(int channel, const Tgl__ControlMessage *message, int socket);

/* The caller frees the message. With NULL, errno is EAGAIN unless the channel has ended or carried nonsense. A NULL
 * `socket` turns any socket down. */
Tgl__ControlMessage *tglr_control_receive(int channel, int *socket);
