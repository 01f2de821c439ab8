#include "common/link/framing.h"

#include "common/link/text.h"

#include <assert.h>
#include <endian.h>
#include <string.h>

enum { KEPT_MESSAGE_CAPACITY = 64 << 10 };

void tgl_frame_header_write(uint8_t *to, struct tgl_frame_header header) {
    const uint32_t words[2] = {htole32(header.kind | header.message_size << 8), htole32(header.payload_size)};
    static_assert(sizeof words == TGL_FRAME_HEADER_SIZE && TGL_MAX_MESSAGE < 1 << 24, "the header holds every size");
    memcpy(to, words, sizeof words);
}

size_t tgl_link_frame_write(uint8_t to[TGL_MAX_LINK_FRAME], const Tgl__LinkMessage *message) {
    const size_t size = tgl__link_message__get_packed_size(message);
    assert(size <= TGL_MAX_LINK_MESSAGE);
    tgl_frame_header_write(to, (struct tgl_frame_header){TGL_FRAME_LINK, (uint32_t)size, 0});
    return TGL_FRAME_HEADER_SIZE + tgl__link_message__pack(message, to + TGL_FRAME_HEADER_SIZE);
}

static bool begin_frame(struct tgl_frame_reader *reader, char error[TGL_REASON_SIZE]) {
    uint32_t words[2];
    memcpy(words, reader->header_bytes, sizeof words);
    const struct tgl_frame_header header = {reader->header_bytes[0], le32toh(words[0]) >> 8, le32toh(words[1])};
    const bool own = header.kind == TGL_FRAME_LINK;
    if (!own && reader->handshake)
        return tgl_fail(error, "the other side does not speak TeleGL's protocol");
    if (!own && header.kind != TGL_FRAME_SESSION && header.kind != TGL_FRAME_COMPRESSED)
        return tgl_fail(error, "a frame is of the unknown kind 0x%02x", header.kind);
    const uint32_t message_limit = own ? TGL_MAX_LINK_MESSAGE : TGL_MAX_MESSAGE;
    const uint32_t payload_limit = own ? 0 : header.kind == TGL_FRAME_COMPRESSED ? TGL_MAX_BLOCK : TGL_MAX_PAYLOAD;
    if (header.message_size > message_limit)
        return tgl_fail(error, "a message of %u bytes is over the limit of %u", header.message_size, message_limit);
    if (header.payload_size > payload_limit)
        return tgl_fail(error, "a payload of %u bytes is over the limit of %u", header.payload_size, payload_limit);

    reader->header = header;
    if (header.message_size > reader->message_capacity) {
        free(reader->message);
        reader->message = tgl_checked(malloc(header.message_size));
        reader->message_capacity = header.message_size;
    }
    if (header.payload_size) {
        reader->payload = tgl_payload_new(header.payload_size);
        reader->payload->size = header.payload_size;
    }
    return true;
}

size_t tgl_frame_reader_space(struct tgl_frame_reader *reader, uint8_t **space) {
    size_t offset = reader->filled;
    if (offset < TGL_FRAME_HEADER_SIZE) {
        *space = reader->header_bytes + offset;
        return TGL_FRAME_HEADER_SIZE - offset;
    }
    offset -= TGL_FRAME_HEADER_SIZE;
    if (offset < reader->header.message_size) {
        *space = reader->message + offset;
        return reader->header.message_size - offset;
    }
    offset -= reader->header.message_size;
    *space = reader->payload ? reader->payload->bytes + offset : NULL;
    return reader->header.payload_size - offset;
}

bool tgl_frame_reader_advance(struct tgl_frame_reader *reader, size_t size, char error[TGL_REASON_SIZE]) {
    reader->filled += size;
    return !size || reader->filled != TGL_FRAME_HEADER_SIZE || begin_frame(reader, error);
}

void tgl_frame_reader_next(struct tgl_frame_reader *reader) {
    tgl_payload_free(reader->payload);
    reader->payload = NULL;
    reader->filled = 0;
    if (reader->message_capacity > KEPT_MESSAGE_CAPACITY)
        tgl_frame_reader_clear(reader);
}

void tgl_frame_reader_clear(struct tgl_frame_reader *reader) {
    tgl_payload_free(reader->payload);
    if (reader->message && reader->handshake)
        explicit_bzero(reader->message, reader->message_capacity); /* It may hold a token. */
    free(reader->message);
    *reader = (struct tgl_frame_reader){.handshake = reader->handshake};
}

Tgl__LinkMessage *tgl_frame_reader_link_message(const struct tgl_frame_reader *reader) {
    return tgl__link_message__unpack(NULL, reader->header.message_size, reader->message);
}
