/* A wire with TLS on it, against OpenSSL's own record layer at the other end. */
#include "common/link/tls.h"
#include "common/link/wire.h"
#include "server/gate/identity.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>
#include <unistd.h>

enum { MOST = 100000 };

static struct tgl_wire *wire;
static SSL *peer;
static int sockets[2]; /* The wire's, and the peer's. */
static struct tgl_random random_source;
static uint8_t sent[MOST], got[MOST];

static void give_identity(SSL_CTX *context) {
    char error[TGL_REASON_SIZE];
    FILE *key_file = tmpfile(), *certificate_file = tmpfile();
    cr_assert(tgl_identity_create("localhost", key_file, certificate_file, error));
    rewind(key_file);
    rewind(certificate_file);
    EVP_PKEY *key = PEM_read_PrivateKey(key_file, NULL, NULL, NULL);
    X509 *certificate = PEM_read_X509(certificate_file, NULL, NULL, NULL);
    cr_assert(SSL_CTX_use_certificate(context, certificate) && SSL_CTX_use_PrivateKey(context, key));
    X509_free(certificate);
    EVP_PKEY_free(key);
    fclose(key_file);
    fclose(certificate_file);
}

/* The peer has OpenSSL's defaults, so as a server it sends tickets. */
static void connect_wire(const char *suite, bool wire_is_server) {
    SSL_CTX *ours = tgl_tls_context_new(), *theirs = SSL_CTX_new(TLS_method());
    give_identity(wire_is_server ? ours : theirs);
    cr_assert(SSL_CTX_set_ciphersuites(theirs, suite));
    cr_assert_eq(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, sockets), 0);
    SSL *ssl = SSL_new(ours);
    peer = SSL_new(theirs);
    SSL_CTX_free(ours);
    SSL_CTX_free(theirs);
    SSL_set_accept_state(wire_is_server ? ssl : peer);
    SSL_set_connect_state(wire_is_server ? peer : ssl);
    SSL_set_fd(peer, sockets[1]);
    tgl_wire_start_tls(wire = tgl_wire_new(sockets[0]), ssl);
    int step = TGL_WIRE_AGAIN;
    for (int turn = 0; turn < 3; turn++) {
        SSL_do_handshake(peer);
        step = step == TGL_WIRE_AGAIN ? tgl_wire_handshake(wire) : step;
    }
    cr_assert(step == TGL_WIRE_DONE && SSL_is_init_finished(peer));
    random_source = tgl_random_seeded(1);
}

static void disconnect(void) {
    tgl_wire_free(wire);
    SSL_free(peer);
    close(sockets[1]);
}

static size_t up_to(size_t most) {
    return 1 + (size_t)tgl_random_below(&random_source, (int)most);
}

/* Both ways, in pieces of seeded sizes. */
static void exchange(size_t size) {
    tgl_random_fill(&random_source, sent, size);
    sent[size - 1] = 0; /* Must not pass for padding. */
    cr_assert_eq(SSL_write(peer, sent, (int)size), (int)size);
    for (size_t done = 0; done < size;) {
        const size_t room = up_to(size - done), first = up_to(room) - 1;
        const struct iovec pieces[] = {{got + done, first}, {got + done + first, room - first}};
        cr_assert_eq(tgl_wire_read(wire, pieces, 2), (ssize_t)room, "%s", tgl_wire_error(wire));
        done += room;
    }
    cr_assert_arr_eq(got, sent, size);

    memset(got, 1, size);
    const size_t first = up_to(size) - 1;
    cr_assert_eq(tgl_wire_write(wire, (struct iovec[]){{sent, first}, {sent + first, size - first}}, 2), (ssize_t)size);
    for (size_t done = 0, step; done < size; done += step)
        cr_assert(SSL_read_ex(peer, got + done, size - done, &step));
    cr_assert_arr_eq(got, sent, size);
}

static ssize_t read_some(void) {
    return tgl_wire_read(wire, &(struct iovec){got, sizeof got}, 1);
}

Test(records, agree_with_openssl_in_each_suite_and_role) {
    static const char *const suites[] = {"TLS_AES_128_GCM_SHA256", "TLS_AES_256_GCM_SHA384",
                                         "TLS_CHACHA20_POLY1305_SHA256"};
    for (size_t i = 0; i < 2 * TGL_COUNT(suites); i++) {
        connect_wire(suites[i / 2], i % 2);
        for (size_t size = TGL_RECORD_MAX_DATA - 1; size <= TGL_RECORD_MAX_DATA + 1; size++)
            exchange(size);
        for (int turn = 0; turn < 12; turn++) {
            SSL_set_block_padding(peer, turn % 2 ? 512 : 0);
            if (turn % 4 == 3)
                SSL_key_update(peer, turn % 8 == 3 ? SSL_KEY_UPDATE_REQUESTED : SSL_KEY_UPDATE_NOT_REQUESTED);
            exchange(up_to(turn % 3 ? MOST : 20));
        }
        cr_assert_eq(read_some(), TGL_WIRE_AGAIN);
        SSL_shutdown(peer);
        cr_assert_eq(read_some(), TGL_WIRE_ENDED);
        cr_assert_str_eq(tgl_wire_error(wire), "the connection was closed");
        disconnect();
    }
}

Test(records, go_on_in_another_wire_and_change_a_worn_key) {
    connect_wire("TLS_AES_128_GCM_SHA256", true);
    exchange(100);
    struct tgl_traffic_keys keys;
    const int socket = tgl_wire_release(wire, &keys);
    wire = tgl_wire_continue(socket, &keys);
    exchange(MOST);

    keys.writing.sequence = (1 << 23) - 1;
    struct tgl_records *sealer = tgl_records_new(&keys);
    struct tgl_records *opener = tgl_records_new(&(struct tgl_traffic_keys){keys.suite, keys.writing, keys.reading});
    size_t size = sizeof got;
    const size_t data_size = (size_t)3 * TGL_RECORD_MAX_DATA;
    cr_assert_eq(tgl_records_seal(sealer, &(struct iovec){sent, data_size}, 1, got, &size), (ssize_t)data_size);
    cr_assert_eq(tgl_records_keys(sealer).writing.sequence, 2);
    ssize_t opened = 0;
    for (uint8_t *record = got; record < got + size; record += tgl_record_size(record))
        opened += tgl_records_open(opener, record, record + TGL_RECORD_HEADER_SIZE, &(const char *){NULL});
    cr_assert_eq(opened, (ssize_t)data_size);
    tgl_records_free(sealer);
    tgl_records_free(opener);
    disconnect();
}

/* Takes what the peer has written off the wire's socket, and returns its size. */
static size_t intercept(uint8_t *record, size_t capacity) {
    cr_assert_eq(SSL_write(peer, "hello", 5), 5);
    const ssize_t size = read(sockets[0], record, capacity);
    cr_assert_gt(size, 0);
    return (size_t)size;
}

Test(records, one_that_was_changed_repeated_or_dropped_ends_the_connection) {
    uint8_t record[64];
    for (size_t place = 0, size = 1; place < size; place++) {
        connect_wire("TLS_AES_128_GCM_SHA256", true);
        size = intercept(record, sizeof record);
        record[place] ^= 0x80;
        cr_assert(write(sockets[1], record, size) > 0 && write(sockets[1], sent, 200) > 0); /* For a longer length. */
        cr_assert_eq(read_some(), TGL_WIRE_ENDED, "byte %zu", place);
        disconnect();
    }
    connect_wire("TLS_AES_128_GCM_SHA256", true);
    const size_t size = intercept(record, sizeof record);
    cr_assert(write(sockets[1], record, size) > 0 && write(sockets[1], record, size) > 0);
    cr_assert_eq(read_some(), 5);
    cr_assert_eq(read_some(), TGL_WIRE_ENDED);
    disconnect();

    connect_wire("TLS_AES_128_GCM_SHA256", true);
    intercept(record, sizeof record);
    cr_assert(SSL_write(peer, "later", 5) == 5 && read_some() == TGL_WIRE_ENDED);
    cr_assert_str_eq(tgl_wire_error(wire), "a TLS record was changed on its way");
    disconnect();
}

Test(records, a_peer_cannot_keep_the_reader_busy_without_data) {
    connect_wire("TLS_AES_128_GCM_SHA256", true);
    for (int i = 0; i < 40; i++)
        cr_assert(SSL_key_update(peer, SSL_KEY_UPDATE_NOT_REQUESTED) && SSL_do_handshake(peer) == 1);
    cr_assert_eq(read_some(), TGL_WIRE_ENDED);
    cr_assert_str_eq(tgl_wire_error(wire), "too many TLS records carry no data");
    disconnect();
}
