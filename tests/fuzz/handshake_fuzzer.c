/* The first bytes of a connection, as the server reads them with and without a proxy, and as the client does. */
#include <string.h>

#include "common/link/dial.h"
#include "common/link/tls.h"
#include "server/gate/greeting.h"
#include "server/gate/lockout.h"
#include "tests/fuzz/fuzzer.h"

static void greet_server(const uint8_t *data, size_t size, bool proxied) {
    static SSL_CTX *tls;
    tls = tls ? tls : tgl_tls_context_new();
    int pair[2];
    char error[TGL_REASON_SIZE], peer[TGL_ADDRESS_SIZE];
    tgl_fuzz_socket(pair, data, size);
    struct tgl_greeting greeting;
    tgl_greeting_start(&greeting, pair[0], &(struct tgl_endpoint){0}, proxied);
    const int result = tgl_greeting_step(&greeting, tls, error);
    FUZZ_REQUIRE(result != TGL_WIRE_AGAIN);
    FUZZ_REQUIRE(result != TGL_WIRE_DONE || strlen(greeting.message->hello->token) < TGL_MAX_LINK_MESSAGE);
    tgl_endpoint_format(&greeting.peer, peer);
    tgl_origin(&greeting.peer);
    tgl_greeting_clear(&greeting);
    close(pair[1]);
}

static void answer_client(const uint8_t *data, size_t size) {
    int pair[2];
    char error[TGL_REASON_SIZE];
    tgl_fuzz_socket(pair, data, size);
    struct tgl_dial dial = {.wire = tgl_wire_new(pair[0])};
    struct tgl_frame_reader reader = {.handshake = true};
    if (tgl_wire_read_frame(dial.wire, &reader, error) == TGL_WIRE_DONE)
        tgl_dial_read_answer(&dial, &reader, error);
    FUZZ_REQUIRE(!*dial.ticket.server_name || tgl_name_is_valid(dial.ticket.server_name));
    tgl_frame_reader_clear(&reader);
    tgl_wire_free(dial.wire);
    close(pair[1]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    greet_server(data, size, false);
    greet_server(data, size, true);
    answer_client(data, size);
    return 0;
}
