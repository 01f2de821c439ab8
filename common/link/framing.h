/* Frames: one byte of kind, the message's size in 3 bytes and the payload's in 4, little-endian; then both. */
#pragma once

#include "common/link/link.h"
#include "proto/link.pb-c.h"

enum {
    TGL_PROTOCOL_VERSION = 2,
    TGL_OLDEST_PROTOCOL_VERSION = 1, /* That the server accepts. The client speaks only the newest. */
    TGL_PROTOCOL_FEATURES = 0,
    TGL_SECRET_SIZE = 32,
    TGL_FRAME_HEADER_SIZE = 8,
    TGL_MAX_LINK_MESSAGE = 2048,
    TGL_MAX_LINK_FRAME = TGL_FRAME_HEADER_SIZE + TGL_MAX_LINK_MESSAGE,
};

enum tgl_frame_kind {
    TGL_FRAME_LINK = 'L',       /* A LinkMessage, with no payload. */
    TGL_FRAME_SESSION = 'M',    /* A Message. */
    TGL_FRAME_COMPRESSED = 'Z', /* A Message whose payload is a block of compression.h. */
};

struct tgl_frame_header {
    enum tgl_frame_kind kind;
    uint32_t message_size, payload_size;
};

void tgl_frame_header_write(uint8_t *to, struct tgl_frame_header header);

/* Returns the size of the frame. */
size_t tgl_link_frame_write(uint8_t to[TGL_MAX_LINK_FRAME], const Tgl__LinkMessage *message);

/* A LinkMessage on the stack: TGL_LINK_MESSAGE(ACK, ack, &ack). */
#define TGL_LINK_MESSAGE(CASE, field, value)                                                                           \
    (&(Tgl__LinkMessage){PROTOBUF_C_MESSAGE_INIT(&tgl__link_message__descriptor),                                      \
                         .body_case = TGL__LINK_MESSAGE__BODY_##CASE, .field = (value)})

/* Puts frames together from pieces of any size. Starts as all zeros. */
struct tgl_frame_reader {
    struct tgl_frame_header header;
    uint8_t header_bytes[TGL_FRAME_HEADER_SIZE];
    size_t filled; /* Of the whole frame. */
    uint8_t *message;
    size_t message_capacity;
    struct tgl_payload *payload; /* The caller may take it from a complete frame. */
    bool handshake;              /* Set by the caller to allow only the link's own frames. */
};

/* Where the next bytes of this frame belong. 0 when it is complete. */
size_t tgl_frame_reader_space(struct tgl_frame_reader *reader, uint8_t **space);
/* Counts bytes that were put there. False when the header is bad. */
bool tgl_frame_reader_advance(struct tgl_frame_reader *reader, size_t size, char error[TGL_REASON_SIZE]);
/* Goes on to the next frame. */
void tgl_frame_reader_next(struct tgl_frame_reader *reader);
void tgl_frame_reader_clear(struct tgl_frame_reader *reader);

/* The LinkMessage of a complete frame, for the caller to free, or NULL. */
Tgl__LinkMessage *tgl_frame_reader_link_message(const struct tgl_frame_reader *reader);
