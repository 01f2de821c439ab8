/* Two ends of a link on a socket pair, or one end and raw bytes. */
#include <criterion/criterion.h>
#include <semaphore.h>

#include "common/clock.h"
#include "common/link/link_state.h"
#include "tests/support/process.h"

struct end {
    struct tgl_link *link;
    sem_t packet_came, closed;
    struct tgl_packet *packets[64];
    size_t came, taken;
    const char *reason;
};

static void on_packet(void *user, struct tgl_packet *packet) {
    struct end *end = user;
    end->packets[end->came++ % TGL_COUNT(end->packets)] = packet;
    sem_post(&end->packet_came);
}

static void on_closed(void *user, const char *reason) {
    struct end *end = user;
    end->reason = reason ? tgl_test_format("%s", reason) : NULL;
    sem_post(&end->closed);
}

static struct tgl_packet *take(struct end *end) {
    sem_wait(&end->packet_came);
    return end->packets[end->taken++ % TGL_COUNT(end->packets)];
}

static struct end near, far;

static void adopt(struct end *end, int socket, uint32_t grace_ms) {
    *end = (struct end){0};
    sem_init(&end->packet_came, 0, 0);
    sem_init(&end->closed, 0, 0);
    end->link = tgl_link_adopt(socket, grace_ms,
                               &(struct tgl_link_events){.on_packet = on_packet, .on_closed = on_closed, .user = end});
}

/* Returns the socket of the far end. */
static int open_near(uint32_t grace_ms) {
    int pair[2];
    cr_assert_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, pair), 0);
    adopt(&near, pair[0], grace_ms);
    return pair[1];
}

static bool send_batch(struct tgl_link *link, uint32_t number, size_t size) {
    Tgl__Batch batch = TGL__BATCH__INIT;
    Tgl__Message message = TGL__MESSAGE__INIT;
    batch.request = number;
    message.body_case = TGL__MESSAGE__BODY_BATCH;
    message.batch = &batch;
    struct tgl_payload *payload = tgl_payload_new(size);
    memset(payload->bytes, (int)number, payload->size = size);
    return tgl_link_send(link, &message, payload);
}

enum { BULK_COUNT = 40 };
static atomic_uint bulk_sent;

static void *send_bulk(TGL_UNUSED void *unused) {
    while (bulk_sent < BULK_COUNT && send_batch(near.link, bulk_sent, TGL_MAX_PAYLOAD - bulk_sent))
        bulk_sent++;
    return NULL;
}

static pthread_t fill_the_window(void) {
    adopt(&far, open_near(60000), 60000);
    pthread_t thread;
    pthread_create(&thread, NULL, send_bulk, NULL);
    while (bulk_sent < TGL_LINK_WINDOW / TGL_MAX_PAYLOAD)
        tgl_test_sleep_ms(1);
    tgl_test_sleep_ms(100);
    cr_assert_eq(bulk_sent, TGL_LINK_WINDOW / TGL_MAX_PAYLOAD);
    return thread;
}

Test(link, a_sender_waits_until_packets_are_freed) {
    const pthread_t sender = fill_the_window();
    for (uint32_t number = 0; number < BULK_COUNT; number++) {
        struct tgl_packet *packet = take(&far);
        cr_assert_eq(packet->message->batch->request, number);
        cr_assert_eq(packet->payload_size, TGL_MAX_PAYLOAD - number);
        cr_assert_eq((uintptr_t)packet->payload % 16, 0);
        cr_assert(packet->payload[0] == number &&
                  !memcmp(packet->payload, packet->payload + 1, packet->payload_size - 1));
        tgl_packet_free(packet);
    }
    pthread_join(sender, NULL);
    cr_assert_eq(tgl_link_measure(near.link).bytes_sent, tgl_link_measure(far.link).bytes_received);
    tgl_link_free(near.link);
    tgl_link_free(far.link);
    cr_assert(!near.reason && !far.reason);
}

Test(link, word_of_a_frame_passes_a_full_window_and_closing_frees_the_sender) {
    const pthread_t sender = fill_the_window();
    Tgl__FrameMessage frames = TGL__FRAME_MESSAGE__INIT;
    Tgl__Message message = TGL__MESSAGE__INIT;
    message.body_case = TGL__MESSAGE__BODY_FRAMES;
    message.frames = &frames;
    cr_assert(tgl_link_send(near.link, &message, NULL));
    while (take(&far)->message->body_case != TGL__MESSAGE__BODY_FRAMES)
        continue;
    tgl_link_close(far.link, "enough\n\033[2J");
    pthread_join(sender, NULL);
    sem_wait(&near.closed);
    cr_assert_str_eq(near.reason, "enough??[2J");
    cr_assert_not(send_batch(near.link, 0, 0));
}

Test(link, what_was_sent_comes_before_the_end) {
    adopt(&far, open_near(0), 0);
    for (uint32_t number = 0; number < 4; number++)
        send_batch(near.link, number, TGL_MAX_PAYLOAD);
    tgl_link_free(near.link);
    sem_wait(&far.closed);
    cr_assert_eq(far.came, 4);
    tgl_link_free(far.link);
    tgl_packet_free(take(&far)); /* It outlives its link. */
}

#define BYTES(text) text, sizeof(text) - 1

Test(link, bad_bytes_end_it_with_a_reason) {
    const struct {
        const char *bytes;
        size_t size;
        const char *reason;
    } cases[] = {
        {BYTES("GET / HTTP/1.1\r\n"), "unknown kind"},
        {BYTES("M\x01\x00\x40\0\0\0\0"), "a message of 4194305 bytes is over the limit"},
        {BYTES("M\0\0\0\x01\x00\x10\x00"), "a payload of 1048577 bytes is over the limit"},
        {BYTES("M\x02\0\0\0\0\0\0\x52\x05"), "cut short"},
        {BYTES("M\x03\0\0\0\0\0\0\xfa\x7f\x00"), "unknown type"},
        {BYTES("M\0\0\0\0\0\0\0"), "unknown type"},
        {BYTES("Z\x02\0\0\0\0\0\0\x52\x00"), "a compressed payload is empty"},
        {BYTES("Z\0\0\0\x0d\0\0\0\x01\0\0\0\x28\xb5\x2f\xfd\0\0\xff\xff\xff"), "a compressed payload is damaged"},
        {BYTES("L\x02\0\0\0\0\0\0\x0a\x00"), "out of place"},
        {BYTES("L\x04\0\0\0\0\0\0\x22\x02\x08\x7f"), "never sent"},
        {BYTES("L\x04\0\0\0\0\0\0\x22\x02\x10\x01"), "never sent"},
    };
    for (size_t i = 0; i < TGL_COUNT(cases); i++) {
        const int raw = open_near(60000);
        cr_assert_eq(write(raw, cases[i].bytes, cases[i].size), (ssize_t)cases[i].size);
        shutdown(raw, SHUT_WR);
        sem_wait(&near.closed);
        cr_assert(near.reason && strstr(near.reason, cases[i].reason), "case %zu: %s", i, near.reason);
        char told[1024];
        const ssize_t size = read(raw, told, sizeof told);
        cr_assert(size > 0 && memmem(told, (size_t)size, near.reason, strlen(near.reason)));
        tgl_link_free(near.link);
        close(raw);
    }
}

Test(link, a_peer_that_ignores_the_window_is_cut_off) {
    static uint8_t frame[TGL_FRAME_HEADER_SIZE + 2 + TGL_MAX_PAYLOAD] = "M\x02\0\0\x00\x00\x10\x00\x52";
    const int raw = open_near(60000);
    for (int i = 0; i < 20; i++)
        send(raw, frame, sizeof frame, MSG_NOSIGNAL);
    close(raw);
    sem_wait(&near.closed);
    cr_assert(strstr(near.reason, "window"), "%s", near.reason);
    cr_assert_leq(near.came, TGL_LINK_LIMIT / TGL_MAX_PAYLOAD);
}

/* Plays a client. Its clock says how long the bytes took, so the test's own speed plays no part. */
static void acknowledge(int raw, uint64_t clock_ms, uint64_t round_trip_ms, bool takes_compressed) {
    Tgl__Ack ack = TGL__ACK__INIT;
    pthread_mutex_lock(&near.link->lock);
    ack.received = near.link->outbox.written;
    ack.freed = near.link->cost_sent;
    pthread_mutex_unlock(&near.link->lock);
    ack.clock_ns = clock_ms * TGL_NS_PER_MS;
    ack.round_trip_ns = round_trip_ms * TGL_NS_PER_MS;
    ack.takes_compressed = takes_compressed;
    uint8_t frame[TGL_MAX_LINK_FRAME];
    const size_t size = tgl_link_frame_write(frame, TGL_LINK_MESSAGE(ACK, ack, &ack));
    cr_assert_eq(write(raw, frame, size), (ssize_t)size);
    /* When a packet that follows it has come, it has been taken in. */
    cr_assert_eq(write(raw, BYTES("M\x02\0\0\0\0\0\0\x52\x00")), TGL_FRAME_HEADER_SIZE + 2);
    tgl_packet_free(take(&near));
}

/* Sends a large payload that would compress well, and reads it off the socket. */
static bool travels_compressed(int raw) {
    static uint8_t frame[2 * TGL_MAX_PAYLOAD];
    const uint64_t before = tgl_link_measure(near.link).bytes_sent;
    cr_assert(send_batch(near.link, 1, TGL_MAX_PAYLOAD));
    const size_t size = tgl_link_measure(near.link).bytes_sent - before;
    cr_assert_eq(recv(raw, frame, size, MSG_WAITALL), (ssize_t)size);
    return size < TGL_MAX_PAYLOAD;
}

Test(link, compresses_only_for_a_slow_link_and_a_client_that_can_expand) {
    const struct {
        uint64_t round_trip_ms, ms_per_mib;
        bool compresses;
    } cases[] = {{1, 100, false}, {30, 100, true}, {30, 45, true}, {30, 8, false}};
    for (size_t i = 0; i < TGL_COUNT(cases); i++) {
        const int raw = open_near(0);
        uint64_t clock_ms = 1000;
        for (int mib = 0; mib < 20; mib++, clock_ms += cases[i].ms_per_mib) {
            acknowledge(raw, clock_ms, cases[i].round_trip_ms, false);
            cr_assert_not(travels_compressed(raw));
        }
        acknowledge(raw, clock_ms, cases[i].round_trip_ms, true);
        cr_assert_eq(travels_compressed(raw), cases[i].compresses, "case %zu", i);
        close(raw);
        tgl_link_free(near.link);
    }
}

Test(link, a_link_that_fails_its_trial_is_compressed_again) {
    const int raw = open_near(0);
    uint64_t clock_ms = 1000;
    for (int burst = 0; burst < 2; burst++) {
        for (int mib = 0; mib < 18; mib++, clock_ms += 20) {
            acknowledge(raw, clock_ms, 30, false);
            cr_assert_not(travels_compressed(raw));
        }
        /* The first burst begins a trial, which is far shorter than a rest. The second comes too soon for another. */
        cr_assert_eq(near.link->fast_until_ns != 0, burst == 0);
        cr_assert_lt(near.link->fast_until_ns, tgl_now_ns() + TGL_NS_PER_S);
        near.link->fast_until_ns = 0;
    }
    acknowledge(raw, clock_ms, 30, true);
    cr_assert(travels_compressed(raw));
    close(raw);
    tgl_link_free(near.link);
}

Test(link, silence_ends_it_after_the_grace_time) {
    open_near(50);
    sem_wait(&near.closed);
    cr_assert(strstr(near.reason, "nothing came from the client"), "%s", near.reason);
}
