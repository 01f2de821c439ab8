#include "common/link/outbox.h"

#include "common/util.h"

#include <assert.h>
#include <string.h>

enum { ALWAYS_COPIED = 2048, MOST_WASTE = 8 };

/* One framed message. The head holds the header, the message, and the payload too if that was copied. `start` is its
 * offset in the stream. */
struct tgl_outbox_item {
    struct tgl_outbox_item *next;
    uint64_t start;
    size_t size, head_size;
    struct tgl_payload *payload;
    uint8_t head[];
};

struct tgl_outbox_item *tgl_outbox_item_new(enum tgl_frame_kind kind, const ProtobufCMessage *message,
                                            size_t message_size, struct tgl_payload *payload) {
    const size_t payload_size = payload ? payload->size : 0;
    /* An item waits here for its acknowledgement, so a nearly empty payload would pin memory that no window counts. */
    const bool copy = payload && (payload_size <= ALWAYS_COPIED || payload_size < payload->capacity / MOST_WASTE);
    const size_t size = TGL_FRAME_HEADER_SIZE + message_size + payload_size;
    const size_t head_size = copy ? size : size - payload_size;
    struct tgl_outbox_item *item = tgl_checked(malloc(sizeof *item + head_size));
    *item = (struct tgl_outbox_item){.size = size, .head_size = head_size, .payload = copy ? NULL : payload};
    tgl_frame_header_write(item->head, (struct tgl_frame_header){kind, (uint32_t)message_size, (uint32_t)payload_size});
    protobuf_c_message_pack(message, item->head + TGL_FRAME_HEADER_SIZE);
    if (copy) {
        memcpy(item->head + size - payload_size, payload->bytes, payload_size);
        tgl_payload_free(payload);
    }
    return item;
}

void tgl_outbox_item_free(struct tgl_outbox_item *item) {
    tgl_payload_free(item->payload);
    free(item);
}

void tgl_outbox_append(struct tgl_outbox *outbox, struct tgl_outbox_item *item) {
    item->start = outbox->end;
    outbox->end += item->size;
    outbox->cost += item->size + TGL_FRAME_OVERHEAD;
    *(outbox->first ? &outbox->last->next : &outbox->first) = item;
    outbox->last = item;
    if (!outbox->unwritten)
        outbox->unwritten = item;
}

int tgl_outbox_gather(const struct tgl_outbox *outbox, struct iovec *pieces, int capacity) {
    int count = 0;
    /* An item takes up to two pieces. Only the first can be partly written. */
    for (struct tgl_outbox_item *item = outbox->unwritten; item && count + 2 <= capacity; item = item->next) {
        size_t done = item == outbox->unwritten ? outbox->written - item->start : 0;
        if (done < item->head_size) {
            pieces[count++] = (struct iovec){item->head + done, item->head_size - done};
            done = item->head_size;
        }
        if (item->payload)
            pieces[count++] = (struct iovec){item->payload->bytes + (done - item->head_size), item->size - done};
    }
    return count;
}

void tgl_outbox_advance(struct tgl_outbox *outbox, size_t size) {
    outbox->written += size;
    assert(outbox->written <= outbox->end);
    outbox->furthest_written = TGL_MAX(outbox->furthest_written, outbox->written);
    while (outbox->unwritten && outbox->unwritten->start + outbox->unwritten->size <= outbox->written)
        outbox->unwritten = outbox->unwritten->next;
}

static void drop_first(struct tgl_outbox *outbox) {
    struct tgl_outbox_item *item = outbox->first;
    outbox->first = item->next;
    outbox->cost -= item->size + TGL_FRAME_OVERHEAD;
    tgl_outbox_item_free(item);
}

bool tgl_outbox_acknowledge(struct tgl_outbox *outbox, uint64_t offset) {
    if (offset > outbox->written)
        return false;
    while (outbox->first && outbox->first->start + outbox->first->size <= offset)
        drop_first(outbox);
    return true;
}

bool tgl_outbox_rewind(struct tgl_outbox *outbox, uint64_t offset) {
    /* The peer cannot have more than was ever written, nor less than it has acknowledged. */
    if (offset > outbox->furthest_written || offset < (outbox->first ? outbox->first->start : outbox->end))
        return false;
    outbox->written = offset;
    tgl_outbox_acknowledge(outbox, offset);
    outbox->unwritten = outbox->first;
    return true;
}

void tgl_outbox_clear(struct tgl_outbox *outbox) {
    while (outbox->first)
        drop_first(outbox);
    outbox->unwritten = NULL;
}
