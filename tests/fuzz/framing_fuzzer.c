/* The bytes of an open session, into a real link: frames, protobuf, acknowledgements and goodbyes. */
#include <errno.h>
#include <semaphore.h>

#include "common/link/link.h"
#include "tests/fuzz/fuzzer.h"

static sem_t closed;

static void on_packet(TGL_UNUSED void *user, struct tgl_packet *packet) {
    FUZZ_REQUIRE(protobuf_c_message_check(&packet->message->base));
    FUZZ_REQUIRE(packet->payload_size <= TGL_MAX_PAYLOAD && (uintptr_t)packet->payload % 16 == 0);
    TGL_UNUSED volatile uint8_t last = packet->payload_size ? packet->payload[packet->payload_size - 1] : 0;
    tgl_packet_free(packet);
}

static void on_closed(TGL_UNUSED void *user, const char *reason) {
    for (; reason && *reason; reason++)
        FUZZ_REQUIRE(*reason >= ' ' && *reason <= '~');
    sem_post(&closed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    int pair[2];
    tgl_fuzz_socket(pair, data, size);
    sem_init(&closed, 0, 0);
    struct tgl_link *link =
        tgl_link_adopt(pair[0], 0, &(struct tgl_link_events){.on_packet = on_packet, .on_closed = on_closed});
    TEMP_FAILURE_RETRY(sem_wait(&closed));
    FUZZ_REQUIRE(tgl_link_measure(link).bytes_received <= size);
    tgl_link_free(link);
    close(pair[1]);
    return 0;
}
