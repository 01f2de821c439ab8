/* The record layer of TLS 1.3 (RFC 8446, section 5), for a connection whose handshake OpenSSL has finished.
 *
 * OpenSSL cannot move a connection to another process, and telegld must not give a worker the private key. With the
 * records here, it gives the worker just one connection's traffic secrets, as it would give them to the kernel's TLS,
 * which many hosts lack. The ciphers and the key schedule are still OpenSSL's.
 *
 * This module does no I/O. One thread may open records while another seals. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>
#include <sys/uio.h>

enum {
    TGL_RECORD_HEADER_SIZE = 5,
    TGL_RECORD_MAX_DATA = 1 << 14,
    TGL_RECORD_MAX_SIZE = TGL_RECORD_HEADER_SIZE + TGL_RECORD_MAX_DATA + 256,
    TGL_TRAFFIC_SECRET_SIZE = 48, /* At most. A suite with SHA-256 uses the first 32 bytes. */
};

/* All that it takes to go on with a connection. A nonce must never be used twice, so of all copies only one may seal.
 */
struct tgl_traffic_keys {
    uint32_t suite; /* Its number in TLS, or 0 for a connection without TLS. */
    struct tgl_traffic_key {
        uint8_t secret[TGL_TRAFFIC_SECRET_SIZE];
        uint64_t sequence; /* Of the next record. */
    } reading, writing;
};

struct tgl_records;

/* NULL if the suite is unknown, or OpenSSL lacks it. */
struct tgl_records *tgl_records_new(const struct tgl_traffic_keys *keys);
/* Takes NULL. */
void tgl_records_free(struct tgl_records *records);
struct tgl_traffic_keys tgl_records_keys(const struct tgl_records *records);

/* Seals as much of the pieces as fits, and returns how many of their bytes that was, or -1. `*size` is given as the
 * room in `out`, and replaced by what was written there. */
ssize_t tgl_records_seal(struct tgl_records *records, const struct iovec *pieces, int count, uint8_t *out,
                         size_t *size);

/* The size of the whole record that starts with this header. It may be over the limit. */
static inline size_t tgl_record_size(const uint8_t header[TGL_RECORD_HEADER_SIZE]) {
    return TGL_RECORD_HEADER_SIZE + (size_t)(header[3] << 8 | header[4]);
}

/* Opens one whole record. `out` is the place just behind its header, or another with as much room as follows that.
 * Returns the size of the data, which is 0 for a record of TLS's own; or -1 and the cause, which is NULL if the peer
 * has closed in good order. Only the returned bytes of `out` are authentic. */
ssize_t tgl_records_open(struct tgl_records *records, const uint8_t *record, uint8_t *out, const char **error);
