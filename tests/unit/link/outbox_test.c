#include <criterion/criterion.h>

#include "common/link/outbox.h"
#include "tests/support/random.h"

enum { FRAMES = 300 };

static struct tgl_payload *payload_for(unsigned number) {
    struct tgl_random random = tgl_random_seeded(number);
    const size_t size = (size_t)tgl_random_below(&random, number % 3 ? 40 : 9000);
    struct tgl_payload *payload = tgl_payload_new(size);
    tgl_random_fill(&random, payload->bytes, payload->size = size);
    return payload;
}

static void check_frame(const struct tgl_frame_reader *reader, unsigned number) {
    Tgl__Batch *batch = tgl__batch__unpack(NULL, reader->header.message_size, reader->message);
    struct tgl_payload *expected = payload_for(number);
    cr_assert_eq(batch->request, number);
    cr_assert_eq(reader->header.payload_size, expected->size);
    cr_assert(!expected->size || memcmp(reader->payload->bytes, expected->bytes, expected->size) == 0);
    tgl_payload_free(expected);
    tgl__batch__free_unpacked(batch, NULL);
}

/* Each turn writes a little. Sometimes it is lost with the connection, and the writer goes back. */
Test(outbox, every_frame_comes_once_whatever_is_lost) {
    struct tgl_random random = tgl_random_seeded(1);
    struct tgl_outbox outbox = {0};
    for (unsigned number = 0; number < FRAMES; number++) {
        Tgl__Batch batch = TGL__BATCH__INIT;
        batch.request = number;
        tgl_outbox_append(&outbox, tgl_outbox_item_new(TGL_FRAME_SESSION, &batch.base,
                                                       tgl__batch__get_packed_size(&batch), payload_for(number)));
    }
    struct tgl_frame_reader reader = {0};
    uint64_t received = 0;
    unsigned frames = 0;
    char error[TGL_REASON_SIZE];
    for (struct iovec pieces[4]; tgl_outbox_gather(&outbox, pieces, TGL_COUNT(pieces));) {
        uint8_t *space;
        const size_t room = tgl_frame_reader_space(&reader, &space), most = TGL_MIN(room, pieces[0].iov_len);
        const size_t size = 1 + (size_t)tgl_random_below(&random, (int)most);
        memcpy(space, pieces[0].iov_base, size);
        if (tgl_random_below(&random, 5) == 0) {
            const size_t lost = (size_t)tgl_random_below(&random, 20000);
            tgl_outbox_advance(&outbox, TGL_MIN(outbox.end - received, lost));
            cr_assert(tgl_outbox_rewind(&outbox, received));
            continue;
        }
        tgl_outbox_advance(&outbox, size);
        received += size;
        cr_assert(tgl_frame_reader_advance(&reader, size, error), "%s", error);
        if (!tgl_frame_reader_space(&reader, &space)) {
            check_frame(&reader, frames++);
            tgl_frame_reader_next(&reader);
        }
    }
    cr_assert_eq(frames, FRAMES);
    cr_assert_not(tgl_outbox_acknowledge(&outbox, received + 1));
    cr_assert(tgl_outbox_acknowledge(&outbox, received));
    cr_assert_eq(outbox.cost, 0);
    cr_assert_not(tgl_outbox_rewind(&outbox, received - 1));
    cr_assert_not(tgl_outbox_rewind(&outbox, received + 1));
    tgl_frame_reader_clear(&reader);
}
