#pragma once

#include "proto/telegl.pb-c.h"

/* A pointer to a message that holds the body, valid in the enclosing block: TGL_MESSAGE(BATCH, batch, &body). */
#define TGL_MESSAGE(KIND, field, body)                                                                                 \
    (&(Tgl__Message){.base = PROTOBUF_C_MESSAGE_INIT(&tgl__message__descriptor),                                       \
                     .body_case = TGL__MESSAGE__BODY_##KIND,                                                           \
                     .field = (body)})
