#include "common/link/records.h"

#include "common/util.h"

#include <openssl/core_names.h>
#include <openssl/evp.h>
#include <openssl/kdf.h>
#include <stdatomic.h>
#include <string.h>

enum { ALERT = 21, HANDSHAKE = 22, APPLICATION_DATA = 23 };                /* Types of content. */
enum { NEW_SESSION_TICKET = 4, KEY_UPDATE = 24, MESSAGE_HEADER_SIZE = 4 }; /* Handshake messages. */
enum { CLOSE_NOTIFY = 0, IV_SIZE = 12, TAG_SIZE = 16, OVERHEAD = TGL_RECORD_HEADER_SIZE + 1 + TAG_SIZE };

enum {
    RECORDS_PER_KEY = 1 << 23, /* AES-GCM is good for 2^24.5. */
    /* Records without data cost work and bring no progress. A peer may send so many, and one more for each such amount
     * of data. */
    FREE_IDLE_RECORDS = 32,
    DATA_PER_IDLE_RECORD = 1 << 16,
};

static const struct suite {
    uint32_t number;
    const char *cipher, *digest;
    size_t secret_size;
} suites[] = {
    {0x1301, "AES-128-GCM", "SHA256", 32},
    {0x1302, "AES-256-GCM", "SHA384", 48},
    {0x1303, "ChaCha20-Poly1305", "SHA256", 32},
};

struct direction {
    const struct suite *suite;
    struct tgl_traffic_key key;
    uint8_t iv[IV_SIZE];
    EVP_CIPHER_CTX *cipher;
    bool encrypts;
};

struct tgl_records {
    struct direction reading, writing;
    uint64_t data_read, idle_records; /* The reading thread's. */
    atomic_bool owes_key_update;      /* The reading thread sets it, for the writing one. */
};

/* HKDF-Expand-Label, with no context. */
static bool expand(const struct direction *direction, const char *label, uint8_t *out, size_t size) {
    const OSSL_PARAM parameters[] = {
        OSSL_PARAM_construct_int(OSSL_KDF_PARAM_MODE, &(int){EVP_KDF_HKDF_MODE_EXPAND_ONLY}),
        OSSL_PARAM_construct_utf8_string(OSSL_KDF_PARAM_DIGEST, (char *)direction->suite->digest, 0),
        OSSL_PARAM_construct_octet_string(OSSL_KDF_PARAM_KEY, (void *)direction->key.secret,
                                          direction->suite->secret_size),
        OSSL_PARAM_construct_octet_string(OSSL_KDF_PARAM_PREFIX, "tls13 ", strlen("tls13 ")),
        OSSL_PARAM_construct_octet_string(OSSL_KDF_PARAM_LABEL, (void *)label, strlen(label)),
        OSSL_PARAM_construct_end(),
    };
    EVP_KDF *kdf = EVP_KDF_fetch(NULL, OSSL_KDF_NAME_TLS1_3_KDF, NULL);
    EVP_KDF_CTX *context = kdf ? EVP_KDF_CTX_new(kdf) : NULL;
    const bool derived = context && EVP_KDF_derive(context, out, size, parameters) > 0;
    EVP_KDF_CTX_free(context);
    EVP_KDF_free(kdf);
    return derived;
}

static bool use_secret(struct direction *direction) {
    uint8_t key[EVP_MAX_KEY_LENGTH];
    EVP_CIPHER *cipher = EVP_CIPHER_fetch(NULL, direction->suite->cipher, NULL);
    const bool ready = cipher && expand(direction, "key", key, (size_t)EVP_CIPHER_get_key_length(cipher)) &&
                       expand(direction, "iv", direction->iv, IV_SIZE) &&
                       EVP_CipherInit_ex2(direction->cipher, cipher, key, NULL, direction->encrypts, NULL);
    EVP_CIPHER_free(cipher);
    OPENSSL_cleanse(key, sizeof key);
    return ready;
}

static bool use_next_secret(struct direction *direction) {
    struct tgl_traffic_key next = {0};
    const bool derived = expand(direction, "traffic upd", next.secret, direction->suite->secret_size);
    if (derived)
        direction->key = next;
    OPENSSL_cleanse(&next, sizeof next);
    return derived && use_secret(direction);
}

struct tgl_records *tgl_records_new(const struct tgl_traffic_keys *keys) {
    const struct suite *suite = suites;
    while (suite->number != keys->suite) {
        if (++suite == suites + TGL_COUNT(suites))
            return NULL;
    }
    struct tgl_records *records = TGL_NEW(struct tgl_records);
    records->reading = (struct direction){suite, keys->reading, .cipher = tgl_checked(EVP_CIPHER_CTX_new())};
    records->writing =
        (struct direction){suite, keys->writing, .cipher = tgl_checked(EVP_CIPHER_CTX_new()), .encrypts = true};
    if (use_secret(&records->reading) && use_secret(&records->writing))
        return records;
    tgl_records_free(records);
    return NULL;
}

void tgl_records_free(struct tgl_records *records) {
    if (!records)
        return;
    EVP_CIPHER_CTX_free(records->reading.cipher);
    EVP_CIPHER_CTX_free(records->writing.cipher);
    OPENSSL_cleanse(records, sizeof *records);
    free(records);
}

struct tgl_traffic_keys tgl_records_keys(const struct tgl_records *records) {
    return (struct tgl_traffic_keys){records->reading.suite->number, records->reading.key, records->writing.key};
}

/* The nonce is the IV with the sequence number in its last bytes, and the header is authenticated with the record. */
static bool begin_record(struct direction *direction, const uint8_t header[TGL_RECORD_HEADER_SIZE]) {
    uint8_t nonce[IV_SIZE];
    memcpy(nonce, direction->iv, IV_SIZE);
    const uint64_t sequence = direction->key.sequence++;
    for (int i = 0; i < 8; i++)
        nonce[IV_SIZE - 1 - i] ^= (uint8_t)(sequence >> 8 * i);
    return EVP_CipherInit_ex2(direction->cipher, NULL, NULL, nonce, direction->encrypts, NULL) &&
           EVP_CipherUpdate(direction->cipher, NULL, &(int){0}, header, TGL_RECORD_HEADER_SIZE);
}

/* All three ciphers are stream ciphers, so each byte that goes in comes out at once. */
static bool transform(struct direction *direction, uint8_t *out, const void *in, size_t size) {
    return !size || EVP_CipherUpdate(direction->cipher, out, &(int){0}, in, (int)size);
}

struct cursor {
    const struct iovec *piece;
    size_t offset;
};

/* Makes one record of the next `size` bytes. It takes size + OVERHEAD in `out`. */
static bool seal_record(struct direction *writing, uint8_t type, struct cursor *from, size_t size, uint8_t *out) {
    const size_t body_size = size + 1 + TAG_SIZE;
    memcpy(out, (uint8_t[]){APPLICATION_DATA, 3, 3, (uint8_t)(body_size >> 8), (uint8_t)body_size},
           TGL_RECORD_HEADER_SIZE);
    bool good = begin_record(writing, out);
    for (out += TGL_RECORD_HEADER_SIZE; good && size;) {
        const size_t step = TGL_MIN(size, from->piece->iov_len - from->offset);
        good = transform(writing, out, (const uint8_t *)from->piece->iov_base + from->offset, step);
        out += step;
        size -= step;
        if ((from->offset += step) == from->piece->iov_len)
            *from = (struct cursor){from->piece + 1, 0};
    }
    return good && transform(writing, out, &type, 1) && EVP_CipherFinal_ex(writing->cipher, out + 1, &(int){0}) &&
           EVP_CIPHER_CTX_ctrl(writing->cipher, EVP_CTRL_AEAD_GET_TAG, TAG_SIZE, out + 1) > 0;
}

ssize_t tgl_records_seal(struct tgl_records *records, const struct iovec *pieces, int count, uint8_t *out,
                         size_t *size) {
    static const uint8_t key_update[] = {KEY_UPDATE, 0, 0, 1, 0 /* None is requested in return. */};
    struct direction *writing = &records->writing;
    size_t total = 0, taken = 0, used = 0;
    for (int i = 0; i < count; i++)
        total += pieces[i].iov_len;
    for (struct cursor from = {pieces, 0}; taken < total;) {
        const size_t step = TGL_MIN(total - taken, TGL_RECORD_MAX_DATA);
        if (used + sizeof key_update + OVERHEAD + step + OVERHEAD > *size)
            break;
        if (atomic_exchange(&records->owes_key_update, false) || writing->key.sequence >= RECORDS_PER_KEY) {
            struct cursor message = {&(struct iovec){(void *)key_update, sizeof key_update}, 0};
            if (!seal_record(writing, HANDSHAKE, &message, sizeof key_update, out + used) || !use_next_secret(writing))
                return -1;
            used += sizeof key_update + OVERHEAD;
        }
        if (!seal_record(writing, APPLICATION_DATA, &from, step, out + used))
            return -1;
        taken += step;
        used += step + OVERHEAD;
    }
    *size = used;
    return (ssize_t)taken;
}

/* Tickets come from a proxy that ends TLS, and are of no use here. A message that spans records is refused. */
static bool take_handshake_messages(struct tgl_records *records, const uint8_t *bytes, size_t size) {
    while (size >= MESSAGE_HEADER_SIZE) {
        const size_t length = MESSAGE_HEADER_SIZE + (size_t)(bytes[1] << 16 | bytes[2] << 8 | bytes[3]);
        if (length > size)
            return false;
        if (bytes[0] == KEY_UPDATE) { /* It must end its record, since the next has another key. */
            if (length != MESSAGE_HEADER_SIZE + 1 || length != size || bytes[MESSAGE_HEADER_SIZE] > 1)
                return false;
            if (bytes[MESSAGE_HEADER_SIZE])
                records->owes_key_update = true;
            return use_next_secret(&records->reading);
        }
        if (bytes[0] != NEW_SESSION_TICKET)
            return false;
        bytes += length;
        size -= length;
    }
    return size == 0;
}

static ssize_t refuse(const char **error, const char *cause) {
    *error = cause;
    return -1;
}

ssize_t tgl_records_open(struct tgl_records *records, const uint8_t *record, uint8_t *out, const char **error) {
    struct direction *reading = &records->reading;
    const size_t record_size = tgl_record_size(record);
    if (record[0] != APPLICATION_DATA || record_size < OVERHEAD || record_size > TGL_RECORD_MAX_DATA + OVERHEAD)
        return refuse(error, "a TLS record has a bad type or size");
    size_t size = record_size - TGL_RECORD_HEADER_SIZE - TAG_SIZE;
    uint8_t tag[TAG_SIZE];
    memcpy(tag, record + TGL_RECORD_HEADER_SIZE + size, TAG_SIZE);
    if (!begin_record(reading, record) || !transform(reading, out, record + TGL_RECORD_HEADER_SIZE, size) ||
        EVP_CIPHER_CTX_ctrl(reading->cipher, EVP_CTRL_AEAD_SET_TAG, TAG_SIZE, tag) <= 0 ||
        EVP_CipherFinal_ex(reading->cipher, out + size, &(int){0}) <= 0)
        return refuse(error, "a TLS record was changed on its way");

    /* The content is followed by its true type, and then by any number of zeros. */
    while (size > 1 && !out[size - 1])
        size--;
    const uint8_t type = out[--size];
    if (type == APPLICATION_DATA && size) {
        records->data_read += size;
        return (ssize_t)size;
    }
    if (type == ALERT)
        return refuse(error, size == 2 && out[1] == CLOSE_NOTIFY ? NULL : "the other side sent a TLS alert");
    if (++records->idle_records > FREE_IDLE_RECORDS + records->data_read / DATA_PER_IDLE_RECORD)
        return refuse(error, "too many TLS records carry no data");
    if (type == APPLICATION_DATA || (type == HANDSHAKE && size && take_handshake_messages(records, out, size)))
        return 0;
    return refuse(error, "a TLS record is malformed or out of place");
}
