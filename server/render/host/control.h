/* The channel between telegld and a worker: a socket pair of datagrams, some of which carry a client's socket. */
#pragma once

#include "server/render/host/control.pb-c.h"

#include <stdbool.h>

enum { TGL_CONTROL_FD = 3, TGL_REPORT_MS = 250 };

/* Counts that only grow over a session. */
enum tgl_total {
    TGL_TOTAL_FRAMES,
    TGL_TOTAL_FRAME_NS,
    TGL_TOTAL_BYTES_SENT,
    TGL_TOTAL_BYTES_RECEIVED,
    TGL_TOTAL_LINKS,
    TGL_TOTAL_LINK_FAILURES,
    TGL_TOTAL_QUOTA_REFUSALS,
    TGL_TOTAL_RESUMES,
    TGL_TOTAL_CPU_NS,
    TGL_TOTALS,
};

#define TGL_CONTROL_MESSAGE(CASE, field, value)                                                                        \
    (&(Tgl__ControlMessage){PROTOBUF_C_MESSAGE_INIT(&tgl__control_message__descriptor),                                \
                            .body_case = TGL__CONTROL_MESSAGE__BODY_##CASE, .field = (value)})

/* `socket` is -1 for none, and stays the caller's. */
bool tgl_control_send(int channel, const Tgl__ControlMessage *message, int socket);

/* The caller frees the message. With NULL, errno is EAGAIN unless the channel has ended or carried nonsense. A NULL
 * `socket` turns any socket down. */
Tgl__ControlMessage *tgl_control_receive(int channel, int *socket);
